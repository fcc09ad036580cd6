"""Pictures and sounds from elsewhere. Each is checked before it is kept, and known by what it holds."""

import hashlib
import io
import re
import warnings
from base64 import b64decode
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from xml.parsers import expat

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.text import open_binary

if TYPE_CHECKING:
    from PIL.Image import Image

LARGEST, LARGEST_DRAWING = 30_000_000, 3_000_000
MOST_PIXELS, MOST_SHAPES, DEEPEST = 70_000_000, 30_000, 100
LONGEST_SIDE = 1024
"""A larger picture is kept at this size, so that a page of them appears at once."""
LONGEST_S = 600
PICTURE_ENDINGS = (".png", ".jpg", ".jpeg", ".svg", ".gif", ".webp", ".bmp", ".tif", ".tiff", ".ico")

_KEPT = {"PNG": "png", "JPEG": "jpg", "GIF": "gif"}
_SOUNDS = {"WAV": "wav", "WAVEX": "wav", "MP3": "mp3", "OGG": "ogg", "FLAC": "flac", "AIFF": "aiff"}
# PostScript, PDF, packed SVG, Windows metafiles, HEIC and AVIF; and a web page, saved in place of the picture on it.
_OTHER_KINDS = re.compile(
    rb"%!|%PDF|\x1f\x8b|\xc5\xd0\xd3\xc6|\xd7\xcd\xc6\x9a|.{40} EMF|.{4}ftyp|\s*<(!doctype html|html)",
    re.DOTALL | re.I,
)
_ORIENTATION = 0x112


class UnknownKind(EmgdError):
    """The file may be sound, but emgd cannot show or play its kind."""


class Media(NamedTuple):
    name: str
    content: bytes

    @classmethod
    def of(cls, content: bytes, ending: str, source: str = "") -> "Media":
        return cls(f"{hashlib.sha256(source.encode() + content).hexdigest()[:24]}.{ending}", content)


def picture_file(path: Path) -> Media:
    """A photograph loses its notes, which may say where it was taken."""
    return _from_file(path, partial(picture, anew=True))


def sound_file(path: Path) -> Media:
    return _from_file(path, sound)


def picture(content: bytes, source: str = "", *, anew: bool = False) -> Media:
    """Its bytes stay as they are if they can, unless `anew`. Two of different `source` are two pictures."""
    _require_within(content, LARGEST)
    if _OTHER_KINDS.match(content):
        raise UnknownKind(_("this kind of picture cannot be shown"), remedy=_("save it as JPEG, PNG or SVG"))
    if content[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<"):
        _check_drawing(content)
        return Media.of(content, "svg", source)
    return Media.of(*_raster(content, anew), source)


def sound(content: bytes, source: str = "") -> Media:
    import soundfile

    _require_within(content, LARGEST)
    try:
        about = soundfile.info(io.BytesIO(content))
    except RuntimeError:
        about = None
    if not (about and about.frames and about.format in _SOUNDS):
        raise UnknownKind(_("this kind of sound cannot be played"), remedy=_("save it as WAV or MP3"))
    if about.duration > LONGEST_S or about.frames * about.channels > 60_000_000:
        cause = _("the sound lasts over {minutes} minutes", minutes=LONGEST_S // 60)
        raise EmgdError(cause, remedy=_("shorten it"))
    return Media.of(content, _SOUNDS[about.format], source)


def is_sound(name: str) -> bool:
    return name.rpartition(".")[2] in _SOUNDS.values()


def _from_file(path: Path, check: Callable[[bytes], Media]) -> Media:
    with open_binary(path) as file:
        content = file.read(LARGEST + 1)
    try:
        return check(content)
    except EmgdError as error:
        raise error.at(path) from None


def _require_within(content: bytes, largest: int) -> None:
    if len(content) > largest:
        raise EmgdError(_("it is over {size} MB", size=largest // 10**6), remedy=_("use a smaller one"))


def _damaged() -> EmgdError:
    return EmgdError(
        _("the picture is damaged, or is no picture"), remedy=_("save it again as JPEG, PNG or SVG")
    )


def _too_many_pixels() -> EmgdError:
    cause = _("the picture has over {count} million pixels", count=MOST_PIXELS // 10**6)
    return EmgdError(cause, remedy=_("use a smaller one"))


def _raster(content: bytes, anew: bool) -> tuple[bytes, str]:
    from PIL import Image

    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(content), formats=(*_KEPT, "BMP", "TIFF", "ICO", "WEBP"))
            if image.width * image.height > MOST_PIXELS:
                raise _too_many_pixels()
            ending = _KEPT.get(image.format or "")
            turned = ending == "jpg" and image.getexif().get(_ORIENTATION, 1) != 1
            if anew or turned or not ending or max(image.size) > LONGEST_SIDE:
                return _shrunk(image)
            if ending != "png":
                image.draft(None, (1, 1))
                image.load()
                return content, ending
            with suppress(OSError, SyntaxError):
                image.verify()  # by its checksums, far sooner than by unpacking it
                return content, ending
            return _shrunk(Image.open(io.BytesIO(content)))  # only its end may be amiss
    except Image.DecompressionBombError:
        raise _too_many_pixels() from None
    except EmgdError:
        raise
    except Exception:  # Pillow's readers raise errors of a dozen kinds
        raise _damaged() from None


def _shrunk(image: "Image") -> tuple[bytes, str]:
    from PIL import ImageOps

    photograph, content = image.format in ("JPEG", "MPO"), io.BytesIO()
    image.draft("RGB", (LONGEST_SIDE, LONGEST_SIDE))
    image = ImageOps.exif_transpose(image).convert("RGB" if photograph else "RGBA")
    image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    image.info = {}
    image.save(content, "JPEG" if photograph else "PNG", quality=88, compress_level=3)
    return content.getvalue(), "jpg" if photograph else "png"


def _check_drawing(content: bytes) -> None:
    """An SVG must not read other files, nor repeat its own parts until the window hangs."""
    _require_within(content, LARGEST_DRAWING)
    remedy = _("save it as PNG")
    open_ids: list[str | None] = []
    shapes: Counter[str] = Counter()
    uses: dict[str, list[str]] = {}

    def entity(name: str, is_parameter: bool, value: str | None, *rest: object) -> None:
        if value is None or len(value) > 500 or "&" in value or "<" in value:  # Illustrator writes short ones
            raise EmgdError(_("the drawing refers to other files"), remedy=remedy)

    def instruction(target: str, data: str) -> None:
        if target.lower() == "xml-stylesheet":  # Qt would read that file, wherever it is
            raise EmgdError(_("the drawing refers to other files"), remedy=remedy)

    def start(tag: str, attributes: dict[str, str]) -> None:
        kind = tag.rpartition(":")[2]
        if not open_ids and kind != "svg":
            raise UnknownKind(_("this kind of picture cannot be shown"), remedy=remedy)
        open_ids.append(attributes.get("id") if open_ids else "")
        targets = []
        for name, value in attributes.items():
            if name.rpartition(":")[2] == "href" and kind in ("use", "image", "feImage", "pattern"):
                targets += _inside(value.strip(), kind, remedy)
            elif "url(" in value:
                targets += [id for id in re.findall(r"url\(\W*#([^)'\"\s]+)", value) if id not in open_ids]
        for id in open_ids:
            if id is not None:
                shapes[id] += 1
                uses.setdefault(id, []).extend(targets)
        if len(open_ids) > DEEPEST or shapes[""] > MOST_SHAPES:
            raise RecursionError

    @cache
    def drawn(id: str) -> int:
        return shapes[id] + sum(drawn(each) for each in uses.get(id, ()) if each)

    parser = expat.ParserCreate()
    parser.EntityDeclHandler, parser.StartElementHandler = entity, start
    parser.ProcessingInstructionHandler = instruction
    parser.EndElementHandler = lambda tag: open_ids.pop()
    try:
        parser.Parse(content.lstrip(), True)
        if drawn("") > 5 * MOST_SHAPES:
            raise RecursionError
    except (expat.ExpatError, ValueError, LookupError):
        raise _damaged() from None
    except RecursionError:
        raise EmgdError(_("the drawing has too many parts"), remedy=remedy) from None


def _inside(address: str, kind: str, remedy: str) -> list[str]:
    """The part of the drawing that an address names, if any."""
    if not address or (address.startswith("#") and kind != "image"):
        return [address[1:]]
    if not address.startswith("data:"):
        raise EmgdError(_("the drawing refers to other files"), remedy=remedy)
    if not re.match(r"data:(?!image/svg)[^,]*;base64,", address):
        raise UnknownKind(_("this kind of picture cannot be shown"), remedy=remedy)
    _raster(b64decode(address.partition(",")[2] + "=="), anew=False)
    return []
