"""The JSON between the scanning output and its window. The window decides nothing: it draws a `View`.

A whole `View` is published whenever any part of it changes. The window answers with a `Heartbeat` as
soon as it has painted each one, and every `HEARTBEAT` seconds besides. Scanning runs only while the
latest heartbeat says "visible" and is under `STALE` seconds old, and an item can be chosen only once a
heartbeat has named it.

Labels and text are the user's own: draw them as plain text, and never log them.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NotRequired, TypedDict

if TYPE_CHECKING:  # importing it would cost the window 20 MB
    from emgd.selection import Rectangle

VERSION = 1
HEARTBEAT = 0.5
STALE = 2.0

Theme = Literal["dark", "light", "yellow-on-black", "black-on-yellow"]
Highlight = Literal["theme", "green", "blue", "pink", "plain"]
Place = Literal[
    "bottom", "bottom-left", "top-left", "top", "top-right", "bottom-right", "bottom-docked", "top-docked"
]
"""Docked, the keyboard is low and as wide as the screen, and maximised windows leave room for it."""
Role = Literal[
    "letter", "suggestion", "phrase", "speech", "yes", "no", "edit", "page", "pointer", "setting", "help"
]
"""What kind of thing a key does. Each has its colour."""
Status = Literal["hidden", "paused", "unseen", "waiting", "scanning"]
"""
hidden    The mode binds nothing to this output: show nothing.
paused    emgd is paused: show only a small badge, or the cue of a recalibration.
unseen    No fresh "visible" heartbeat yet: show the page, with nothing lit.
waiting   Nobody chose anything, so the scan stopped. The next contraction starts it and selects nothing.
scanning  `lit` is the lit item, or null during the rest after a selection.
"""


class Look(TypedDict):
    theme: Theme
    size: float
    """The keyboard's width, as a share of its monitor's."""
    place: Place
    monitor: int
    """Counted from 1, in the order of `Heartbeat.monitors`. Use the first if there is no such monitor."""
    opacity: float
    rows: int
    """The most that any page has. The window keeps room for them, so its size is steady."""
    type_size: NotRequired[float]
    """Rows and their type are so many times their usual height, as far as the screen allows."""
    highlight: NotRequired[Highlight]
    magnify: NotRequired[bool]
    """What is lit is shown again, large, beside the keys."""


class Cell(TypedDict):
    label: str
    """Empty for a gap, which keeps its place and is never lit."""
    kind: Literal["text", "suggestion", "control"]
    text: str
    """What choosing it adds to the text, if anything."""
    on: bool
    """A sticky modifier, or privacy, that is in force."""
    role: Role
    icon: str
    """The name of a Material Design icon, or empty."""
    width: float
    """Its share of its row."""
    area: NotRequired[tuple[float, float, float, float]]
    """On a picture board: its left, top, width and height, as shares of the board's. Its label may be empty."""
    picture: NotRequired[str]
    """A file's path."""
    fill: NotRequired[str]
    border: NotRequired[str]
    link: NotRequired[bool]


class GridView(TypedDict):
    strip: list[tuple[str, str]] | None
    """The sentence, as each word and its picture. Null if the board has no strip."""


class PageView(TypedDict):
    name: str
    title: str
    scan: Literal["rows", "columns"]
    """Whether each group is a row (from the top) or a column (from the left)."""
    groups: list[list[Cell]]
    """Groups differ in length. Draw cells that are not suggestions at places that no suggestion moves."""
    entered: int | None
    """The group whose keys are being scanned, or null while the groups are."""
    urgent: bool
    """The first group is there only for now, as to stop a call. It must not move the others."""
    has_back: bool
    strip: NotRequired[bool]
    """It is drawn as one thin line, so that the user can read."""
    grid: NotRequired[GridView]
    """It is a picture board. A group whose cells have no `area` is urgent, or is the strip's keys."""


class PointerView(TypedDict):
    axis: Literal["monitor", "x", "y"]
    """What is being chosen: a rectangle anywhere, such as a monitor, an upright band or a level band."""
    prompt: str
    area: Rectangle
    """What is left of the desktop after the choices so far."""
    bands: list[Rectangle]
    """The parts of `area`. The last ones are a few pixels across: extend their lines into a crosshair."""
    keys: list[str]
    """For each band, nothing; or its label, if it has no size and so is a point to be offered as a key."""
    dragging: bool


class Outlined(TypedDict):
    labels: list[str]
    places: list[Rectangle]
    """Of a target, or of each in a group. With none, they are keys."""


class OutlinesView(TypedDict):
    prompt: str
    items: list[Outlined]
    """What `Lit.index` counts. Empty while a choice is carried out, so that nothing is in the way of its click."""
    keep_clear: list[Rectangle]
    """What the prompt and the keys should not hide."""


class CueView(TypedDict):
    kind: Literal["rest", "ready", "tense", "wait", "good", "bad"]
    text: str
    seconds: int
    """Left of this cue, or 0 if that is not worth showing."""
    step: int
    steps: int
    """How many contractions have been asked for, and how many there are."""


class Lit(TypedDict):
    id: int
    """New each time that anything lights up. Send it back in `Heartbeat.lit`."""
    index: int | None
    """The band, else the key in the entered group, else the group. Null is the way back: show `View.back`."""
    seconds: float | None
    """How long it stays lit, from when `id` first appears. Null if it waits for the user."""


class Clock(TypedDict):
    route: list[int]
    """The group and the key, or the band. Empty for the way back."""
    noon: float
    """A moment at which its hand points up, on the clock of `Link.now`."""
    period: float
    leading: bool


class View(TypedDict):
    version: int
    status: Status
    look: Look
    page: PageView | None
    pointer: PointerView | None
    outlines: NotRequired[OutlinesView]
    """There is exactly one of `page`, `pointer` and `outlines`."""
    lit: Lit | None
    clocks: list[Clock] | None
    """Null unless the method has clocks. Then nothing is drawn lit, but `lit` is still to be answered."""
    back: str
    """The layout's word for the way back."""
    talking: bool
    """The text stays in emgd, to be spoken. Otherwise it goes to the program that has the focus."""
    destination: str
    """The layout's word for that."""
    text: str
    """In lines; keep the caret in view. Bullets while private. In practice, this is the pad."""
    finished: int
    """So many of its first characters are earlier messages."""
    selection: tuple[int, int]
    """Where in `text` it begins and ends. With nothing selected, both are the caret."""
    large: str | None
    """What to show the listener, as large as the screen allows."""
    modifiers: list[str]
    """Sticky modifiers in force, in capitals if locked: `["ctrl", "SHIFT"]`."""
    private: bool
    practice: bool
    notice: str
    """A short answer to the last selection, such as the new step time. Usually empty."""
    remarks: str
    """The notice and whatever else is in force, as one line. During a pause, the badge's words."""
    call: str
    """Why someone is being called, or empty."""
    cue: CueView | None
    """What a recalibration asks for."""
    ahead: NotRequired[PageView]
    """The board that the lit cell leads to. Its pictures can be unpacked while the user decides."""
    keep_clear: list[Rectangle]
    """What the keyboard should not cover, the most important first: a dialog or menu, and the focused control."""
    sources: list[str]
    """The sites whose level to show."""


class Heartbeat(TypedDict):
    """The window's only message."""

    visible: bool
    """The page or the crosshair is really on a screen."""
    lit: int | None
    """`Lit.id` of what was last painted."""
    monitors: list[Rectangle]
    """The primary one first."""
    uncovered: float
    """The height of the focused window that can be seen, as a share of the screen's."""
    in_the_way: bool
    """The keyboard cannot keep clear of one of emgd's own windows. It folds away whenever it is waiting."""
