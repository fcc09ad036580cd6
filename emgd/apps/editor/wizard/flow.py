"""A run of steps, with Back and Next."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QWidget

from emgd.apps.editor.model.document import Document
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import Choice, button, caption, column, label, panel, restyle, row
from emgd.apps.editor.widgets.form import commit_typing
from emgd.apps.editor.widgets.screen import Screen
from emgd.calibration.muscles import title_of
from emgd.i18n import translate as _

SIDE_WIDTH = 170


class Step(Screen):
    heading = ""
    onward = ""
    """What the button that goes on says, for a step that speaks of it."""
    first: QWidget | None = None
    """The control that takes the focus. As a focus proxy, it would make Tab pass over those before it."""

    @property
    def wanted(self) -> bool:
        """False to be passed over."""
        return True

    @property
    def ready(self) -> bool:
        """Whether Next can be pressed."""
        return True

    def accept(self) -> bool:
        """Next was pressed. False to stay."""
        return True

    @property
    def unsaved(self) -> str | None:
        """What the client worked for, and Cancel would lose."""
        return None


def offer_sites(choice: Choice, document: Document, names: Iterable[str]) -> None:
    sites = document.profile.sites
    titles = {name: title_of(name, sites[name]) for name in names}
    alike = len(set(titles.values())) < len(titles)
    choice.offer(
        ((f"{title} ({name})" if alike else title, name) for name, title in titles.items()), choice.value
    )


class Flow(Screen):
    def __init__(
        self, session: Session, steps: list[Step], finish: str, ended: Callable[[bool], object]
    ) -> None:
        """`ended` is told whether the last step, whose button says `finish`, was accepted."""
        super().__init__(session)
        self.steps, self._finish, self._ended = steps, finish, ended
        self._stack = QStackedWidget()
        for step in steps:
            self._stack.addWidget(step)
        self._names = [label(step.title, "step") for step in steps]
        self._heading = label("", "title")
        self.back = button(_("Back"), lambda: self._go(self._neighbour(-1)))
        self.next = button(_("Next"), self._advance, primary=True)
        names = column(*self._names, None)
        names.setSpacing(0)
        side = panel(names, SIDE_WIDTH)
        side.setObjectName("steps")
        side.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        main = column(
            self._heading,
            (self._stack, 1),
            row(button(_("Cancel"), lambda: ended(False)), None, self.back, self.next),
        )
        main.setContentsMargins(12, 14, 20, 12)
        self.setLayout(row(side, (main, 1)))

    @property
    def step(self) -> Step:
        return self.steps[self._stack.currentIndex()]

    @property
    def device(self) -> str | None:
        return self.step.device

    def enter(self) -> None:
        self._show(next(step for step in self.steps if step.wanted))

    def refresh(self) -> None:
        self.step.onward = _("Next") if self._neighbour(1) else self._finish
        caption(self.next, self.step.onward)
        self.step.refresh()
        for name, step in zip(self._names, self.steps, strict=True):
            name.setVisible(step.wanted)
            restyle(name, "now", step is self.step)

    def tick(self) -> None:
        self.step.tick()
        self._heading.setText(self.step.heading)
        self.back.setEnabled(bool(self._neighbour(-1)))
        self.next.setEnabled(self.step.ready)

    def leave(self) -> None:
        self.step.leave()

    def _neighbour(self, direction: int) -> Step | None:
        beyond = self.steps[self._stack.currentIndex() :: direction][1:]
        return next((step for step in beyond if step.wanted), None)

    def _advance(self) -> None:
        if commit_typing(self) and self.step.ready and self.step.accept():
            if step := self._neighbour(1):
                self._go(step)
            else:
                self._ended(True)

    def _go(self, step: Step | None) -> None:
        if step:
            self.step.leave()
            self.session.link.hold(False)
            self._show(step)

    def _show(self, step: Step) -> None:
        self._stack.setCurrentWidget(step)
        step.enter()
        self.refresh()
        (step.first or self.next).setFocus()
