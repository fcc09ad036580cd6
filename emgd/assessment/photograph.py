"""The photograph of where a client's electrodes go."""

import hashlib
import io
from pathlib import Path

from PIL import Image, ImageOps

from emgd.assessment.records import Records
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile.model import Profile
from emgd.system.files import write_atomically

LONGEST_SIDE = 1200
MOST_PIXELS = 120_000_000
FORMATS = ("JPEG", "PNG", "BMP", "TIFF")


def photograph_of(profile: Profile, records: Records) -> Path:
    """Its file, which may not exist. It goes by the muscles, so another placement never shows an old picture."""
    muscles = sorted([name, site.muscle, str(site.side)] for name, site in profile.sites.items())
    muscles.append(sorted(profile.interpreters))
    return records.folder / f"electrodes-{hashlib.sha256(repr(muscles).encode()).hexdigest()[:10]}.jpg"


def keep_photograph(source: Path, target: Path) -> None:
    """Upright, smaller, and without what a phone notes in it, such as where it was taken."""
    try:
        with Image.open(source, formats=FORMATS) as image:
            if image.width * image.height > MOST_PIXELS:
                raise ValueError
            image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
            upright = ImageOps.exif_transpose(image).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        remedy = _("save it as a JPEG or PNG file of up to 120 megapixels")
        raise EmgdError(_("it cannot be read as a photograph"), remedy=remedy, place=source) from None
    flat, content = Image.new("RGB", upright.size, "white"), io.BytesIO()
    flat.paste(upright, mask=upright)
    flat.save(content, "JPEG", quality=88)
    write_atomically(target, content.getvalue())
