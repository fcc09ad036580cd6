"""Someone who watches the keyboard and tenses the muscle, until the visitor takes over."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer

from emgd.apps.demo.parts import Part
from emgd.selection import Selector

REACTION_MS, CONTRACTION_MS = 250, 200


class SimulatedUser(QObject):
    def __init__(self, tense: Callable[[bool], None], selector: type[Selector]) -> None:
        super().__init__()
        self._tense, self._selector = tense, selector
        self._part: Part | None = None
        self._react, self._relax = QTimer(self, singleShot=True), QTimer(self, singleShot=True)
        self._react.timeout.connect(self._contract)
        self._relax.timeout.connect(lambda: tense(False))

    def attempt(self, part: Part | None) -> None:
        """With None, it keeps still."""
        self._part = part
        self._react.stop()
        if self._relax.isActive():
            self._relax.stop()
            self._tense(False)

    def see(self, view: dict[str, Any]) -> None:
        self._react.stop()
        if not (part := self._part):
            return
        if part.labels:
            wanted = self._selector.would_choose(view, part.labels)
        else:
            wanted = self._selector.would_press(view, self._selector.text_in(view).lstrip(), f"{part.goal} ")
        if wanted:
            self._react.start(REACTION_MS)

    def _contract(self) -> None:
        self._tense(True)
        self._relax.start(CONTRACTION_MS)
