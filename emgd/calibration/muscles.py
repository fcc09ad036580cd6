"""The usual muscles for a switch: what the user does with each, and where its electrodes go."""

import math
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

from emgd.i18n import translate as _
from emgd.profile.site import SiteSettings

_DRAWINGS = Path(__file__).with_name("drawings")
_MEASURING, _REFERENCE = "#1558d6", "#1c1c1c"

Point = tuple[int, int]


class Muscle(NamedTuple):
    part: str
    """The part of the body, as a site is named."""
    name: str
    """What a site's `muscle` says."""
    title: str
    movement: str
    where: str
    caution: str = ""


class Marks(NamedTuple):
    """On a drawing of the user's right side."""

    body: str
    electrodes: tuple[Point, Point]
    reference: Point
    arrow: tuple[Point, Point]


_MARKS = {
    "forehead": Marks("face", ((126, 62), (126, 86)), (160, 138), ((196, 94), (196, 56))),
    "jaw": Marks("profile", ((170, 152), (163, 176)), (112, 158), ((262, 226), (262, 186))),
    "neck": Marks("shoulders", ((138, 138), (146, 160)), (100, 192), ((218, 92), (266, 92))),
    "shoulder": Marks("shoulders", ((112, 163), (90, 173)), (126, 192), ((44, 168), (44, 122))),
    "forearm": Marks("arm", ((226, 187), (202, 185)), (286, 190), ((14, 226), (64, 226))),
    "hand": Marks("hand", ((194, 174), (177, 193)), (124, 238), ((250, 96), (218, 72))),
    "thigh": Marks("leg", ((108, 39), (132, 41)), (205, 54), ((236, 196), (278, 176))),
    "shin": Marks("leg", ((198, 112), (195, 136)), (205, 54), ((274, 224), (268, 182))),
}


def muscles() -> list[Muscle]:
    """From head to foot."""
    return [
        Muscle(
            "forehead",
            "frontalis",
            _("Forehead"),
            _("Raise the eyebrows"),
            _(
                "Put the two electrodes one above the other, over the middle of the eyebrow, and the "
                "reference on the bridge of the nose."
            ),
            _("A look of surprise presses too."),
        ),
        Muscle(
            "jaw",
            "masseter",
            _("Jaw"),
            _("Clench the teeth"),
            _(
                "Put the two electrodes one above the other on the cheek, where it bulges just above the "
                "angle of the jaw, and the reference on the bone behind the ear."
            ),
            _("Chewing presses too, so pause emgd for meals."),
        ),
        Muscle(
            "neck",
            "sternocleidomastoid",
            _("Neck"),
            _("Turn the head to the other side"),
            _(
                "Put the two electrodes along the cord that runs from behind the ear to the breastbone, "
                "halfway down, and the reference on the collar bone."
            ),
            _("This muscle also works in laboured breathing. If breathing is weak, choose another."),
        ),
        Muscle(
            "shoulder",
            "trapezius",
            _("Shoulder"),
            _("Shrug the shoulder"),
            _(
                "Put the two electrodes on top of the shoulder, halfway between the neck and its tip, and "
                "the reference on the collar bone."
            ),
        ),
        Muscle(
            "forearm",
            "flexor carpi ulnaris",
            _("Forearm"),
            _("Bend the wrist or the fingers"),
            _(
                "Put the two electrodes along the little-finger side of the inner forearm, a third of the "
                "way from the elbow to the wrist, and the reference on the elbow."
            ),
        ),
        Muscle(
            "hand",
            "abductor pollicis brevis",
            _("Hand"),
            _("Move the thumb"),
            _("Put the two electrodes along the ball of the thumb, and the reference on the wrist bone."),
        ),
        Muscle(
            "thigh",
            "rectus femoris",
            _("Thigh"),
            _("Straighten the knee"),
            _(
                "Put the two electrodes along the front of the thigh, halfway down, and the reference on "
                "the kneecap."
            ),
        ),
        Muscle(
            "shin",
            "tibialis anterior",
            _("Shin"),
            _("Lift the toes"),
            _(
                "Put the two electrodes on the outer side of the shin bone, a third of the way from the "
                "knee to the ankle, and the reference on the kneecap."
            ),
        ),
    ]


def muscle_of(site: SiteSettings) -> Muscle | None:
    said = site.muscle.strip().casefold()
    return next((muscle for muscle in muscles() if said in (muscle.name, muscle.part)), None)


def title_of(name: str, site: SiteSettings) -> str:
    """Such as "Left forearm"."""
    muscle = muscle_of(site)
    part = muscle.title.lower() if muscle else name.replace("_", " ")
    if site.side and site.side not in part:
        part = (_("left {part}") if site.side == "left" else _("right {part}")).format(part=part)
    return part[:1].upper() + part[1:]


class Placement(NamedTuple):
    drawing: bytes | None
    """SVG, 320 by 290, with its own key. None for a muscle that has no drawing."""
    sentence: str


def placement(site: SiteSettings) -> Placement:
    if muscle := muscle_of(site):
        side = {"left": _("On the client's left side."), "right": _("On the client's right side.")}
        return Placement(drawing(muscle, site.side), f"{side.get(site.side, '')} {muscle.where}".strip())
    anywhere = _(
        "Put the two electrodes along the middle of the muscle, and the reference on a bony place nearby."
    )
    return Placement(None, anywhere)


def band_drawing() -> bytes:
    """A ring of electrodes round the forearm."""
    strap = '<rect x="190" y="130" width="32" height="80" rx="7" fill="#3c4654"/>'
    return _framed(_body("arm") + strap + "".join(_disc(206, y, _MEASURING) for y in (146, 170, 194)))


def drawing(muscle: Muscle, side: str = "") -> bytes:
    marks = _MARKS[muscle.part]
    (x, y), (to_x, to_y) = marks.electrodes
    belly = f'<ellipse rx="33" ry="13" fill="#d9594c" fill-opacity="0.45" {_along(*marks.electrodes)}/>'
    discs = _disc(x, y, _MEASURING) + _disc(to_x, to_y, _MEASURING) + _disc(*marks.reference, _REFERENCE)
    mirror = "matrix(-1 0 0 1 320 0)" if side == "left" else "scale(1)"
    key = [
        (_disc(14, 276, _MEASURING), 27, _("Electrodes")),
        (_disc(118, 276, _REFERENCE), 131, _("Reference")),
        (_arrow((210, 276), (234, 276)), 240, _("Movement")),
    ]
    legend = "".join(
        f'{sign}<text x="{at}" y="281" font-family="sans-serif" font-size="13">{escape(words)}</text>'
        for sign, at, words in key
    )
    return _framed(
        f'<g transform="{mirror}">{_body(marks.body)}{belly}{discs}{_arrow(*marks.arrow)}</g>{legend}'
    )


def _body(name: str) -> str:
    return "".join((_DRAWINGS / f"{name}.svg").read_text(encoding="utf-8").splitlines()[1:-1])


def _framed(shapes: str) -> bytes:
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 320 290">'
        f'<rect width="320" height="290" rx="8" fill="#fff"/>{shapes}</svg>'
    ).encode()


def _along(start: Point, end: Point) -> str:
    """Puts a shape midway between two points, with its x axis through them."""
    angle = math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))
    return f'transform="translate({(start[0] + end[0]) / 2} {(start[1] + end[1]) / 2}) rotate({angle:.0f})"'


def _arrow(start: Point, end: Point) -> str:
    half = round(math.dist(start, end) / 2)
    outline = f"M{-half} -3H{half - 13}V-9L{half} 0L{half - 13} 9V3H{-half}Z"
    return f'<path d="{outline}" fill="#1b7a4b" {_along(start, end)}/>'


def _disc(x: int, y: int, colour: str) -> str:
    """The reference is square, so that it can be told from the others in black and white."""
    shape = f'<circle cx="{x}" cy="{y}" r="9"'
    if colour == _REFERENCE:
        shape = f'<rect x="{x - 8}" y="{y - 8}" width="16" height="16" rx="2"'
    stud = f'<circle cx="{x}" cy="{y}" r="2.5" fill="#fff"/>'
    return f'{shape} fill="{colour}" stroke="#fff" stroke-width="2"/>{stud}'
