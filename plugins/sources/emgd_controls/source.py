"""The source: what is offered, what a choice does, and what follows it."""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeGuard

from emgd import EmgdError, Finding, OutputContext
from emgd import translate as _
from emgd.boards import Cell
from emgd.selection import Action, Focus, Menu, Request, Source, Target
from emgd_controls.control import FIELDS, Control, Listing
from emgd_controls.menus import ControlTarget, NextPage, Offer, OtherClick, point_at, slider_keys
from emgd_controls.queries import Queries
from emgd_controls.trees import SYSTEM, open_tree
from emgd_controls.trees.base import NoAnswer

PATIENCE_S, CHECK_S = 2.0, 4.5
"""After so long without a listing, or without the check of a choice, the user gets the pointer."""
SETTLE_S = 0.3
"""For a menu to open after a click."""
SOON_S, EAGER_S, LATER_S = 0.4, 5.0, 2.0
"""The controls on show are looked at again soon, for so long, and then less often."""
FRESH_S = 4.0
"""A listing that was made while the light went to the Controls key is used if it is no older."""
MOST_RENEWALS = 3
"""A page that never stands still must not keep the scan from getting anywhere."""
AGAIN, KEYBOARD, POINTER = Action("source", {"name": "controls"}), Action("write"), Action("point")
_TO_END = (
    {False: "end", True: "ctrl+end"} if SYSTEM != "darwin" else dict.fromkeys((False, True), "super+down")
)

Outcome = Menu | Sequence[Action]


@dataclass
class _Sequel:
    """What the last choice leaves for the menu that follows it."""

    at: float = -math.inf
    field: Control | None = None
    was_popup: bool = False
    scrolled: str = ""
    prompt: str = ""


class Controls(Source):
    """The focused window's buttons, links and fields, outlined where they stand."""

    works_programs = True

    def __init__(self, context: OutputContext) -> None:
        super().__init__(context)
        self._now = context.clock.now
        self._request: Request | None = None
        self._sequel = _Sequel()
        self._offer = Offer(Listing())
        self._latest: Listing | None = None
        self._asked: Future[Any] | None = None
        self._check: Future[Any] | None = None
        self._opened_at = self._look_at = 0.0
        self._prepared_at = -math.inf
        self._renewing, self._renewals, self._hung = False, 0, False

    @classmethod
    def check(cls) -> Sequence[Finding]:
        try:
            tree = open_tree()
            findings, count = tree.check(), len(tree.listing().controls)
        except NoAnswer as error:
            return [Finding.of(_("Controls"), "warning", error)]
        except EmgdError as error:
            cause = _(
                "{cause}, so only the pointer can click, and password fields are not noticed",
                cause=error.cause,
            )
            return [Finding.of(_("Controls"), "warning", EmgdError(cause, remedy=error.remedy))]
        found = _("{count} in the focused window", count=count)
        return findings or [Finding(_("Controls"), "ok", found)]

    @property
    def available(self) -> bool:
        return SYSTEM != "linux" or "DBUS_SESSION_BUS_ADDRESS" in os.environ

    @cached_property
    def _queries(self) -> Queries:
        return Queries(self._now)

    def focus(self) -> Focus | None:
        return self._queries.focus if self.available else None

    def close(self) -> None:
        if "_queries" in vars(self):
            self._queries.close()

    def prepare(self) -> None:
        self._forget_look()
        self._asked = self._queries.submit("listing")
        self._prepared_at = self._look_at = self._now()

    def menu(self, request: Request) -> Outcome | None:
        now = self._now()
        if request is not self._request:
            self._open(request, now)
        sequel, late = self._sequel, now >= self._opened_at + PATIENCE_S
        if sequel.field:
            return self._enter_field(sequel.field, late)
        if not self._renewing:
            self._look(now, again_s=0.1)
        listing = self._latest
        if not (late or self._renewing or self._hung or (listing and listing.complete)):
            return None
        # Whoever asked for controls, and finds none, wants the pointer. After a choice they do not.
        follows = sequel.at > -math.inf or (self._renewing and self._offer != Offer(Listing()))
        self._sequel, self._renewing, self._look_at = _Sequel(), False, now + SOON_S
        if (follows or not self._hung) and not (listing and (listing.controls or listing.complete)):
            # It is slow, or busy with the click. Its controls take this menu's place when they come.
            self._offer = Offer(Listing(), arrived=follows)
            return self._offer.menu(prompt=_("One moment…"))
        if not (listing and listing.controls):
            return [] if follows else [POINTER]
        writes = any(each.focused and each.role in FIELDS for each in listing.controls)
        if sequel.was_popup and listing.kind == "window" and writes:
            return [KEYBOARD]
        self._offer = Offer(listing, arrived=follows and not sequel.prompt, grouping=request.grouping)
        return self._offer.menu(prompt=sequel.prompt, scrolled=sequel.scrolled)

    def outdated(self, menu: Menu) -> bool:
        """A page or a dialog may come seconds after the click."""
        shown = {leaf.control for __, leaf in menu.leaves() if _is_plain_click(leaf)}
        if not shown and self._offer.listing.controls:
            return False
        now, before = self._now(), self._offer.listing
        self._look(now, again_s=SOON_S if now < self._opened_at + EAGER_S else LATER_S)
        if not (latest := self._latest) or latest is before:
            return False
        if not before.controls:
            self._renewing = bool(latest.controls or latest.complete)
            return self._renewing
        gone = len(shown - set(latest.controls)) / len(shown)
        grown = menu.group is None and len(latest.controls) > 1.3 * len(before.controls)
        changed = self._renewals < MOST_RENEWALS and (gone > 1 / 3 or grown)
        self._renewing = changed or (latest.window, latest.kind) != (before.window, before.kind)
        return self._renewing

    def choose(self, target: Target) -> Outcome | Callable[[], Outcome | None]:
        if isinstance(target, OtherClick):
            return self._offer.menu(target.click, prompt=f"{target.label}:")
        if isinstance(target, NextPage):
            return self._offer.menu(start=target.start)
        if isinstance(target, ControlTarget):
            self._forget_look()
            self._check = None
            return partial(self._reach, target)
        name = target.name if isinstance(target, Cell) else ""
        if name not in ("scroll_down", "scroll_up", "escape"):
            return target.actions
        return partial(
            self._go_on, target.actions, scrolled=name * (name != "escape"), was_popup=name == "escape"
        )

    def _open(self, request: Request, now: float) -> None:
        self._request, self._opened_at = request, now
        self._renewals = self._renewals + 1 if self._renewing else 0
        if now > self._sequel.at + PATIENCE_S:  # the user went back before anything came of it
            self._sequel = _Sequel()
        prepared, self._prepared_at = now < self._prepared_at + FRESH_S, -math.inf
        if not self._renewing:
            if not prepared:
                self._forget_look()
            self._latest, self._hung = None, False
            self._look_at = now if prepared else self._sequel.at + SETTLE_S

    def _look(self, now: float, again_s: float) -> None:
        """Keep `_latest` fresh."""
        if self._asked and self._asked.done():
            answer = self._asked.result()
            self._latest, self._hung = answer or self._latest, not answer
            # A slow computer is left time for the check of a choice, and for everything else.
            self._asked, self._look_at = None, now + again_s * max(1, (now - self._look_at) / SOON_S)
        elif not self._asked and now >= self._look_at:
            self._asked, self._look_at = self._queries.submit("listing"), now

    def _forget_look(self) -> None:
        if self._asked:
            self._asked.cancel()
        self._asked = None

    def _reach(self, target: ControlTarget) -> Outcome | None:
        """Called until the control has been checked again."""
        control, listing, plain = target.control, self._offer.listing, target.click == "click"
        is_field, is_slider = plain and control.role in FIELDS, plain and control.role == "slider"
        if not self._check:
            self._opened_at = self._now()
        if not self._check or (self._check.done() and not self._check.result()):  # a stall may be brief
            # A click would move a slider.
            self._check = self._queries.submit("reach", control, listing.window, plain, not is_slider)
        reached = self._check.result() if self._check.done() else None
        if not reached and self._now() < self._opened_at + CHECK_S:
            return None
        self._check.cancel()
        if not reached:
            return [POINTER]
        if reached in ("changed", "covered"):
            prompt = (
                _("It has changed. Choose again.") if reached == "changed" else _("That cannot be reached.")
            )
            return self._go_on([], prompt=prompt)
        if is_slider:
            return slider_keys(control)
        if is_field and control.focused:
            return [KEYBOARD]
        actions = [Action("new_message")] if reached == "done" else [point_at(reached), Action(target.click)]
        if target.click == "drag":
            return actions
        return self._go_on(actions, field=control if is_field else None, was_popup=listing.kind != "window")

    def _go_on(self, actions: Sequence[Action], **sequel: Any) -> Outcome:
        self._sequel = _Sequel(self._now(), **sequel)
        return [*actions, AGAIN]

    def _enter_field(self, field: Control, late: bool) -> Outcome | None:
        """No key is pressed until the click has brought the focus there."""
        focus = self._queries.focus
        if focus.id != field.id and not late:
            return None
        self._sequel = _Sequel()
        # An address bar selects all its text, to be replaced, and so has none before the caret.
        to_end = focus.id == field.id and bool(focus.text or not field.place)
        return [*[Action("keyboard.press", {"key": _TO_END[field.multiline]})] * to_end, KEYBOARD]


def _is_plain_click(target: Target) -> TypeGuard[ControlTarget]:
    return isinstance(target, ControlTarget) and target.click == "click"
