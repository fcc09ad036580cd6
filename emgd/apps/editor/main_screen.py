"""One client's pages, with the list that chooses among them and the buttons that they share."""

from contextlib import suppress
from functools import partial

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QStackedWidget

from emgd.apps.editor.file_actions import FileActions
from emgd.apps.editor.model import changes, clients, wording
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.catalog import headings, make_pages
from emgd.apps.editor.pages.plugins import PluginPage
from emgd.apps.editor.widgets.basics import Note, button, column, label, panel, row, side_panel
from emgd.apps.editor.widgets.form import commit_typing
from emgd.apps.editor.widgets.screen import Screen, order_tabs
from emgd.apps.editor.widgets.sidebar import Sidebar
from emgd.errors import EmgdError
from emgd.i18n import translate as _


class MainScreen(Screen):
    def __init__(self, session: Session, file_actions: FileActions) -> None:
        super().__init__(session)
        self.pages = make_pages(session)
        session.page_for = self._page_for
        self._opened: object = None
        self._stack = QStackedWidget()
        self.contents = Sidebar(headings(), self._turn_to)
        for page in self.pages:
            self._stack.addWidget(page)
        for number in range(10):
            QShortcut(QKeySequence(f"Ctrl+{(number + 1) % 10}"), self, partial(self._turn_to_number, number))
        self._title, self._about = label("", "title"), label("", "about")
        self._undo = button(_("Undo"), lambda: self.page.history.undo())
        self._redo = button(_("Redo"), lambda: self.page.history.redo())
        self._save = button(_("Save"), file_actions.save, primary=True)
        self._run = button(_("Run this profile instead"), file_actions.run)
        self.problem = Note()
        self.remove = button(_("Remove that part"), lambda: changes.remove_faulty_part(self.document))
        self._trouble = panel(
            row((self.problem, 1), self.remove, button(_("Edit as text…"), file_actions.edit_text))
        )
        names = column(self._title, self._about)
        names.setSpacing(0)
        main = column(
            row((names, 1), self._run, self._undo, self._redo, self._save),
            self._trouble,
            (self._stack, 1),
        )
        main.setContentsMargins(12, 10, 20, 10)
        self._client, back = (
            label("", "heading"),
            button(_("‹  All clients"), lambda: self.shell.show_clients()),
        )
        self._client.setStyleSheet("font-size: 13pt; margin: 0 8px")
        back.setFlat(True)
        top = column(back, self._client)
        top.setContentsMargins(4, 6, 8, 0)
        top.setSpacing(2)
        self.setLayout(row(side_panel(top, (self.contents, 1)), (main, 1)))

    @property
    def page(self) -> Screen:
        return self.pages[self._stack.currentIndex()]

    @property
    def device(self) -> str | None:
        return self.page.device

    def turn_to(self, title: str) -> None:
        """Nothing happens if no such page applies."""
        self.refresh()
        if page := next((page for page in self.contents.pages if page.title == title), None):
            self._turn_to(page)

    def enter(self) -> None:
        self.page.enter()
        self.contents.setFocus()

    def refresh(self) -> None:
        document, has_profile = self.document, self.session.has_profile
        shown = [page for page in self.pages if page.applies() and (has_profile or page.group == "client")]
        first, self._opened = self._opened is None, document
        if self.page not in shown or (first and has_profile):
            self._show(next((page for page in shown if page.group != "client"), shown[0]))
        self.contents.offer(shown, self.page)
        with suppress(EmgdError):  # the banner says what is wrong with it
            self.session.client = self.session.person
        person = self.session.client
        self._client.setText(clients.title(person) if person.name else document.path.stem)
        self._title.setText(self.page.title)
        self._about.setText(self.page.about)
        self._enable_buttons()
        problem, faulty_part = wording.problem_of(document), document.parsed.faulty_part
        self._trouble.setVisible(bool(problem) and has_profile)
        self.problem.say(
            problem and _("emgd cannot use this profile yet. {problem:.400}", problem=problem), "problem"
        )
        self.remove.setVisible(bool(faulty_part))
        self.remove.setAccessibleDescription(wording.place_title(document, faulty_part))
        self.page.refresh()

    def tick(self) -> None:
        link = self.session.link
        self._run.setVisible(
            bool(link.status and link.status["profile"]) and not link.runs(self.document.path)
        )
        self._enable_buttons()
        self.page.tick()

    def leave(self) -> None:
        self.page.leave()
        self.session.link.hold(False)

    def wizard_pages(self) -> list[PluginPage]:
        """Those on which something is trained or calibrated."""
        pages = (page for page in self.pages if isinstance(page, PluginPage))
        return [page for page in pages if page.page.wizard and page.applies()]

    def _page_for(self, interpreter: str) -> str:
        """One from its own package comes first."""
        if not (part := self.document.profile.interpreters.get(interpreter)):
            return ""
        package = part.factory.__module__.partition(".")[0]
        pages = sorted(self.wizard_pages(), key=lambda each: not each.page.__module__.startswith(package))
        return pages[0].title if pages else ""

    def _enable_buttons(self) -> None:
        self._undo.setEnabled(self.page.history.can_undo)
        self._redo.setEnabled(self.page.history.can_redo)
        self._save.setEnabled(self.session.has_profile)

    def _turn_to_number(self, number: int) -> None:
        for page in self.contents.pages[number : number + 1]:
            self._turn_to(page)

    def _turn_to(self, page: Screen) -> None:
        commit_typing(self)
        self._show(page)
        self.refresh()
        order_tabs(self)

    def _show(self, page: Screen) -> None:
        self.leave()
        self._stack.setCurrentWidget(page)
        page.enter()
