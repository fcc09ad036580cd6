"""The editor's window: its pages, its menus, and the frames that drive them."""

import time
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QMargins, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from emgd.apps.editor.clients_screen import ClientsScreen
from emgd.apps.editor.file_actions import FileActions
from emgd.apps.editor.help import Help
from emgd.apps.editor.instance import Request, next_request
from emgd.apps.editor.main_screen import MainScreen
from emgd.apps.editor.menus import Menus
from emgd.apps.editor.model import clients
from emgd.apps.editor.model.document import Document
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.model.streams import Playback
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import column, panel
from emgd.apps.editor.widgets.form import commit_typing
from emgd.apps.editor.widgets.screen import Screen, order_tabs
from emgd.apps.editor.widgets.status_strip import StatusStrip
from emgd.apps.editor.widgets.style import style_for
from emgd.apps.editor.wizard import flows
from emgd.apps.editor.wizard.flow import Flow, Step
from emgd.apps.editor.wizard.second_muscle import SecondMuscleStep
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile import store

FRAME_MS = 28
LOOK_AROUND_S = 0.5


class Window(QMainWindow):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.file_actions = session, FileActions(self, session)
        self.flow: Flow | None = None
        self.bench = MainScreen(session, self.file_actions)
        self.clients = ClientsScreen(session, self.file_actions)
        self._put_away: Document | None = None
        """The clients are shown until another document than this is open."""
        self._stack = QStackedWidget()
        self._stack.addWidget(self.bench)
        self._stack.addWidget(self.clients)
        self._stack.setMinimumSize(800, 400)  # no page may push the strip off a small screen
        self.help: Help | None = None
        self.strip = StatusStrip(session, self._start, self.show_help)
        self.setCentralWidget(panel(whole := column((self._stack, 1), self.strip)))
        whole.setSpacing(0)
        self._menus = Menus(self)
        self.setStyleSheet(style_for(self.palette()))
        self.resize(
            self.screen().availableSize().shrunkBy(QMargins(20, 30, 20, 30)).boundedTo(QSize(1240, 700))
        )
        self._shown: object = None
        self._looked_at = 0.0
        self._before: tuple[Document, str, str | None] = (session.document, "", None)
        """What a flow that is cancelled goes back to: the document, its text and its file's."""
        self.timer = QTimer(self, interval=FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self.timer.timeout.connect(self.tick)
        self.timer.start()

    @property
    def showing(self) -> Screen:
        listing = self.session.document is self._put_away or not self.session.has_profile
        return self.flow or (self.clients if listing else self.bench)

    def show_clients(self) -> None:
        if not self.flow and self.file_actions.may_leave():
            self._put_away = self.session.document

    def show_profile(self) -> None:
        self._put_away = None
        self._catch_up()

    def show_help(self) -> None:
        self.help = self.help or Help(self, self.session, self._profile_in_view)
        self.help.bring_up()

    def turn_to(self, title: str) -> None:
        self.bench.turn_to(title)

    def obey(self, request: Request) -> None:
        """What `emgd edit` was asked for, at this start or a later one."""
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()
        self.raise_()
        self.activateWindow()
        if self.flow or QApplication.activeModalWidget():
            return
        path, first = Path(request.profile) if request.profile else None, not self.session.has_profile
        if not (path or self.session.has_profile):
            path = store.current()
        if request.recording:
            self.session.recording = Playback(Path(request.recording), request.rate)
        if path and not self.file_actions.open(path):
            return
        document = self.session.document
        unready = not document.profile.sites and not all(page.ready() for page in self.bench.wizard_pages())
        if request.profile or request.calibrate or request.recording:
            self._put_away = None
        elif first and not (document.needs_setup or unready):
            self._put_away = document
            with suppress(EmgdError):
                self.session.client = self.session.person
        if not self.session.has_profile:
            if request.recording or not clients.everyone():  # there is nobody to show yet
                self.set_up()
        elif (document.needs_setup or unready) and not self.session.recording:
            self.set_up(new=False)
        elif request.calibrate:
            self.calibrate(list(self.session.document.profile.sites))

    def set_up(self, *, new: bool = True) -> None:
        """The wizard: for a new profile, or for the open one."""
        session, before = self.session, self.session.document
        if new and not self.file_actions.may_leave():
            return
        self._begin(flows.set_up(session, new=new), _("Save and finish"), before)

    def calibrate(self, names: list[str]) -> None:
        """Without a muscle to calibrate, it shows the page of the plugin that has the like."""
        profile = self.session.document.profile
        names = [name for name in names if name in profile.sites and profile.is_muscle(name)]
        if names and commit_typing(self):
            self._begin(flows.calibration(self.session, names), _("Save"), self.session.document)
        elif not names:
            self._show_plugin_page()

    def add_muscle(self) -> None:
        if commit_typing(self) and self.session.document.profile.devices:
            self._begin([SecondMuscleStep(self.session)], _("Save"), self.session.document)

    def cancel_flow(self) -> bool:
        """False if the user would rather go on with it."""
        return not self.flow or self._end(False)

    def tick(self) -> None:
        session = self.session
        if time.monotonic() - self._looked_at >= LOOK_AROUND_S and not QApplication.activeModalWidget():
            self._looked_at = time.monotonic()
            if not self.flow:
                session.document.follow_file()
            if request := next_request():
                dialogs.attempt(self, lambda: self.obey(request))
        self._catch_up()
        session.tick(None if self.help and self.help.needs_sensor else self.showing.device)
        dialogs.attempt(self, self.showing.tick)
        self.strip.follow(bool(self.clients.profile) if self.showing is self.clients else not self.flow)
        if self.help:
            self.help.tick()

    def closeEvent(self, event: QCloseEvent) -> None:
        agreed: list[bool] = []
        dialogs.attempt(self, lambda: agreed.append(self._may_close()))
        event.setAccepted(any(agreed))
        if event.isAccepted():
            self.timer.stop()
            if self.help:
                self.help.close()
            self.bench.leave()
            self.session.close()

    def _may_close(self) -> bool:
        if (
            not dialogs.attempt(self, self.clients.leave)
            and dialogs.choose(self, _("Close all the same?"), _("Close")) != 0
        ):
            return False
        return self.cancel_flow() and self.file_actions.may_leave()

    def _profile_in_view(self) -> Path | None:
        return self.clients.profile if self.showing is self.clients else self.session.document.path

    def _start(self) -> None:
        if self.showing is self.clients and (path := self.clients.profile):
            if not self.file_actions.open(path):
                return
            self._put_away = self.session.document
        self.file_actions.run()

    def _catch_up(self) -> None:
        if not self.flow and (before := self._stack.currentWidget()) is not self.showing:
            self._stack.setCurrentWidget(self.showing)
            if isinstance(before, Screen):
                dialogs.attempt(self, before.leave)
            self.showing.enter()
        document = self.session.document
        if (state := (document, document.parsed, document.saved, self.showing)) != self._shown:
            self._shown = state
            document.keep_draft()
            self.showing.refresh()
            order_tabs(self.centralWidget() or self)
            name = _("{name} (not saved)", name=document.path.stem) if document.dirty else document.path.stem
            self.setWindowTitle(
                _("{name} – emgd", name=name)
                if self.session.has_profile and self.showing is not self.clients
                else "emgd"
            )
        self._menus.refresh()

    def _show_plugin_page(self) -> None:
        for page in self.bench.wizard_pages()[:1]:
            self.turn_to(page.title)

    def _begin(self, steps: list[Step], finish: str, before: Document) -> None:
        self._before = (before, before.text, before.saved)
        self.bench.leave()
        self.flow = Flow(self.session, steps, finish, self._end)
        self._stack.setCurrentIndex(self._stack.addWidget(self.flow))
        self.flow.enter()

    def _end(self, finished: bool) -> bool:
        """False if the user would rather go on."""
        assert self.flow
        flow, (document, text, saved), now = self.flow, self._before, self.session.document
        if finished and not self.file_actions.save():
            return False
        if not finished:
            if now.dirty and (loss := next(filter(None, (step.unsaved for step in flow.steps)), None)):
                answer = dialogs.choose(self, loss, _("Save it"), _("Discard it"))
                if answer != 1:
                    return answer == 0 and self._end(True)
            if now.saved not in (None, saved):  # a step has saved it on the way
                document, text = now, now.saved or ""
            self.session.document = document
            document.replace(text)
            document.keep_draft()
        flow.leave()
        self.session.link.hold(False)
        self.flow = None
        self._stack.removeWidget(flow)
        flow.deleteLater()
        self.bench.enter()
        if finished and flows.is_set_up(flow):
            self._show_plugin_page()
        return True
