"""Message banking: recording, importing and backing up phrases in the person's own voice."""

from collections.abc import Callable
from concurrent.futures import Future

from PySide6.QtWidgets import QLineEdit, QProgressBar

from emgd.apps.editor.model.quality import Verdict
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.voices.listening import Listening
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Listing, Note, button, caption, column, label, row
from emgd.apps.editor.widgets.screen import Screen, in_background
from emgd.audio import Audio, Passage
from emgd.audio.bank import MessageBank, Recording, file_stem
from emgd.audio.microphone import Microphone, peak_of
from emgd.errors import EmgdError, describe
from emgd.i18n import plural
from emgd.i18n import translate as _

QUIET, CLIPPED = 0.05, 0.99
MOST_REFUSALS_SHOWN = 4


class Recordings(Screen):
    def __init__(self, session: Session, listening: Listening) -> None:
        super().__init__(session)
        self.title, self._listening = _("Own recordings"), listening
        self._taking: tuple[Microphone, MessageBank, str] | None = None
        self._work: Future[Verdict] | None = None
        self.words = QLineEdit()
        self.words.setAccessibleName(_("Words to record"))
        self.words.setPlaceholderText(_("Write the words here, press Record, and say them"))
        self.words.textChanged.connect(lambda: self._enable())
        self._record = button(_("Record"), self._start_or_stop, primary=True)
        self._level = QProgressBar(textVisible=False)
        self._level.setAccessibleName(_("Microphone level"))
        self._level.setFixedWidth(120)
        self._whose = label("", "heading")
        self.recordings = Listing(_("Recordings"), lambda recording: self._enable())
        self._backup, self.result = Note(), Note()
        self._for_one = [
            button(_("Play"), lambda: self._play(self.recordings.value)),
            button(_("Change the words…"), self._rename),
            button(_("Remove"), self._remove),
        ]
        self._import = button(_("Import a folder…"), self._import_folder)
        self._back_up = button(_("Back up…"), self._make_backup)
        advice = _(
            "Record phrases in the person's own voice while they can speak. Whenever they later say the same "
            "words with emgd, the recording plays. Recording again never replaces an earlier take."
        )
        self.setLayout(
            column(
                self._whose,
                label(advice),
                row((self.words, 1), self._level, self._record),
                (self.recordings, 1),
                row(*self._for_one, None, self._import, self._back_up),
                self.result,
                self._backup,
            )
        )

    @property
    def _bank(self) -> MessageBank:
        return self._listening.speaker.bank

    def refresh(self, chosen: Recording | None = None) -> None:
        bank, name = self._bank, self._listening.person.name
        whose = (
            _("The recordings of {name}", name=name) if name else _("The recordings of this computer's owner")
        )
        self._whose.setText(whose)
        items = [
            (
                each.words if plays else _("{words} (earlier take {take})", words=each.words, take=each.take),
                each,
            )
            for each, plays in bank.listed()
        ]
        self.recordings.offer(items, chosen or self.recordings.value)
        self._enable()
        count = bank.without_backup()
        warning = plural(
            "{count} recording has no backup. Press Back up, and choose another disk or a USB stick.",
            "{count} recordings have no backup. Press Back up, and choose another disk or a USB stick.",
            count,
        )
        self._backup.say(warning if count else None, "warning")

    def tick(self) -> None:
        if self._taking:
            self._level.setValue(round(100 * self._taking[0].level() ** 0.5))
            if not self._taking[0].recording():
                self._stop()
        if self._work and self._work.done():
            work, self._work = self._work, None
            self.result.give(
                Verdict("problem", describe(error)) if (error := work.exception()) else work.result()
            )
            self.refresh()

    def leave(self) -> None:
        dialogs.attempt(self, self._stop)

    def _enable(self) -> None:
        idle, any_there = not (self._work or self._taking), bool(self.recordings.value)
        self._record.setEnabled(bool(self._taking or (idle and self.words.text().strip())))
        self.words.setReadOnly(bool(self._taking))
        self._level.setVisible(bool(self._taking))
        self._import.setEnabled(idle)
        for each in (*self._for_one, self._back_up):
            each.setEnabled(idle and any_there)

    def _start_or_stop(self) -> None:
        if self._taking:
            if recording := self._stop():
                self._play(recording)
            return
        file_stem(words := self.words.text())  # words that cannot be kept are refused before the effort
        self._listening.stop()
        self._taking = Microphone(), self._bank, words
        caption(self._record, _("Stop"))
        self.result.say(_("Recording. Say the words, and then press Stop."))
        self._enable()

    def _stop(self) -> Recording | None:
        if not self._taking:
            return None
        (microphone, bank, words), self._taking, recording = self._taking, None, None
        caption(self._record, _("Record"))
        self._level.reset()
        try:
            recording = self._keep(bank, words, sound := microphone.stop())
        except EmgdError as error:
            self.result.say(describe(error), "problem")
        else:
            self.result.give(_judged(sound))
            self.words.selectAll()
            self.words.setFocus()
        self.refresh(recording)
        return recording

    def _keep(self, bank: MessageBank, words: str, sound: Audio) -> Recording:
        """The person may be unable to say it again, so it is held while someone makes room on the disk."""
        while True:
            try:
                return bank.add(words, sound)
            except EmgdError as error:
                if dialogs.choose(self, describe(error), _("Try again")) is None:
                    raise

    def _play(self, recording: Recording) -> None:
        utterance = self._listening.speaker.utterance(recording.words)
        self._listening.play(Passage(utterance, recording))

    def _rename(self) -> None:
        recording = self.recordings.value
        question = _("What does it say? If several takes have these words, this one will be played.")
        dialogs.ask_name(
            self, question, recording.words, lambda words: self.refresh(self._bank.rename(recording, words))
        )

    def _remove(self) -> None:
        folder = self._bank.remove(self.recordings.value)
        self.result.say(_("It will not be played any more. To bring it back, import {folder}", folder=folder))
        self.refresh()

    def _import_folder(self) -> None:
        if not (
            folder := dialogs.folder_to_use(
                self, _("Choose a folder of sound files, each named by its words")
            )
        ):
            return
        bank = self._bank

        def work() -> Verdict:
            done = bank.import_folder(folder)
            counts = _(
                "Added: {added}. Here already: {known}. Not imported: {refused}.",
                added=len(done.added),
                known=done.known,
                refused=len(done.refused),
            )
            lines = [counts, *map(str, done.refused[:MOST_REFUSALS_SHOWN])]
            return Verdict("warning" if done.refused else "good", "\n".join(lines))

        self._begin(work)

    def _make_backup(self) -> None:
        if folder := dialogs.folder_to_use(self, _("Choose where to keep the backup")):
            bank = self._bank
            self._begin(
                lambda: Verdict(
                    "good",
                    _("Saved in {folder}. To restore it, import that folder.", folder=bank.back_up(folder)),
                )
            )

    def _begin(self, work: Callable[[], Verdict]) -> None:
        self._work = in_background(work)
        self.result.say(_("Copying… Keep the editor open until it is done."))
        self._enable()


def _judged(sound: Audio) -> Verdict:
    if (peak := peak_of(sound)) < QUIET:
        return Verdict(
            "warning", _("Saved, but it is very quiet. Move the microphone nearer, and record it again.")
        )
    if peak > CLIPPED:
        return Verdict(
            "warning", _("Saved, but it is too loud. Move the microphone away, and record it again.")
        )
    return Verdict("good", _("Saved. Write the next words, or press Record for another take."))
