"""Downloading natural voices and other models, or taking them from a folder."""

import threading
from concurrent.futures import CancelledError, Future
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QProgressBar

from emgd import models
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.voices.listening import Listening
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Listing, Note, button, column, label, panel, row
from emgd.apps.editor.widgets.screen import Screen, in_background
from emgd.audio import Passage
from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.models.model import in_folder
from emgd.models.store import catalogue

# What a voice says in its test is in its own language, whatever the editor's is.
_GREETINGS = {
    "de": "Hallo. So werde ich klingen.",
    "es": "Hola. Así es como voy a sonar.",
    "fr": "Bonjour. Voici ma voix.",
    "ja": "こんにちは。",
}


def greeting_in(language: str) -> str:
    return _GREETINGS.get(language, "Hello. This is how I will sound.")


class Downloads(Screen):
    def __init__(self, session: Session, listening: Listening) -> None:
        super().__init__(session)
        self.title, self._listening = _("Downloads"), listening
        self._work: Future[None] | None = None
        self._cancelled, self._done = threading.Event(), 0.0
        self.models = Listing(_("Voices and other downloads"), lambda model: self._describe())
        self._about, self.result = label(), Note()
        self._get = button(_("Download"), lambda: self._install([self.models.value], None), primary=True)
        self._test = button(_("Test"), self._try)
        self._use = button(_("Use this voice"), self._choose)
        self._remove = button(_("Remove"), self._delete)
        self._from_folder = button(_("Take from a folder…"), self._take)
        self._bar = QProgressBar()
        self._bar.setAccessibleName(_("Progress"))
        self._busy = panel(row((self._bar, 1), button(_("Cancel"), self._cancelled.set)))
        advice = _(
            "A natural voice is downloaded once, and then works without the internet. "
            "Nothing that the user says leaves this computer."
        )
        buttons = row(self._get, self._test, self._use, self._remove, None, self._from_folder)
        self.setLayout(column(label(advice), (self.models, 1), self._about, buttons, self._busy, self.result))

    def refresh(self) -> None:
        offered = catalogue(self.session.registry.offers("models")).values()
        items = [(_line(model), model) for model in sorted(offered, key=lambda model: model.kind != "voice")]
        self.models.offer(items, self.models.value)
        self._describe()

    def tick(self) -> None:
        self._bar.setValue(round(100 * self._done))
        if self._work and self._work.done():
            error, self._work = self._work.exception(), None
            obstacles = (voice.obstacle() for voice in self._listening.speaker.voices.values())
            if isinstance(error, CancelledError):
                self.result.say(_("Cancelled. Nothing was installed."))
            elif error:
                self.result.say(describe(error), "problem")
            elif obstacle := next(filter(None, obstacles), None):
                self.result.say(_("It is installed, but {obstacle}", obstacle=obstacle), "warning")
            else:
                self.result.say(_("It is installed."), "good")
            self.refresh()

    def _describe(self) -> None:
        model, idle = self.models.value, not self._work
        has = bool(model and models.installed(model.name))
        about = model and _("{name}. Licence: {licence}", name=model.name, licence=_(model.licence))
        self._about.setText(about or "")
        self._get.setEnabled(bool(model) and idle and not has)
        self._remove.setEnabled(has and idle)
        self._from_folder.setEnabled(idle)
        for each in (self._test, self._use):
            each.setEnabled(has and model.kind == "voice")
        self._busy.setVisible(not idle)

    def _install(self, wanted: list[models.Model], source: Path | None) -> None:
        def progress(done: int, total: int) -> None:
            self._done = done / total
            if self._cancelled.is_set():
                raise CancelledError

        def work() -> None:
            for model in wanted:
                models.install(model, source, progress)

        self._cancelled.clear()
        self._done = 0.0
        self._work = in_background(work)
        names = ", ".join(model.name for model in wanted)
        self.result.say(_("Installing {names}. Keep the editor open until it is done.", names=names))
        self._describe()

    def _take(self) -> None:
        if folder := dialogs.folder_to_use(self, _("Choose the folder that holds the voice")):
            if not (found := in_folder(folder, self.session.registry.offers("models"))):
                remedy = _("a Piper voice is two files, whose names end in .onnx and .onnx.json")
                raise EmgdError(_("there is no voice here"), remedy=remedy, place=folder)
            there = ", ".join(filter(models.installed, found))
            if (
                not there
                or dialogs.choose(self, _("{names}: installed already.", names=there), _("Replace it")) == 0
            ):
                self._install(list(found.values()), folder)

    def _try(self) -> None:
        model, speaker = self.models.value, self._listening.speaker
        for obstacle in filter(None, (voice.obstacle() for voice in speaker.voices.values())):
            if not speaker.has_voice(model.name):
                raise obstacle
        greeting = speaker.utterance(greeting_in(model.language))
        self._listening.play(Passage(replace(greeting, voice=model.name)))

    def _choose(self) -> None:
        self._listening.set("voice", self.models.value.name)
        self.result.say(_("Messages will be spoken in this voice once you press Save."), "good")

    def _delete(self) -> None:
        model = self.models.value
        question = _("Remove {name} from this computer, for everyone who uses it?", name=model.name)
        if not any(file.url for file in model.files):
            question += " " + _("emgd cannot download it again, so keep your own copy.")
        if dialogs.confirm(self, question, _("Keep it"), _("Remove")):
            self._listening.close()
            models.remove(model.name)
            self.result.say(None)
            self.refresh()


def _line(model: models.Model) -> str:
    title = _(model.title) if any(file.url for file in model.files) else f"{_(model.title)}: {model.name}"
    line = _("{title} ({size:.0f} MB)", title=title, size=model.size / 1e6)
    return _("{model} – installed", model=line) if models.installed(model.name) else line
