"""The one place that decodes people's files, however their editor saved them."""

import codecs
import io
import locale
import re
import stat
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, TextIO

from emgd.errors import EmgdError
from emgd.i18n import translate as _

_SAMPLE = 1 << 18

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_NO_OTHER_PAGE = ("utf-8", "ascii", "iso8859-1", "iso8859-15")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")

# What each code page seldom gives for its own text but often for the other's, with a weight.
_KANJI = "\u4e00-\u9fff\uf900-\ufaff"
_ODD_IN_JAPANESE = {
    "[\x80\ue000-\uf8ff]": 4,  # unassigned
    "(?<![｡-ﾟ])[｡-ﾟ](?![｡-ﾟ])": 2,  # a lone half-width kana: µ, °, Ä
    "[A-Za-z][｡-ﾟ]|[｡-ﾟ](?=[A-Za-z])": 2,
    f"[A-Za-z][{_KANJI}](?![^\x00-\x7f])|(?<![^\x00-\x7f])[{_KANJI}][A-Za-z]": 2,  # a lone kanji in a word
}
_ODD_IN_WESTERN = {
    "[‚ƒ†‡ˆ‰‹›˜™¤¦¨¬¯¸¶Ÿ\xad]|[ŠŽšž](?![^\\W\\d][a-z])": 2,
    "[^\x00-\x7f](?=[^\x00-\x7f])": 1,
    "[À-ÿ](?=[¡-©¬-º¼-¿×÷])": 1,
    "[\u2018-\u2026Œœ](?=[^\x00-\x7f]|[@\\[\\\\\\]^_`{|}~])": 1,
    "(?<![^\\W\\d])[’”–—•Œœ][A-Za-z](?![A-Za-z])": 1,
}
# What shows that the better reading is still of some other code page, or of UTF-8 with a stray byte.
_MISREAD = {"cp1252": "[À-ÿ]{4}|[^\x00-\x7f]{6}|Ã[\xa0-¿]", "cp932": "[\ue000-\uf8ff]"}

# Chinese and Korean code pages, and EUC-JP, make most characters of two bytes that are half-width kana
# in Shift-JIS. Real half-width kana have their marks and small letters only where they can be spoken.
_DOUBLE_BYTES = re.compile(rb"[\xa1-\xfe]{4,}")
_HALF_WIDTH = re.compile(
    "(?:(?:[ｳｶ-ﾄ]ﾞ|[ﾊ-ﾎ][ﾞﾟ]|[ｦｱ-ﾝ])(?:(?<=[ｷｼﾁﾆﾋﾐﾘﾃﾌﾞﾟ])[ｬ-ｮ]|(?<=[ｲｳｸｼﾁﾂﾃﾄﾌﾞ])[ｧ-ｫ])?ｰ?ｯ?|[｡-･])+"
)
_UNUSUAL_IN_WIDE = re.compile("[^\x00-\u04ff、。ぁ-ヿ]")


def read_text(path: Path, limit: int = 1_000_000) -> str:
    """The whole of a text file of at most `limit` bytes, with `\\n` for newlines and no byte-order mark."""
    with open_binary(path) as file:
        data = _read(path, file, limit + 1)
    if len(data) > limit:
        cause = _("larger than the limit of {limit:,} bytes", limit=limit)
        raise EmgdError(cause, remedy=_("check that it is the right file."), place=path)
    text = data.decode(_encoding(path, data, whole=True))
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def open_text(path: Path) -> TextIO:
    """A long text file as a stream, with `\\n` for newlines and no byte-order mark.

    Its start decides the encoding. Later bytes that do not fit it are read as U+FFFD.
    """
    file = open_binary(path)
    try:
        start = _read(path, file, _SAMPLE)
        # A power cut can leave zeros, or half a wide character, after the last thing written.
        whole = len(start) < _SAMPLE and b"\0" not in start
        encoding = _encoding(path, start.rstrip(b"\0") or start, whole)
        file.seek(0)
    except BaseException:
        file.close()
        raise
    return io.TextIOWrapper(file, encoding, errors="replace")


def open_binary(path: Path) -> BinaryIO:
    """An ordinary file. A pipe or a device is refused unopened, since it could block for ever."""
    try:
        mode = Path(path).stat().st_mode
        if not stat.S_ISREG(mode):
            kind = _("a folder") if stat.S_ISDIR(mode) else _("a pipe or device")
            raise EmgdError(_("this is {kind}", kind=kind), remedy=_("give the name of a file."), place=path)
        return Path(path).open("rb")
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise EmgdError(_("no such file"), remedy=_("check the name and the folder."), place=path) from None
    except OSError as error:
        raise _unreadable(path, error) from error


def _read(path: Path, file: BinaryIO, size: int) -> bytes:
    try:
        return file.read(size)
    except OSError as error:
        raise _unreadable(path, error) from error


def _unreadable(path: Path, error: OSError) -> EmgdError:
    cause = _("cannot read: {strerror}", strerror=error.strerror)
    return EmgdError(cause, remedy=_("check the name and that you may read it."), place=path)


def _encoding(path: Path, data: bytes, whole: bool) -> str:
    for candidates in _candidates(data):
        readings = {}
        for encoding in candidates:
            with suppress(UnicodeError):
                text = codecs.getincrementaldecoder(encoding)().decode(data, final=whole)
                if not _CONTROL.search(text):
                    readings[encoding] = text
        if readings:
            best = min(readings, key=lambda name: _oddness(name, readings[name][:_SAMPLE]))
            if line := _misread_line(best, data, readings[best]):
                cause = _("its encoding is unknown, mixed or damaged")
                raise EmgdError(cause, remedy=_("save it as UTF-8."), place=path, line=line)
            return best
    cause = _("not text, or damaged")
    raise EmgdError(cause, remedy=_("check that it is the right file and save it as UTF-8."), place=path)


def _misread_line(encoding: str, data: bytes, text: str) -> int | None:
    """The first line to show that even the best reading is wrong."""
    if encoding in ("utf-16-le", "utf-16-be"):
        # Narrow text with a stray zero reads as a wall of kanji.
        start = text[:_SAMPLE]
        if len(_UNUSUAL_IN_WIDE.findall(start)) > 0.8 * len(start):
            return data.count(b"\n", 0, data.index(0)) + 1
    elif encoding in _MISREAD:
        if sign := re.search(_MISREAD[encoding], text):
            return text.count("\n", 0, sign.start()) + 1
        sample = data[:_SAMPLE]
        paired = sum(map(len, re.findall(rb"[\xa1-\xfe]{2}", sample)))
        if paired >= 0.9 * len(re.findall(rb"[\x80-\xff]", sample)):
            for run in _DOUBLE_BYTES.finditer(sample):
                if not _HALF_WIDTH.fullmatch(run[0].decode(encoding, errors="replace")):
                    return sample.count(b"\n", 0, run.start()) + 1
    return None


def _candidates(data: bytes) -> list[list[str]]:
    """Groups of encodings, the likeliest first. Within a group the least odd reading wins."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return [[encoding]]
    if b"\0" in data:
        # Without a mark, wide text shows by the zero bytes of its ASCII characters.
        order = "le" if data[1::2].count(0) + data[2::4].count(0) > 2 * data[::4].count(0) else "be"
        narrow = "le" if data[1::2].count(0) > data[::2].count(0) else "be"
        return [[f"utf-32-{order}"], [f"utf-16-{narrow}"]]
    # A few characters fit many code pages. The system's own comes first, and so wins a tie.
    own = codecs.lookup(locale.getencoding()).name
    return [["utf-8"], list(dict.fromkeys(["cp1252" if own in _NO_OTHER_PAGE else own, "cp1252", "cp932"]))]


def _oddness(encoding: str, text: str) -> int:
    patterns = {"cp932": _ODD_IN_JAPANESE, "cp1252": _ODD_IN_WESTERN}.get(encoding, {})
    score = sum(weight * len(re.findall(pattern, text)) for pattern, weight in patterns.items())
    if encoding == "cp932":
        # Accented small letters are the lead bytes of the rarest kanji.
        score += sum(kanji.encode(encoding)[0] >= 0xE0 for kanji in re.findall(f"[{_KANJI}]", text))
    elif encoding in ("gbk", "cp949"):
        # Nearly any two bytes fit these, but both bytes of an everyday character are high.
        score += sum(min(each.encode(encoding)) <= 0xA0 for each in re.findall("[^\x00-\x7f]", text))
    return score
