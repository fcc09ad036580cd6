"""The files of a set. An archive is only ever read in memory, and nothing beside it is read at all."""

import json
import posixpath
import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO
from urllib.parse import unquote

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.text import open_binary, read_text

LARGEST_SET, LARGEST_FILE, MOST_FILES = 500_000_000, 50_000_000, 30_000
MOST_VALUES = 1_500_000
"""In the JSON of a whole set, which takes far more memory than its bytes."""

Json = dict[str, Any]


class Package:
    """`boards` are by their places in it. A lone board is a package with no other file."""

    def __init__(self, archive: zipfile.ZipFile | None = None) -> None:
        self.boards: dict[str, Json] = {}
        self.manifest: Json = {}
        self._archive, self._entries = archive, _entries(archive) if archive else {}
        self._values, self._folded = 0, {key.lower(): key for key in self._entries}
        # Someone may have zipped the folder, and not what is in it.
        manifests = [key for key in self._entries if posixpath.basename(key).lower() == "manifest.json"]
        self._top = posixpath.dirname(manifest := min(manifests, key=len, default=""))
        if manifest:
            self.manifest = self._document(manifest)
        named = [self.find(path) for path in (self.manifest.get("root"), *self.listed("boards").values())]
        for key in dict.fromkeys(
            [*filter(None, named), *(k for k in self._entries if k.lower().endswith(".obf"))]
        ):
            self.boards[key] = self._document(key)

    def listed(self, kind: str) -> dict[str, Any]:
        """The manifest's paths of "boards", "images" or "sounds", by id."""
        paths = self.manifest.get("paths")
        found = paths.get(kind) if isinstance(paths, dict) else None
        return found if isinstance(found, dict) else {}

    def find(self, path: object, beside: str = "") -> str | None:
        """The place of the file that a board or the manifest names, however its writer spelt that."""
        path = path.get("path") if isinstance(path, dict) else path
        if not (path and isinstance(path, str)):
            return None
        here = posixpath.dirname(beside)
        if posixpath.normpath(posixpath.join(here, _key(path).lstrip("/"))).split("/")[0] == "..":
            raise _escapes(path)
        # Cboard leaves the folder of pictures out of their paths.
        folders = (self._top, here, *(posixpath.join(self._top, each) for each in ("images", "sounds")))
        for name in dict.fromkeys([_key(path), _key(unquote(path))]):
            for folder in (*folders, posixpath.dirname(here)):
                key = posixpath.normpath(posixpath.join(folder, name.lstrip("/")))
                if key.lower() in self._folded:
                    return key if key in self._entries else self._folded[key.lower()]
        return None

    def read(self, key: str) -> bytes:
        assert self._archive
        entry = self._entries[key]
        try:
            with self._archive.open(entry) as stream:
                return stream.read(entry.file_size + 1)
        except (zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, EOFError, OSError, OverflowError):
            raise _damaged().at(entry.filename) from None

    def parse(self, text: str) -> Json:
        self._values += sum(map(text.count, ",[{"))
        if self._values > MOST_VALUES:
            raise _too_large()
        try:
            document = json.loads(text, strict=False)
        except json.JSONDecodeError as error:
            raise _no_board().at(_("line {line}", line=error.lineno)) from None
        except (RecursionError, ValueError):
            raise _no_board() from None
        if not isinstance(document, dict):
            raise _no_board()
        return document

    def _document(self, key: str) -> Json:
        content = self.read(key)
        try:
            text = content.decode(json.detect_encoding(content))
        except UnicodeError:
            text = content.decode("cp1252", errors="replace")
        try:
            return self.parse(text)
        except EmgdError as error:
            raise error.at(self._entries[key].filename) from None


@contextmanager
def opened(path: Path) -> Iterator[Package]:
    """By what it holds, whatever its name ends in. Every error names the file."""
    with open_binary(path) as file:
        text = None if file.read(2) == b"PK" else read_text(path, LARGEST_FILE)
        try:
            package = Package(_archive(file) if text is None else None)
            if text is not None:
                package.boards[path.name] = package.parse(text)
            for key, board in package.boards.items():
                if not isinstance(board.get("buttons"), list | dict) and not isinstance(
                    board.get("grid"), dict
                ):
                    raise _no_board().at(key) if text is None else _no_board()
            if not package.boards:
                remedy = _("export it from its program as Open Board Format (.obz or .obf)")
                raise EmgdError(_("there is no board in this archive"), remedy=remedy)
            yield package
        except EmgdError as error:
            raise error.at(path) from None


def _archive(file: BinaryIO) -> zipfile.ZipFile:
    size = file.seek(0, 2)
    if size > LARGEST_SET:
        raise _too_large()
    # Before opening it, which would take long over a million entries. Their list is at the end.
    file.seek(max(size - LARGEST_FILE, 0))
    if file.read().count(b"PK\1\2") > 2 * MOST_FILES:
        raise _too_large()
    try:
        return zipfile.ZipFile(file)
    except (zipfile.BadZipFile, ValueError, RuntimeError, OSError, OverflowError):
        raise _damaged() from None


def _entries(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    entries = [entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\"))]
    sizes = [entry.file_size for entry in entries]
    if len(sizes) > MOST_FILES or sum(sizes) > LARGEST_SET or max(sizes, default=0) > LARGEST_FILE:
        raise _too_large()
    found = {}
    for entry in entries:
        key = _key(_name_of(entry))
        if ".." in key.split("/") or re.match("/|[A-Za-z]:", key) or stat.S_ISLNK(entry.external_attr >> 16):
            raise _escapes(entry.filename)
        # Only these are unpacked piece by piece, so that a false size cannot fill the memory.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise _damaged()
        if not re.search(r"(^|/)(__MACOSX/|\._)", key):
            found[posixpath.normpath(key)] = entry
    return found


def _name_of(entry: zipfile.ZipInfo) -> str:
    """Many programs write names in UTF-8 without saying so."""
    try:
        return entry.filename if entry.flag_bits & 0x800 else entry.filename.encode("cp437").decode()
    except UnicodeError:
        return entry.filename


def _key(path: str) -> str:
    return unicodedata.normalize("NFC", path.replace("\\", "/"))


def _escapes(path: str) -> EmgdError:
    cause = _("{path!r:.80} leads outside the set", path=path)
    return EmgdError(cause, remedy=_("ask for it to be exported again."))


def _damaged() -> EmgdError:
    return EmgdError(
        _("the archive is damaged or has a password"), remedy=_("ask for it to be exported again.")
    )


def _no_board() -> EmgdError:
    remedy = _("export it from its program as Open Board Format (.obz or .obf)")
    return EmgdError(_("this is damaged, or is not a board"), remedy=remedy)


def _too_large() -> EmgdError:
    cause = _(
        "it is too large: the limits are {files:,} files, {size} MB in all, {each} MB each and {values:,} values",
        files=MOST_FILES,
        size=LARGEST_SET // 10**6,
        each=LARGEST_FILE // 10**6,
        values=MOST_VALUES,
    )
    return EmgdError(cause, remedy=_("export fewer boards at a time"))
