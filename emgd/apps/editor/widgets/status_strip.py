"""The strip below every screen: how emgd stands, and the buttons that start, pause and stop it."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from emgd.apps.editor.model.health import Health, Lamp, health
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import (
    Note,
    button,
    caption,
    check_box,
    column,
    label,
    panel,
    restyle,
    row,
)
from emgd.i18n import plural
from emgd.i18n import translate as _

MARKS = {"good": "✓", "plain": "…", "warning": "!", "problem": "✕"}
"""So that no lamp speaks by its colour alone."""
MOST_TROUBLES = 2


class StatusStrip(QWidget):
    def __init__(self, session: Session, start: Callable[[], object], help: Callable[[], object]) -> None:
        super().__init__()
        self.setObjectName("strip")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._session, link = session, session.link
        self._seen: object = None
        self._shown: Health | None = None
        self.headline, self.trouble, self._playing = label("", "heading", wrap=False), Note(), Note()
        self.lamps: list[QLabel] = []
        self._lamps = row()
        self._lamps.setSpacing(4)
        # Not by itself: a user who came here by muscle could never leave.
        self._hold = check_box(_("Hold emgd off for five minutes"), link.hold_by_hand)
        self._silence = button(_("Stop the call"), lambda: link.order("do", action="daemon.silence"))
        self._start = button(_("Start emgd"), start)
        self._pause = button(_("Pause emgd"), lambda: link.order("resume" if self._paused else "pause"))
        self._stop = button(_("Stop emgd"), self._ask_to_stop)
        state = panel(column(self.headline, self._lamps))
        state.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        if inner := state.layout():
            inner.setSpacing(2)
        buttons = (self._silence, self._hold, self._start, self._pause, self._stop, button(_("Help"), help))
        layout = column(self._playing, self.trouble, row((state, 1), *buttons))
        layout.setContentsMargins(14, 5, 20, 5)
        layout.setSpacing(4)
        self.setLayout(layout)

    @property
    def _paused(self) -> bool:
        return (self._session.link.status or {}).get("state") == "paused"

    def follow(self, can_start: bool) -> None:
        session, link = self._session, self._session.link
        status, recording = link.status, session.recording
        self._hold.setChecked(link.held_by_hand)
        self._hold.setVisible(bool(status) or link.held_by_hand)
        seen = (
            status,
            link.alive,
            link.failed,
            session.document.parsed,
            recording,
            can_start,
            session.probed,
        )
        if seen == self._seen:
            return
        self._seen, active = seen, bool(status and status["state"] != "setup")
        self._playing.say(_("Playing the recording {name}.", name=recording.path.name) if recording else None)
        self._silence.setVisible(bool(status and status["call"]))
        self._start.setVisible(not active)
        self._start.setEnabled(can_start and (bool(status) or not link.alive))
        self._pause.setVisible(active)
        caption(self._pause, _("Resume emgd") if self._paused else _("Pause emgd"))
        self._stop.setVisible(bool(status) or link.alive)
        if (now := health(session)) != self._shown:
            self._shown = now
            self._present(now)

    def _present(self, now: Health) -> None:
        self.headline.setText(now.headline.text)
        restyle(self, "state", now.headline.tone)
        for old in self.lamps:
            old.hide()
            old.deleteLater()
        while self._lamps.takeAt(0):
            pass
        # Those in trouble come first, since a narrow window cuts the row short.
        self.lamps = [_lamp(each) for each in sorted(now.lamps, key=lambda lamp: not lamp.trouble)]
        for lamp in self.lamps:
            self._lamps.addWidget(lamp)
        self._lamps.addStretch(1)
        lines = [f"{trouble.text:.300}" for trouble in now.troubles[:MOST_TROUBLES]]
        if (more := len(now.troubles) - MOST_TROUBLES) > 0:
            lines[-1] += " " + plural("(Help shows {count} more.)", "(Help shows {count} more.)", more)
        self.trouble.say("\n".join(lines), now.troubles[0].tone if lines else "plain")

    def _ask_to_stop(self) -> None:
        question = _("Stop emgd? The client can then do nothing by muscle, and cannot call for help.")
        if dialogs.confirm(self, question, _("Keep it running"), _("Stop")):
            self._session.link.stop()


def _lamp(lamp: Lamp) -> QLabel:
    made = label(f"{MARKS[lamp.tone]} {lamp.title}", "chip", wrap=False)
    made.setProperty("tone", lamp.tone)
    made.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
    return made
