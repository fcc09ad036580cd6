"""The colours. Every ink has a contrast of 7:1 on what it is written on, and so has the light on every key."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, get_args

from emgd_scanning.view import Highlight, Look, Role, Theme


class Paint(NamedTuple):
    fill: str
    ink: str
    accent: str
    """For the icon."""


@dataclass(frozen=True, eq=False)
class Colours:
    ground: str
    field: str
    """Behind the message, and behind the keys that cannot be chosen just now."""
    ink: str
    faint: str
    """Ink for those keys, and for earlier messages."""
    lit: str
    lit_ink: str
    talking: str
    typing: str
    """The window's frame, and the tag that says where the text goes."""
    alarm: Paint
    roles: Mapping[Role, Paint]


def _roles(ink: str, **paints: tuple[str, str]) -> dict[Role, Paint]:
    """Each is a fill and an accent. Those left out are as the letters, and suggestions are written in their accent."""
    found = {role: paints.get(role, paints["letter"]) for role in get_args(Role)}
    return {
        role: Paint(fill, accent if role == "suggestion" else ink, accent)
        for role, (fill, accent) in found.items()
    }


THEMES: dict[Theme, Colours] = {
    "dark": Colours(
        "#0c1016", "#161c26", "#ffffff", "#aab3c2", "#ffdd55", "#000000", "#5fe3c9", "#9cc0ff",
        Paint("#b00020", "#ffffff", "#ffffff"),
        _roles(
            "#ffffff", letter=("#2c3444", "#d5dbe6"), suggestion=("#132f42", "#b4e4ff"), phrase=("#1d3840", "#ffffff"),
            speech=("#0c4440", "#8ff5e0"), yes=("#0d4f22", "#b0ffc0"), no=("#642a0a", "#ffdcc4"),
            edit=("#40371f", "#ffe2a3"), page=("#1e376b", "#c6daff"), pointer=("#412c69", "#e6d6ff"),
            setting=("#4a2a47", "#ffd0f3"), help=("#8d0019", "#ffffff"),
        ),
    ),
    "light": Colours(
        "#dfe3ea", "#f4f6f9", "#000000", "#40464f", "#002a7a", "#ffffff", "#004d43", "#173f8a",
        Paint("#b00020", "#ffffff", "#ffffff"),
        _roles(
            "#000000", letter=("#ffffff", "#30363f"), suggestion=("#e6f4ff", "#003a70"), phrase=("#f0fffb", "#000000"),
            speech=("#b9eee3", "#00453c"), yes=("#a9e8b4", "#004514"), no=("#ffcfa8", "#662400"),
            edit=("#fbe9b7", "#573d00"), page=("#c5d9ff", "#0c3178"), pointer=("#e0d1ff", "#421c8a"),
            setting=("#f8d3ef", "#6b1057"), help=("#ffc4c4", "#7a0012"),
        ),
    ),
    # These two are for low vision, so icons alone tell the roles apart.
    "yellow-on-black": Colours(
        "#000000", "#000000", "#ffff00", "#b0b000", "#ffff00", "#000000", "#ffff00", "#ffffff",
        Paint("#b00020", "#ffffff", "#ffffff"),
        _roles(
            "#ffff00", letter=("#2a2a00", "#ffff00"), suggestion=("#2a2a00", "#ffffff"),
            help=("#800016", "#ffff00"),
        ),
    ),
    "black-on-yellow": Colours(
        "#d6d600", "#e8e800", "#000000", "#3b3b00", "#000000", "#ffff00", "#000000", "#00206b",
        Paint("#b00020", "#ffffff", "#ffffff"),
        _roles(
            "#000000", letter=("#ffff00", "#000000"), suggestion=("#ffff99", "#000000"),
            help=("#ffffff", "#8d0019"),
        ),
    ),
}  # fmt: skip

LIGHTS: dict[Highlight, tuple[str, str]] = {
    "green": ("#7dff6b", "#004400"),
    "blue": ("#7df4ff", "#00209f"),
    "pink": ("#ffd4f4", "#66004d"),
    "plain": ("#ffffff", "#000000"),
}
"""Each among dark keys, and among light ones."""


def colours_of(look: Look) -> Colours:
    return _lit(look["theme"], look.get("highlight", "theme"))


@cache
def _lit(theme: Theme, highlight: Highlight) -> Colours:
    colours = THEMES[theme]
    if highlight not in LIGHTS:
        return colours
    pale, deep = LIGHTS[highlight]
    return replace(colours, lit=pale if colours.lit_ink == "#000000" else deep)
