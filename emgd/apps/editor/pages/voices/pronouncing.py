"""The list of words, such as names, that a voice must be told how to say."""

from dataclasses import replace

from PySide6.QtWidgets import QLineEdit

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.voices.listening import Listening
from emgd.apps.editor.widgets.basics import Listing, button, column, label, row
from emgd.apps.editor.widgets.screen import Screen
from emgd.audio import Passage
from emgd.audio.pronunciations import LONGEST
from emgd.i18n import translate as _


class Pronouncing(Screen):
    def __init__(self, session: Session, listening: Listening) -> None:
        super().__init__(session)
        self.title, self._listening = _("Pronunciations"), listening
        self.word, self.spoken = _line(_("Written as")), _line(_("Said as"))
        self.words = Listing(_("Pronunciations"), self._show)
        self.words.itemActivated.connect(lambda: self._show(self.words.value))
        self.words.itemClicked.connect(lambda: self._show(self.words.value))
        self._remove = button(_("Remove"), self._delete)
        advice = _(
            "If a voice says a name wrongly, spell it here as it sounds: Siobhan as Shivawn, for example. "
            "It is still written as before. Changes are kept at once."
        )
        fields = row(
            *(
                item
                for line in (self.word, self.spoken)
                for item in (label(line.accessibleName(), wrap=False), line)
            ),
            button(_("Test"), self._test),
            button(_("Add"), self._add, primary=True),
        )
        self.setLayout(column(label(advice), fields, (self.words, 1), row(self._remove, None)))

    def refresh(self) -> None:
        pairs = self._listening.speaker.pronunciations.words().items()
        self.words.offer(
            [(f"{word}  →  {spoken}", (word, spoken)) for word, spoken in pairs], self.words.value
        )
        self._remove.setEnabled(bool(pairs))

    def _show(self, pair: tuple[str, str]) -> None:
        self.word.setText(pair[0])
        self.spoken.setText(pair[1])

    def _test(self) -> None:
        utterance = self._listening.speaker.utterance(self.spoken.text() or self.word.text())
        self._listening.play(Passage(replace(utterance, text=self.spoken.text() or utterance.text)))

    def _add(self) -> None:
        self._listening.speaker.pronunciations.set(self.word.text(), self.spoken.text())
        self._show(("", ""))
        self.word.setFocus()
        self.refresh()

    def _delete(self) -> None:
        self._show(pair := self.words.value)  # so that Add brings it back
        self._listening.speaker.pronunciations.remove(pair[0])
        self.refresh()


def _line(name: str) -> QLineEdit:
    line = QLineEdit(maxLength=LONGEST)
    line.setAccessibleName(name)
    return line
