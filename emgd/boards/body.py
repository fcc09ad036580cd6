"""A figure with one part marked, for the board of pain. It is seen as in a mirror."""

_SKIN, _HAIR, _LINE, _PAIN = "#dfe4ea", "#6b5644", "#1c232b", "#e0182d"
_LIMBS = "M36 33 25 47 18 61M64 33 75 47 82 61M44 62 41 78 40 92H34M56 62 59 78 60 92H66M50 20V30"
_TRUNK = "M36 29H64L60 50 62 64H38L40 50Z"
# Those of the left side. Each is a stroke, with its width.
_PARTS = {
    "head": ("M50 13h.1", 21), "mouth": ("M47 19h6", 6), "neck": ("M47 26h6", 7), "chest": ("M45 37h10", 14),
    "stomach": ("M48 52h4", 15), "back": ("M50 35V52", 15), "bottom": ("M44 61h12", 13),
    "shoulder": ("M36 33h.1", 14), "arm": ("M33 37 25 47 22 53", 10), "hand": ("M17 63h.1", 14),
    "hip": ("M41 60h.1", 14), "leg": ("M43 67 41 78 40 86", 10), "foot": ("M40 92H33", 11),
}  # fmt: skip
_CLOSE_UP = {"head", "mouth", "neck"}


def drawing(part: str) -> str:
    """As SVG. `part` is such as "head", "left arm" or "all"."""
    side, __, name = part.rpartition(" ")
    skin, from_behind = _PAIN if part == "all" else _SKIN, name in ("back", "bottom")
    shapes = [
        f'<path d="{_LIMBS}" stroke="{_LINE}" stroke-width="10"/>',
        f'<path d="{_TRUNK}" stroke="{_LINE}" stroke-width="5"/>',
        f'<path d="{_LIMBS}" stroke="{skin}" stroke-width="7"/>',
        f'<path d="{_TRUNK}" fill="{skin}" stroke="{skin}" stroke-width="2"/>',
        f'<circle cx="50" cy="13" r="11" fill="{_HAIR if from_behind else skin}" stroke="{_LINE}" stroke-width="1.5"/>',
    ]
    if name in _PARTS:
        mirror = ' transform="matrix(-1 0 0 1 100 0)"' if side == "right" else ""
        shapes.append(
            f'<path d="{_PARTS[name][0]}" stroke="{_PAIN}" stroke-width="{_PARTS[name][1]}"{mirror}/>'
        )
    details = "M50 31V55M50 59v6" if from_behind else "M46 11v1M54 11v1M47 19h6"
    shapes.append(f'<path d="{details}" stroke="{_LINE}" stroke-width="1.6"/>')
    view = "26 0 48 44" if name in _CLOSE_UP else "5 0 90 100"
    style = 'fill="none" stroke-linecap="round" stroke-linejoin="round"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{view}"><g {style}>{"".join(shapes)}</g></svg>'
