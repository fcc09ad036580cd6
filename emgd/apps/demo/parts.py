"""The tour's three parts, and a fresh profile for each visit to one."""

from collections.abc import Iterator
from typing import NamedTuple

from emgd.boards import Library
from emgd.boards.starters import starters
from emgd.i18n import translate as _
from emgd.plugin.registry import Registry
from emgd.profile.model import Profile
from emgd.profile.parse import parse

MUSCLE = """
version = 1
name = "Demo"

[devices.arm]
plugin = "simulator"
schedule = "none"
hum = 0.05
stale_ms = 2000  # a busy computer must not look like a loose cable

[sites.forearm]
device = "arm"
"""
OUTPUTS = """
[modes.default]
"forearm.press" = "scanning.select"

[outputs.mouse]
plugin = "demo"

[outputs.speech]
alarm_seconds = 5
alarm_volume = 0
alarm_text = "This is a demonstration."

[outputs.scanning]
auto_capitals = true
learning = false
place = "top-right"
step = 0.9
opacity = 1.0
"""
CLICKING = """
version = 1
language = "none"

[pages.letters]
groups = ["<buttons>", "<point>", "<click>"]

[keys]
buttons = { source = "demo", label = "Controls", icon = "select-search" }
"""
TALKS = 'use = "talk-only"'


class Part(NamedTuple):
    title: str
    advice: str
    settings: str
    """The keyboard's, beyond those that all parts share."""
    goal: str
    """What the simulated user means to have said or clicked."""
    labels: tuple[str, ...] = ()
    """The targets that lead there. With none, it spells the goal."""
    board: str = ""
    buttons: tuple[str, ...] = ()


def parts() -> Iterator[Part]:
    yield Part(
        _("Talk"),
        _(
            "Tense when the row that you want is lit, and again for the key. Write something, then choose Speak."
        ),
        TALKS,
        "Thank you",
    )
    yield Part(
        _("Use a board"),
        _(
            "For someone who cannot read, or is too tired to spell. Choose a row and then a picture, and it speaks."
        ),
        TALKS,
        _("I would like a drink"),
        labels=(_("Drink"),),
        board="needs",
    )
    yield Part(
        _("Click"),
        _(
            "Choose Controls, then a button. In daily use that works in other programs; here, only in this window."
        ),
        'layout = "clicking.toml"',
        _("Play"),
        labels=("Controls", _("Play")),
        buttons=(_("Previous"), _("Play"), _("Next song")),
    )


def profile_for(part: Part, visit: int, muscle: Profile, registry: Registry) -> Profile:
    """Each visit is a new person's, so nothing that was written or set in the last one is left."""
    muscle.path.with_name("clicking.toml").write_text(CLICKING, encoding="utf-8")
    profile = parse(
        f'person = "Visitor {visit}"\n{muscle.text}{OUTPUTS}{part.settings}', muscle.path, registry
    )
    if part.board:
        library, made = Library(profile.person), starters()[part.board][1]()
        library.add(made, start=True)
        library.allow((board, button) for board in made.boards for button in board.buttons)
    return profile
