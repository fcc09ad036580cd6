"""What shows while no key can be chosen: a badge during a pause, and the cues of a recalibration."""

from emgd_scanning.overlay.frame import FOOT, MESSAGE, UNITS_ACROSS, framed
from emgd_scanning.overlay.scene import Box, Scene, Screen
from emgd_scanning.overlay.themes import Paint, colours_of
from emgd_scanning.view import CueView, View

ICONS = {
    "rest": "weather-night", "ready": "timer-sand", "tense": "arm-flex", "wait": "dots-horizontal",
    "good": "check-bold", "bad": "undo",
}  # fmt: skip
FOLDED = 0.7
SHORT = 12
"""Characters that fit the small badge."""


def badge(view: View, screen: Screen, trouble: str) -> Scene:
    """The level helps in making the wake pattern."""
    colours = colours_of(view["look"])
    wide = UNITS_ACROSS if trouble or view["call"] else 7 if len(view["remarks"]) <= SHORT else 12
    frame = framed(view, screen, trouble, high=1, wide=wide)
    meter, words = frame.inside.columns([3, wide - 3])
    text = Box(words, colours.ground, view["remarks"], colours.ink, frame.unit * 9 // 20, "bold")
    boxes = [*frame.boxes, text._replace(icon="pause", accent=colours.ink)]
    return Scene(frame.window, boxes, colours, meter.grown(-2 * frame.gap))


def folded(view: View, screen: Screen, trouble: str) -> Scene:
    """No higher than a title bar. It stands for a keyboard that is waiting, and would be in the way."""
    colours = colours_of(view["look"])
    frame = framed(view, screen, trouble, high=FOLDED, wide=UNITS_ACROSS if trouble or view["call"] else 8)
    meter, words = frame.inside.columns([1, 3])
    text = Box(words, colours.ground, view["remarks"], colours.ink, frame.unit * 2 // 5, icon="keyboard")
    return Scene(
        frame.window, [*frame.boxes, text._replace(accent=colours.ink)], colours, meter.grown(-frame.gap)
    )


def cue_scene(view: View, cue: CueView, screen: Screen, trouble: str) -> Scene:
    """In the keyboard's own place and size. To tense is the one cue that has the colour of the light."""
    colours = colours_of(view["look"])
    frame = framed(view, screen, trouble, high=MESSAGE + view["look"]["rows"] + FOOT)
    unit, gap = frame.unit, frame.gap
    panel, steps, meter = frame.inside.grown(-2 * gap).rows([8, 0.7, 1.3])
    fill, ink, accent = {
        "tense": Paint(colours.lit, colours.lit_ink, colours.lit_ink),
        "good": colours.roles["yes"],
        "bad": colours.roles["no"],
    }.get(cue["kind"], colours.roles["letter"])
    icon, words, count = panel.grown(-unit // 3).rows([3, 3, 1.5])
    boxes = [
        *frame.boxes,
        Box(panel, fill, radius=unit // 4),
        Box(icon, fill, "", ink, icon.height * 4 // 5, icon=ICONS[cue["kind"]], accent=accent),
        Box(words, fill, cue["text"], ink, unit * 3 // 2 if len(cue["text"]) < 20 else unit * 3 // 4, "bold"),
        Box(count, fill, str(cue["seconds"] or ""), ink, unit),
    ]
    for number, step in enumerate(steps.columns([1] * cue["steps"])):
        done = colours.talking if number < cue["step"] else colours.roles["letter"].fill
        boxes.append(Box(step.grown(-4 * gap), done, radius=2 * gap))
    return Scene(frame.window, boxes, colours, meter.grown(-2 * gap))
