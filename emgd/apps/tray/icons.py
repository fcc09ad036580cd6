"""The icon of each state. They differ in shape, so colour need not be told apart."""

from functools import cache
from typing import Any, Literal

from PIL import Image, ImageDraw

Look = Literal["running", "contracting", "paused", "trouble", "calling", "stood_down"]

SIZE = 64
_FINE = 4  # drawn large and shrunk, for smooth edges


@cache
def icon(look: Look) -> Image.Image:
    image = Image.new("RGBA", (SIZE * _FINE, SIZE * _FINE))
    pen = ImageDraw.Draw(image)
    # Each has a dark edge and a bright fill, to show on a panel of any colour.
    edge: dict[str, Any] = {"outline": "#101418", "width": 12}
    match look:
        case "running":  # a ring
            pen.ellipse((16, 16, 240, 240), "#2fbf71", **edge)
            pen.ellipse((76, 76, 180, 180), (0, 0, 0, 0), **edge)
        case "contracting":  # a diamond
            pen.polygon([(128, 0), (256, 128), (128, 256), (0, 128)], "#38b6ff", **edge)
        case "paused":  # two bars
            for left in (32, 144):
                pen.rectangle((left, 24, left + 80, 232), "#d5d9de", **edge)
        case "trouble":  # a warning triangle
            pen.polygon([(128, 4), (256, 244), (0, 244)], "#ffb000", **edge)
            pen.rectangle((114, 88, 142, 172), "#101418")
            pen.rectangle((114, 188, 142, 216), "#101418")
        case "calling":  # a bell
            pen.ellipse((92, 176, 164, 252), "#ff3b30", **edge)
            flank = [(100, 4), (72, 28), (64, 140), (0, 200)]
            pen.polygon([*flank, *((256 - x, y) for x, y in reversed(flank))], "#ff3b30", **edge)
        case "stood_down":  # a crescent
            pen.ellipse((8, 8, 248, 248), "#b9a8ff", **edge)
            pen.ellipse((92, -28, 292, 172), (0, 0, 0, 0))
            pen.arc((80, -40, 304, 184), 66, 204, "#101418", 12)
    return image.resize((SIZE, SIZE), Image.Resampling.LANCZOS)
