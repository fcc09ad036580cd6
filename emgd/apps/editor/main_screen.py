"""The pages, with the list that chooses among them and the buttons that they share."""

from collections.abc import Callable

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QStackedWidget

from emgd.apps.editor.file_actions import FileActions
from emgd.apps.editor.model import changes
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.bindings import BindingsPage
from emgd.apps.editor.pages.boards import BoardsPage
from emgd.apps.editor.pages.gestures import GesturesPage
from emgd.apps.editor.pages.pairs import PairsPage
from emgd.apps.editor.pages.parts import PartsPage
from emgd.apps.editor.pages.plugins import plugin_pages
from emgd.apps.editor.pages.practice import PracticePage
from emgd.apps.editor.pages.profiles import ProfilesPage
from emgd.apps.editor.pages.record import RecordPage
from emgd.apps.editor.pages.reports import ReportsPage
from emgd.apps.editor.pages.sensors import SensorsPage
from emgd.apps.editor.pages.sites import SitesPage
from emgd.apps.editor.pages.voices import VoicesPage
from emgd.apps.editor.widgets.basics import Listing, Note, button, check_box, column, label, panel, row
from emgd.apps.editor.widgets.form import commit_typing
from emgd.apps.editor.widgets.screen import Screen, order_tabs
from emgd.apps.editor.wizard.flow import SIDE_WIDTH
from emgd.calibration.gesture_models import trainable
from emgd.i18n import translate as _
from emgd.profile.problems import dotted


class MainScreen(Screen):
    def __init__(
        self,
        session: Session,
        file_actions: FileActions,
        set_up: Callable[[], None],
        calibrate: Callable[[list[str]], None],
        train: Callable[[str], None],
    ) -> None:
        super().__init__(session)
        interpreters = PartsPage(session, "interpreters", _("Interpreters"))
        self.pages: list[Screen] = [
            SitesPage(session, calibrate),
            PairsPage(session, calibrate),
            gestures := GesturesPage(session, train),
            SensorsPage(session),
            interpreters,
            BindingsPage(session),
            PartsPage(session, "outputs", _("Outputs")),
            VoicesPage(session),
            BoardsPage(session),
            *plugin_pages(session),
            PracticePage(session),
            RecordPage(session),
            ReportsPage(session),
            ProfilesPage(session, file_actions, set_up),
        ]
        self._gestures, self._interpreters = self.pages.index(gestures), self.pages.index(interpreters)
        self._opened = session.document
        self._stack = QStackedWidget()
        self.contents = Listing(_("Pages"), self._turn_to)
        self.contents.setObjectName("pages")
        self.contents.setFixedWidth(SIDE_WIDTH)
        self.contents.offer([(page.title, page) for page in self.pages], None)
        for page in self.pages:
            self._stack.addWidget(page)
        for number in range(min(len(self.pages), 10)):
            QShortcut(
                QKeySequence(f"Ctrl+{(number + 1) % 10}"),
                self,
                lambda n=number: self.contents.setCurrentRow(n),
            )
        # Not by itself: a user who came here by muscle could never leave.
        self._hold = check_box(_("Hold emgd off for five minutes"), session.link.hold)
        self._title = label("", "title")
        self._undo = button(_("Undo"), lambda: self.page.history.undo())
        self._redo = button(_("Redo"), lambda: self.page.history.redo())
        self._save = button(_("Save"), file_actions.save, primary=True)
        self._run = button(_("Run this profile"), file_actions.run)
        self.problem = Note()
        self.remove = button(_("Remove that part"), lambda: changes.remove_faulty_part(self.document))
        self._trouble = panel(
            row((self.problem, 1), self.remove, button(_("Edit as text…"), file_actions.edit_text))
        )
        main = column(
            row((self._title, 1), self._hold, self._run, self._undo, self._redo, self._save),
            self._trouble,
            (self._stack, 1),
        )
        main.setContentsMargins(12, 14, 20, 12)
        self.setLayout(row(self.contents, (main, 1)))

    @property
    def page(self) -> Screen:
        return self.pages[self._stack.currentIndex()]

    @property
    def device(self) -> str | None:
        return self.page.device

    def enter(self) -> None:
        self.page.enter()
        self.contents.setFocus()

    def refresh(self) -> None:
        document, has_profile = self.document, self.session.has_profile
        self.contents.setEnabled(has_profile)
        if not has_profile:
            self.contents.setCurrentRow(len(self.pages) - 1)
        if document is not self._opened:
            self._opened, profile = document, document.profile
            if self.page is self.pages[0] and profile.interpreters and not profile.sites:  # it would be empty
                self.contents.setCurrentRow(self._gestures if trainable(profile) else self._interpreters)
        self._title.setText(self.page.title)
        self._enable_undo()
        self._save.setEnabled(has_profile)
        problem, faulty_part = document.parsed.problem, document.parsed.faulty_part
        self._trouble.setVisible(bool(problem) and has_profile)
        self.problem.say(
            problem and _("emgd cannot use this profile yet. {problem:.400}", problem=problem), "problem"
        )
        self.remove.setVisible(bool(faulty_part))
        self.remove.setAccessibleDescription(dotted(faulty_part))
        self.page.refresh()

    def tick(self) -> None:
        self._run.setVisible(self.session.has_profile and not self.session.link.runs(self.document.path))
        self._hold.setVisible(bool(self.session.link.status) or self.session.link.holding)
        self._hold.setChecked(self.session.link.holding)
        self._enable_undo()
        self.page.tick()

    def leave(self) -> None:
        self.page.leave()
        self.session.link.hold(False)

    def _enable_undo(self) -> None:
        self._undo.setEnabled(self.page.history.can_undo)
        self._redo.setEnabled(self.page.history.can_redo)

    def _turn_to(self, page: Screen) -> None:
        commit_typing(self)
        self.page.leave()
        self._stack.setCurrentWidget(page)
        page.enter()
        self.refresh()
        order_tabs(self)
