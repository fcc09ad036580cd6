"""The pages that plugins add. A fault in one is shown on it, and costs no other."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, TypeVar, get_args

import numpy as np
from pydantic import BaseModel
from PySide6.QtWidgets import QWidget

from emgd.apps.editor.model import changes
from emgd.apps.editor.model.quality import Tone
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import Note, column
from emgd.apps.editor.widgets.form import Form, commit_typing
from emgd.apps.editor.widgets.screen import Screen, in_background, order_tabs
from emgd.errors import describe
from emgd.profile.bundle import models_folder
from emgd.system.person import Person
from emgd.ui.page import Feed, Group, Page

T = TypeVar("T")


def plugin_pages(session: Session) -> list[Screen]:
    return [PluginPage(session, name, target) for name, target in session.registry.offers("pages").items()]


class PluginPage(Screen):
    """It holds a plugin's `Page`, and is the `Editor` that the page is lent."""

    def __init__(self, session: Session, name: str, target: str) -> None:
        super().__init__(session)
        self._note = Note()
        self._presenters: list[Callable[[], None]] = []
        self._waiting: list[tuple[Future[Any], Callable[[Any], object]]] = []
        self._entered_with: object = None
        self.page = Page(self)
        self._attempt(lambda: setattr(self, "page", resolve_name(target)(self)))
        self.title, self.about, self.order = self.page.title or name, self.page.about, self.page.order
        self.group = self.page.group if self.page.group in get_args(Group) else "control"
        self.setLayout(column(self._note, (self.page, 1)))

    @property
    def device(self) -> str | None:
        wanted: list[str | None] = [None]
        self._attempt(lambda: wanted.append(self.page.device))
        return wanted[-1]

    def applies(self) -> bool:
        answers = [True]  # a page that fails to say is shown, with its fault
        self._attempt(lambda: answers.append(self.page.applies()))
        return answers[-1]

    def ready(self) -> bool:
        answers = [True]  # a fault must not trap anyone in the wizard
        self._attempt(lambda: answers.append(self.page.ready()))
        return answers[-1]

    def enter(self) -> None:
        self._entered_with = self.document
        self._attempt(self.page.enter)

    def refresh(self) -> None:
        if self._entered_with not in (None, self.document):
            self.leave()  # or what was begun for one client would be stored in another's profile
            self.enter()
        for present in (*self._presenters, self.page.refresh):
            self._attempt(present)

    def tick(self) -> None:
        for future, then in [each for each in self._waiting if each[0].done()]:
            self._waiting.remove((future, then))
            self._attempt(partial(then, future))
            order_tabs(self.window())
        self._attempt(self.page.tick)

    def leave(self) -> None:
        self._waiting = []
        self._attempt(self.page.leave)

    @property
    def person(self) -> Person:
        return self.session.person

    @property
    def profile_file(self) -> Path:
        return self.document.path

    @property
    def models_folder(self) -> Path:
        return models_folder(self.document.path)

    @property
    def feed(self) -> Feed:
        session = self.session
        signal = session.monitor.signal if session.monitor and session.settled else None
        blocks = [block.samples for block in session.blocks if signal]
        samples = np.concatenate(blocks or [np.empty((0, len(signal.channels) if signal else 0))])
        events = tuple(routed.event for routed in session.events)
        gap = any(block.gap for block in session.blocks)
        return Feed(signal, samples, events, session.fault, session.simulated, gap)

    @property
    def status(self) -> Mapping[str, Any] | None:
        return self.session.link.status

    def tell(self, message: dict[str, Any]) -> None:
        self.session.tell(message)

    def hold_off(self, wanted: bool) -> None:
        self.session.link.hold(wanted)

    def save(self) -> bool:
        return self.shell.file_actions.save()

    def turn_to(self, title: str) -> None:
        self.shell.turn_to(title)

    def settings(self, place: Sequence[str]) -> Any:
        part = getattr(self.document.profile, place[0]).get(place[1])
        return part and part.settings

    def tables(self, kind: str, plugin: str) -> list[tuple[str, str]]:
        names = self.document.table(kind)
        return [(kind, name) for name in names if changes.plugin_of(self.document, kind, name) == plugin]

    def table(self, place: Sequence[str]) -> dict[str, Any]:
        return self.document.table(*place)

    def set(self, place: Sequence[str], values: Mapping[str, Any]) -> None:
        self.document.set(tuple(place), values)

    def form(
        self, model: type[BaseModel], keys: Sequence[str] | None, place: Callable[[], Sequence[str]]
    ) -> QWidget:
        others = [key for key in model.model_fields if keys is not None and key not in keys]
        form = Form(lambda key, value: self.set(place(), {key: value}), skip=others)
        self._presenters.append(lambda: form.present(place(), [model], self.table(place())))
        return form

    def say(self, text: str, tone: Tone = "plain") -> None:
        self._note.say(text, tone)

    def in_background(self, work: Callable[[], T], then: Callable[[Future[T]], object]) -> None:
        self._waiting.append((in_background(work), then))

    def guarded(self, work: Callable[[], object]) -> Callable[..., None]:
        def slot(*signalled: object) -> None:
            if commit_typing(self):  # a button may be pressed while a field still holds what was typed
                self._attempt(work)

        return slot

    def _attempt(self, work: Callable[[], object]) -> None:
        try:
            work()
        except Exception as error:
            line = describe(error)
            self.say(line[:1].upper() + line[1:], "problem")
