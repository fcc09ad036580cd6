"""The pages that plugins add. A fault in one is shown on it, and costs no other."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from functools import partial
from pkgutil import resolve_name
from typing import Any, TypeVar

from pydantic import BaseModel
from PySide6.QtWidgets import QWidget

from emgd.apps.editor.model import changes
from emgd.apps.editor.model.quality import Tone
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import Note, column
from emgd.apps.editor.widgets.form import Form, commit_typing
from emgd.apps.editor.widgets.screen import Screen, in_background, order_tabs
from emgd.errors import describe
from emgd.system.person import Person
from emgd.ui.page import Page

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
        self.page = Page(self)
        self._attempt(lambda: setattr(self, "page", resolve_name(target)(self)))
        self.title = self.page.title or name
        self.setLayout(column(self._note, (self.page, 1)))

    def enter(self) -> None:
        self._attempt(self.page.enter)

    def refresh(self) -> None:
        for present in (*self._presenters, self.page.refresh):
            self._attempt(present)

    def tick(self) -> None:
        for future, then in [each for each in self._waiting if each[0].done()]:
            self._waiting.remove((future, then))
            self._attempt(partial(then, future))
            order_tabs(self.window())

    def leave(self) -> None:
        self._waiting = []
        self._attempt(self.page.leave)

    @property
    def person(self) -> Person:
        return self.document.profile.person

    def tables(self, kind: str, plugin: str) -> list[tuple[str, str]]:
        names = self.document.table(kind)
        return [(kind, name) for name in names if changes.plugin_of(self.document, kind, name) == plugin]

    def table(self, place: Sequence[str]) -> dict[str, Any]:
        return self.document.table(*place)

    def set(self, place: Sequence[str], values: Mapping[str, Any]) -> None:
        self.document.set(tuple(place), values)

    def form(
        self, model: type[BaseModel], keys: Sequence[str], place: Callable[[], Sequence[str]]
    ) -> QWidget:
        others = [key for key in model.model_fields if key not in keys]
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
