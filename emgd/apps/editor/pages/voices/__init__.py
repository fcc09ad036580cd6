"""The page of voices: choosing and downloading them, the person's own recordings, and pronunciations."""

from PySide6.QtWidgets import QStackedWidget

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.voices.choosing import Choosing
from emgd.apps.editor.pages.voices.downloads import Downloads
from emgd.apps.editor.pages.voices.listening import Listening
from emgd.apps.editor.pages.voices.pronouncing import Pronouncing
from emgd.apps.editor.pages.voices.recordings import Recordings
from emgd.apps.editor.widgets.basics import Listing, Note, column, panel, row
from emgd.apps.editor.widgets.form import commit_typing
from emgd.apps.editor.widgets.screen import Screen, order_tabs
from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _


class VoicesPage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group, self.order = _("Voices"), "control", 20
        self.about = _("Choose how the client sounds, and keep recordings of their own voice.")
        self._trouble = Note()
        self._listening = listening = Listening(session, lambda text: self._trouble.say(text, "problem"))
        kinds = (Choosing, Downloads, Recordings, Pronouncing)
        self._sections: list[Screen] = [kind(session, listening) for kind in kinds]
        self._stack = QStackedWidget()
        for section in self._sections:
            self._stack.addWidget(section)
        self.contents = Listing(_("About voices"), self._turn_to)
        self.contents.offer([(section.title, section) for section in self._sections], None)
        layout = row(panel(column(self.contents), 180), (column(self._trouble, (self._stack, 1)), 1))
        layout.setSpacing(20)
        self.setLayout(layout)

    @property
    def section(self) -> Screen:
        return self._sections[self._stack.currentIndex()]

    def applies(self) -> bool:
        return bool(self._listening.table)

    def enter(self) -> None:
        self._trouble.say(None)
        self.section.enter()

    def refresh(self) -> None:
        try:
            self.section.refresh()
        except (EmgdError, OSError) as error:
            self._trouble.say(describe(error), "problem")

    def tick(self) -> None:
        self._listening.tick()
        self.section.tick()

    def leave(self) -> None:
        self.section.leave()
        self._listening.close()

    def _turn_to(self, section: Screen) -> None:
        commit_typing(self)
        self.section.leave()
        self._listening.stop()
        self._stack.setCurrentWidget(section)
        self.enter()
        self.refresh()
        order_tabs(self)
