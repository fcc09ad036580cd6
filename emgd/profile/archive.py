"""A profile as one file to send: a ZIP of `manifest.json`, `profile.toml` and `models/`.

The manifest is `{"version": 1, "name": "ann"}`, and `models/` is the folder `NAME.models` beside the profile.
Earlier versions stay behind. An archive that holds a link or any other place is refused whole.
"""

import io
import json
import stat
import unicodedata
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile.bundle import MAX_BYTES, MAX_FILES, Bundle, gather, is_plain
from emgd.profile.tables import read_tables
from emgd.system.files import write_atomically
from emgd.system.text import open_binary, read_text

SUFFIX = ".emgd"
VERSION = 1

_MANIFEST, _PROFILE, _MODELS = "manifest.json", "profile.toml", "models/"
_MAX_TEXT = 1_000_000
_MAX_TOTAL = MAX_BYTES + 2 * _MAX_TEXT


def export(path: Path, out: Path, *, overwrite: bool = False) -> None:
    if out.exists() and (not overwrite or out.samefile(path)):
        raise EmgdError(_("{out} exists already", out=out), remedy=_("choose another name"))
    bundle, packed = gather(path), io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_MANIFEST, json.dumps({"version": VERSION, "name": bundle.name}))
        archive.writestr(_PROFILE, bundle.text)
        for name, content in bundle.files.items():
            archive.writestr(_MODELS + name, content)
    write_atomically(out, packed.getvalue())


def read(file: Path) -> Bundle:
    """An archive or a plain profile, checked whole before anything is written."""
    with open_binary(file) as stream:
        data = stream.read(_MAX_TOTAL + 1)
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
    if "version" not in read_tables(bundle.text, file):
        remedy = _("choose a {suffix} file that emgd exported", suffix=SUFFIX)
        raise EmgdError(_("this is not a profile"), remedy=remedy, place=file)
    return bundle


def _refusal(cause: str) -> EmgdError:
    cause = _("{cause}. Nothing was imported", cause=cause)
    return EmgdError(cause, remedy=_("ask for it to be exported again."))


def _unpack(data: bytes) -> Bundle:
    too_large = _refusal(_("it holds over {files} files or {mb} MB", files=MAX_FILES, mb=MAX_BYTES // 10**6))
    # Before opening it, which would take long over a million entries.
    if len(data) > _MAX_TOTAL or data.count(b"PK\1\2") > 40 * MAX_FILES:
        raise too_large
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
        if len(entries) > MAX_FILES + 2 or sum(entry.file_size for entry in entries) > _MAX_TOTAL:
            raise too_large
        by_name = {entry.filename: entry for entry in entries}
        if any(name not in by_name or by_name[name].file_size > _MAX_TEXT for name in (_MANIFEST, _PROFILE)):
            remedy = _("choose a {suffix} file that emgd exported", suffix=SUFFIX)
            raise EmgdError(_("this is not a profile's archive"), remedy=remedy)
        name = _name_in(_content(archive, by_name[_MANIFEST]))
        _check_places(entries)
        text = _content(archive, by_name[_PROFILE]).decode("utf-8-sig").replace("\r\n", "\n")
        models = [entry for entry in entries if entry.filename.startswith(_MODELS)]
        return Bundle(name, text, {e.filename.removeprefix(_MODELS): _content(archive, e) for e in models})


def _name_in(manifest: bytes) -> str:
    match json.loads(manifest):
        case {"version": int(version)} if version > VERSION:
            cause = _("a newer emgd made this archive (version {version})", version=version)
            raise EmgdError(cause, remedy=_("upgrade emgd"))
        case {"version": 1, "name": str(name)}:
            name.encode()  # JSON can spell half a character, which no file name can hold
            return name
    raise ValueError


def _check_places(entries: list[zipfile.ZipInfo]) -> None:
    files: set[PurePosixPath] = set()
    folders: set[PurePosixPath] = set()
    for entry in entries:
        name = entry.orig_filename
        belongs = name in (_MANIFEST, _PROFILE) or (
            name.startswith(_MODELS) and is_plain(name[len(_MODELS) :])
        )
        # Windows and macOS take names that differ only in case, or in how accents are coded, for one.
        place = PurePosixPath(unicodedata.normalize("NFC", name).casefold())
        ordinary = belongs and stat.S_IFMT(entry.external_attr >> 16) in (0, stat.S_IFREG)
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
