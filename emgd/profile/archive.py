"""A profile as one file to send: a ZIP of `manifest.json`, `profile.toml` and `models/`.

The manifest is `{"version": 1, "name": "ann"}`, and `models/` is the folder `NAME.models` beside the profile.
If it was asked for, `person/KIND/` has the person's private files of each kind. Earlier versions stay behind.
The person's other profiles are named in the manifest's list "others", and are `others/N/profile.toml` and
`others/N/models/`, counted from 0.
An archive that holds a link or any other place is refused whole.
"""

import io
import json
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

from emgd.boards.library import check_arrived
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile.bundle import (
    MAX_BYTES,
    MAX_FILES,
    MAX_PRIVATE_BYTES,
    MAX_PRIVATE_FILES,
    Bundle,
    gather,
    is_plain,
    with_person,
)
from emgd.profile.persons import is_worth_sending
from emgd.profile.secrets import require_no_secret
from emgd.profile.tables import read_tables
from emgd.system.files import write_atomically
from emgd.system.text import open_binary, read_text

SUFFIX = ".emgd"
VERSION = 1

_MANIFEST, _PROFILE, _MODELS, _PERSON = "manifest.json", "profile.toml", "models/", "person/"
_MAX_TEXT = 1_000_000
_MAX_TOTAL = MAX_BYTES + 2 * _MAX_TEXT


def export(
    path: Path, out: Path, *, overwrite: bool = False, person: bool = False, others: Sequence[Path] = ()
) -> None:
    if out.exists() and (not overwrite or any(map(out.samefile, (path, *others)))):
        raise EmgdError(_("{out} exists already", out=out), remedy=_("choose another name"))
    bundle, packed = gather(path), io.BytesIO()
    bundles = {"": bundle} | {_top_of(number): gather(other) for number, other in enumerate(others)}
    for each, file in zip(bundles.values(), (path, *others), strict=True):
        require_no_secret(each.text, file)
    sizes = [
        size
        for each in bundles.values()
        for size in (len(each.text.encode()), *map(len, each.files.values()))
    ]
    if others and (len(sizes) > MAX_FILES or sum(sizes) > MAX_BYTES):
        cause = _(
            "together these profiles hold over {files} files or {mb} MB",
            files=MAX_FILES,
            mb=MAX_BYTES // 10**6,
        )
        raise EmgdError(cause, remedy=_("export each by itself"))
    if person:
        bundle = with_person(bundle, path)
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        more = {"others": [other.stem for other in others]} if others else {}
        archive.writestr(_MANIFEST, json.dumps({"version": VERSION, "name": bundle.name} | more))
        for top, each in bundles.items():
            archive.writestr(top + _PROFILE, each.text)
            for name, content in each.files.items():
                archive.writestr(top + _MODELS + name, content)
        for name, content in bundle.private.items():
            archive.writestr(_PERSON + name, content)
    write_atomically(out, packed.getvalue())


def read(file: Path) -> Bundle:
    """An archive or a plain profile, checked whole before anything is written."""
    with open_binary(file) as stream:
        data = stream.read(2)
        data += stream.read(_MAX_TOTAL + MAX_PRIVATE_BYTES) if data == b"PK" else b""
    if not data.startswith(b"PK"):
        # Alone: a file that came by mail has no claim on what lies beside it.
        bundle = Bundle(file.stem, read_text(file), {})
    else:
        try:
            bundle = _unpack(data)
        except EmgdError as error:
            raise error.at(file) from None
        except (zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, EOFError, OverflowError):
            raise _refusal(_("the archive is damaged or has a password")).at(file) from None
    if any("version" not in read_tables(each.text, file) for each in (bundle, *bundle.others)):
        remedy = _("choose a {suffix} file that emgd exported", suffix=SUFFIX)
        raise EmgdError(_("this is not a profile"), remedy=remedy, place=file)
    return bundle


def _refusal(cause: str) -> EmgdError:
    cause = _("{cause}. Nothing was imported", cause=cause)
    return EmgdError(cause, remedy=_("ask for it to be exported again."))


def _unpack(data: bytes) -> Bundle:
    # Before opening it, which would take long over a million entries.
    if len(data) > _MAX_TOTAL + MAX_PRIVATE_BYTES or data.count(b"PK\1\2") > 4 * MAX_PRIVATE_FILES:
        raise _too_large()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
        for private, files, size in (
            (False, MAX_FILES + 2, _MAX_TOTAL),
            (True, MAX_PRIVATE_FILES, MAX_PRIVATE_BYTES),
        ):
            sizes = [entry.file_size for entry in entries if entry.filename.startswith(_PERSON) == private]
            if len(sizes) > files or sum(sizes) > size:
                raise _too_large()
        by_name = {entry.filename: entry for entry in entries}
        if any(name not in by_name or by_name[name].file_size > _MAX_TEXT for name in (_MANIFEST, _PROFILE)):
            remedy = _("choose a {suffix} file that emgd exported", suffix=SUFFIX)
            raise EmgdError(_("this is not a profile's archive"), remedy=remedy)
        name, *others = _names_in(_content(archive, by_name[_MANIFEST]))
        tops = [_top_of(number) for number in range(len(others))]
        _check_places(entries, tops)

        def below(top: str) -> dict[str, bytes]:
            return {
                n.removeprefix(top): _content(archive, e) for n, e in by_name.items() if n.startswith(top)
            }

        def profile(name: str, top: str) -> Bundle:
            if not (entry := by_name.get(top + _PROFILE)) or entry.file_size > _MAX_TEXT:
                raise ValueError
            text = _content(archive, entry).decode("utf-8-sig").replace("\r\n", "\n")
            return Bundle(name, text, below(top + _MODELS), foreign=True)

        check_arrived(own := below(_PERSON))
        return replace(profile(name, ""), private=own, others=tuple(map(profile, others, tops)))


def _top_of(number: int) -> str:
    return f"others/{number}/"


def _too_large() -> EmgdError:
    cause = _(
        "it holds over {files} files or {mb} MB of models, or {own_files} files or {own_mb} MB of a person's",
        files=MAX_FILES,
        mb=MAX_BYTES // 10**6,
        own_files=MAX_PRIVATE_FILES,
        own_mb=MAX_PRIVATE_BYTES // 10**6,
    )
    return _refusal(cause)


def _belongs(name: str, others: list[str]) -> bool:
    if other := next(filter(name.startswith, others), None):
        name = name.removeprefix(other)
        return name.startswith((_PROFILE, _MODELS)) and _belongs(name, [])
    top, __, place = name.partition("/")
    if f"{top}/" == _PERSON:
        return "/" in place and is_plain(place) and is_worth_sending(place)
    return name in (_MANIFEST, _PROFILE) or (f"{top}/" == _MODELS and is_plain(place))


def _names_in(manifest: bytes) -> list[str]:
    match json.loads(manifest):
        case {"version": int(version)} if version > VERSION:
            cause = _("a newer emgd made this archive (version {version})", version=version)
            raise EmgdError(cause, remedy=_("upgrade emgd"))
        case {"version": 1, "name": str(name), **rest}:
            others = rest.get("others", [])
            if (
                isinstance(others, list)
                and len(others) <= MAX_FILES
                and all(isinstance(n, str) for n in others)
            ):
                "".join(
                    [name, *others]
                ).encode()  # JSON can spell half a character, which no file name can hold
                return [name, *others]
    raise ValueError


def _check_places(entries: list[zipfile.ZipInfo], others: list[str]) -> None:
    files: set[PurePosixPath] = set()
    folders: set[PurePosixPath] = set()
    for entry in entries:
        name = entry.orig_filename
        # Windows and macOS take names that differ only in case, or in how accents are coded, for one.
        place = PurePosixPath(unicodedata.normalize("NFC", name).casefold())
        ordinary = _belongs(name, others) and stat.S_IFMT(entry.external_attr >> 16) in (0, stat.S_IFREG)
        if not ordinary or place in files or place in folders or not files.isdisjoint(place.parents):
            raise _refusal(_("{name!r:.80} has no place in a profile", name=name))
        files.add(place)
        folders.update(place.parents)


def _content(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    # Only these are unpacked piece by piece, so that a false size cannot fill the memory.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError
    with archive.open(entry) as stream:
        return stream.read(entry.file_size + 1)
