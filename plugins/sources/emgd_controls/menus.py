"""A listing as a menu: outlined where the controls stand, or by name where their places are unknown."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from emgd import translate as _
from emgd.boards import Cell
from emgd.selection import Action, Menu, Target
from emgd_controls.control import Control, Listing, Point
from emgd_controls.groups import ONE_CHOICE, grouped, likely

Click = Literal["click", "right_click", "double_click", "drag"]
ACROSS, DOWN = 4, 6
"""Of the keys that stand for controls without a place."""
LONGEST_LABEL = 24


@dataclass(frozen=True, kw_only=True)
class ControlTarget(Cell):
    control: Control
    click: Click


@dataclass(frozen=True, kw_only=True)
class OtherClick(Cell):
    click: Click


@dataclass(frozen=True, kw_only=True)
class NextPage(Cell):
    start: int


@dataclass(frozen=True)
class Offer:
    listing: Listing
    arrived: bool = False
    """It has come of the user's last choice."""
    grouping: bool = True

    def menu(self, click: Click = "click", *, prompt: str = "", start: int = 0, scrolled: str = "") -> Menu:
        """After scrolling, the key that `scrolled` comes first."""
        listing = self.listing
        first = likely(listing, arrived=self.arrived) if click == "click" else []
        targets = {each: _target(each, click, each in first) for each in listing.controls}
        leading = [targets[each] for each in first]
        main = [targets[each] for each in listing.controls if not each.in_toolbar and each not in first]
        toolbar = [targets[each] for each in listing.controls if each.in_toolbar]
        if not all(each.place for each in listing.controls):
            return _by_name(
                [*leading, *main, *toolbar], start, prompt or _("Choose what?"), self._keys(placed=False)
            )
        if not self.grouping:
            rest: list[Target] = [*main, *toolbar]
        else:
            # Whoever lets a likely one pass will look for it in its group.
            rest = grouped([*main, *leading] if len(targets) > ONE_CHOICE + len(first) else main, toolbar)
        keys = (
            sorted(self._keys(placed=True), key=lambda key: key.name != scrolled) if click == "click" else []
        )
        row = [Target(_("More"), members=tuple(keys), likelihood=0.5)] if keys else []
        ordered = [*row, *leading, *rest] if scrolled else [*leading, *rest, *row]
        return Menu(ordered, "outlines", prompt or _("Choose what?"))

    def _keys(self, *, placed: bool) -> list[Cell]:
        point = Cell(_("Point"), (Action("point"),), name="point")
        if not self.listing.controls:
            return [point]
        if self.listing.kind == "menu":
            return [Cell(_("Close menu"), (_press("escape"),), name="escape"), point]
        if not (placed and (where := _wheel_point(self.listing))):
            down, up = (_press("page_down"),), (_press("page_up"),)
            return [
                Cell(_("Scroll down"), down, name="scroll_down"),
                Cell(_("Scroll up"), up, name="scroll_up"),
                point,
            ]
        return [
            Cell(_("Scroll down"), (point_at(where), Action("scroll_down")), name="scroll_down"),
            Cell(_("Scroll up"), (point_at(where), Action("scroll_up")), name="scroll_up"),
            OtherClick(_("Right click"), name="right_click", click="right_click"),
            OtherClick(_("Double click"), name="double_click", click="double_click"),
            OtherClick(_("Drag"), name="drag", click="drag"),
            point,
        ]


def point_at(point: Point) -> Action:
    return Action("mouse.point_at", {"x": point[0], "y": point[1]})


def slider_keys(control: Control) -> Menu:
    keys = (
        Cell(_("Increase"), (_press("right"),), icon="plus"),
        Cell(_("Decrease"), (_press("left"),), icon="minus"),
    )
    return Menu(keys, prompt=control.name, stay=True)


def _press(key: str) -> Action:
    return Action("press", {"key": key})


def _target(control: Control, click: Click, is_likely: bool) -> ControlTarget:
    unnamed = {"text": _("Text field"), "password": _("Password"), "link": _("Link")}.get(
        control.role, _("Button")
    )
    likelihood = 10 if is_likely else 0.3 if control.in_toolbar else 1
    return ControlTarget(
        control.name or unnamed, place=control.place, likelihood=likelihood, control=control, click=click
    )


def _by_name(targets: Sequence[Target], start: int, prompt: str, keys: Sequence[Target]) -> Menu:
    end = start + ACROSS * DOWN
    shown = [replace(each, label=each.label[:LONGEST_LABEL], place=None) for each in targets[start:end]]
    across = 1 if len(targets) <= DOWN else ACROSS
    rows = [tuple(shown[at : at + across]) for at in range(0, len(shown), across)]
    more = [NextPage(_("Next page"), name="next_page", start=end)] if end < len(targets) else []
    rows.append((*more, *keys))
    return Menu(
        [Target(cue=", ".join(each.label for each in row), members=row) for row in rows], prompt=prompt
    )


def _wheel_point(listing: Listing) -> Point | None:
    """Near the middle, and on no control whose value the wheel would change."""
    if not listing.area:
        return None
    left, top, width, height = listing.area
    risky = [
        each.place
        for each in listing.controls
        if each.place and each.role in ("combo", "slider", "text", "tab") and not each.multiline
    ]
    tried = [
        (left + width * across // 8, top + height * down // 8)
        for down in (4, 3, 2, 1)
        for across in (4, 6, 1)
    ]
    clear = ((x, y) for x, y in tried if not any(a <= x < a + w and b <= y < b + h for a, b, w, h in risky))
    return next(clear, None)
