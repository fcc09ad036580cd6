"""A drawing of each usual gesture, as SVG. They are of a right hand, and are mirrored for a left one."""

import math

SKIN, MOVING, LINE, ARROW = "#f3d6bc", "#f2a65a", "#5b4636", "#1b7a4b"
FINGERS = {"little": (-33, 52), "ring": (-11, 68), "middle": (11, 75), "index": (33, 66)}
"""Where each leaves the palm, and its length. The wrist is at the origin, and the fingers point up."""
KNUCKLES = -84
GESTURES = (
    *("flexion", "extension", "radial", "ulnar", "pronation", "supination", "release", "grasp"),
    *("thumb", *reversed(FINGERS)),
)


def drawing(gesture: str, *, left: bool = False) -> bytes | None:
    """None for a gesture of the therapist's own."""
    shapes = {
        "flexion": lambda: _from_the_side(58) + _arc(150, 130, 140, 4, 44),
        "extension": lambda: _from_the_side(-52) + _arc(150, 130, 140, -4, -40),
        "radial": lambda: _upright(_open(), 26) + _arc(160, 205, 178, -92, -62),
        "ulnar": lambda: _upright(_open(), -32) + _arc(160, 205, 178, -88, -122),
        "pronation": lambda: _lying(palm_up=False),
        "supination": lambda: _lying(palm_up=True),
        "grasp": lambda: _upright(_open(bent=(*FINGERS, "thumb"), colour=SKIN)),
        "release": lambda: (
            _upright(_open(spread=0.8)) + _arc(160, 205, 180, -98, -126) + _arc(160, 205, 180, -76, -48)
        ),
        "thumb": lambda: _upright(_open(bent=("thumb",))) + _arc(180, 170, 72, -15, -62),
    }.get(gesture)
    if not shapes and gesture not in FINGERS:
        return None
    picture = shapes() if shapes else _upright(_open(bent=(gesture,))) + _down(160 + FINGERS[gesture][0])
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 320 280">'
        '<rect width="320" height="280" rx="10" fill="#fff"/>'
        f'<g transform="{"matrix(-1 0 0 1 320 0)" if left else "scale(1)"}" fill="none" '
        f'stroke-linecap="round" stroke-linejoin="round">{picture}</g></svg>'
    ).encode()


def _limbs(*limbs: tuple[str, int], colour: str = SKIN, outline: str = LINE) -> str:
    """Thick strokes with one outline round them all."""
    return "".join(
        f'<path d="{path}" stroke="{paint}" stroke-width="{width + more}" fill="{paint if "Z" in path else "none"}"/>'
        for paint, more in ((outline, 5), (colour, 0))
        for path, width in limbs
    )


def _open(bent: tuple[str, ...] = (), spread: float = 0.12, colour: str = MOVING, back: bool = False) -> str:
    limbs, folded, nails = [(f"M-20 -6L-33 -40V{KNUCKLES}H33V-40L20 -6Z", 22)], "", ""
    for name, (x, length) in FINGERS.items():
        lean = math.radians(spread * x)
        tip_x, tip_y = x + length * math.sin(lean), KNUCKLES - length * math.cos(lean)
        if name in bent:
            folded += _limbs((f"M{x} {KNUCKLES - 14}V{KNUCKLES + 28}", 18), colour=colour) + _nail(
                x, KNUCKLES + 27
            )
        else:
            limbs.append((f"M{x} {KNUCKLES}L{tip_x:.0f} {tip_y:.0f}", 18))
            nails += _nail(tip_x, tip_y + 1) * back
    if "thumb" in bent:
        folded += _limbs(("M34 -20L40 -44L0 -52", 21), colour=colour) + _nail(1, -52)
    else:
        limbs.append((f"M24 -16L54 -44L{68 + 30 * spread:.0f} {-78 + 24 * spread:.0f}", 21))
    creases = f'<path d="M-36 -62Q-8 -62 12 -76M30 -62Q2 -48 2 -12" stroke="{LINE}" stroke-width="1.5"/>'
    return _limbs(*limbs) + (nails if back else creases) + folded


def _nail(x: float, y: float) -> str:
    return (
        f'<rect x="{x - 5:.0f}" y="{y - 6:.0f}" width="10" height="12" rx="4" fill="#fff" stroke="{LINE}"/>'
    )


def _arm(hand: str, degrees: int, length: int) -> str:
    """The forearm runs down from the wrist, and ends in a sleeve."""
    forearm = f"M0 0V{length}"
    joint = f'<path d="M0 2V20" stroke="{SKIN}" stroke-width="56"/>'
    sleeve = f'<path d="M-38 {length - 6}H38V{length + 32}H-38Z" fill="#9db7d5" stroke="{LINE}" stroke-width="2.5"/>'
    return f'{_limbs((forearm, 56))}<g transform="rotate({degrees})">{hand}</g>{joint}{sleeve}'


def _upright(hand: str, degrees: int = 0) -> str:
    return f'<g transform="translate(160 200) scale(0.95)">{_arm(hand, degrees, 48)}</g>'


def _from_the_side(degrees: int) -> str:
    """Palm down, with the straight hand in grey behind it."""
    limbs = ("M0 0L-4 -62", 44), ("M-14 -66L-12 -110L-4 -146", 19)
    fingers = "".join(
        _limbs((f"M{x - 14} -72L{x - 12} -108L{x} {tip}", 17)) for x, tip in ((20, -128), (10, -140))
    )
    hand = (
        fingers
        + _limbs(*limbs)
        + _limbs(("M10 -30L30 -58L40 -86", 19))
        + _limbs(("M2 -14L6 -40", 30), outline="none")
    )
    straight = _limbs(*limbs, colour="#eceff2", outline="#c5ccd3")
    return (
        f'<g transform="translate(140 135) rotate(90) scale(0.85)">{straight}{_arm(hand, degrees, 125)}</g>'
    )


def _lying(*, palm_up: bool) -> str:
    """Seen from above, with an arrow round the forearm."""
    flip = "" if palm_up else "scale(-1 1)"
    arm = _arm(f'<g transform="{flip}">{_open(back=not palm_up)}</g>', 0, 120)
    turn = f'<path d="M92 92C62 84 58 190 86 188" stroke="{ARROW}" stroke-width="8"/>{_head(88, 188, 0)}'
    way = "scale(1)" if palm_up else "matrix(1 0 0 -1 0 280)"
    turn = f'<g transform="translate(20 0) {way}">{turn}</g>'
    return f'<g transform="translate(148 140) rotate(90) scale(0.92)">{arm}</g>{turn}'


def _arc(x: int, y: int, radius: int, start: int, end: int) -> str:
    """An arrow along a circle. Degrees run clockwise from the right."""
    (x1, y1), (x2, y2) = (
        (round(x + radius * math.cos(math.radians(at))), round(y + radius * math.sin(math.radians(at))))
        for at in (start, end)
    )
    path = f"M{x1} {y1}A{radius} {radius} 0 0 {int(end > start)} {x2} {y2}"
    line = f'<path d="{path}" stroke="{ARROW}" stroke-width="7"/>'
    return line + _head(x2, y2, end + (90 if end > start else -90))


def _down(x: int) -> str:
    return f'<path d="M{x} 34V68" stroke="{ARROW}" stroke-width="7"/>{_head(x, 68, 90)}'


def _head(x: int, y: int, degrees: int) -> str:
    return f'<path d="M-3 -11L16 0L-3 11Z" fill="{ARROW}" transform="translate({x} {y}) rotate({degrees})"/>'
