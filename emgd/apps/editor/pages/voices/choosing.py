"""Which voice speaks messages and which the cues, how, and where."""

from concurrent.futures import Future
from contextlib import suppress
from functools import partial

from PySide6.QtWidgets import QBoxLayout, QLineEdit, QWidget

from emgd.apps.editor.model import templates
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.voices.downloads import greeting_in
from emgd.apps.editor.pages.voices.listening import Listening
from emgd.apps.editor.widgets.basics import Choice, Note, button, column, label, panel, row, scrolling
from emgd.apps.editor.widgets.form import LABEL_WIDTH
from emgd.apps.editor.widgets.screen import Screen, in_background
from emgd.audio import Passage, VoiceName, outputs
from emgd.audio.speaker import VOLUMES
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.models import installed_models

RATES = (80, 100, 120, 140, 160, 180, 200, 220, 260, 300, 350, 400, 450)


class Choosing(Screen):
    def __init__(self, session: Session, listening: Listening) -> None:
        super().__init__(session)
        self.title, self._listening = _("Voice and sound"), listening
        self._looking: Future[tuple[list[VoiceName], dict[str, str]]] | None = None
        self._names: list[VoiceName] = []
        self._outputs: dict[str, str] = {}
        names = {
            "voice": _("Voice for messages"),
            "output": _("Loudspeaker for messages"),
            "rate": _("Speed of messages"),
            "volume": _("Volume of messages"),
            "cue_voice": _("Voice for cues"),
            "cue_output": _("Earphone for cues"),
            "cue_rate": _("Speed of cues"),
            "cue_volume": _("Volume of cues"),
        }
        self._choices = {key: Choice(name, partial(self._set, key)) for key, name in names.items()}
        self.text = QLineEdit()
        self.text.setAccessibleName(_("Words to test with"))
        self._note = Note()
        self._own = panel(
            row(
                (label(_("The user has changed the voice or the volume on the keyboard.")), 1),
                button(_("Go back to these"), self._forget),
            )
        )
        whole = column(
            self._note,
            label(_("Messages, which everyone hears"), "heading"),
            *self._rows(""),
            self._own,
            _labelled(_("Try it"), (self.text, 1), button(_("Test"), self._test, primary=True)),
            label(),
            label(_("Cues, which only the user needs to hear"), "heading"),
            label(_("For someone who cannot see the screen, the keyboard can read out its keys and words.")),
            *self._rows("cue_"),
            _labelled(_("Try it"), button(_("Test a cue"), self._test_cue), None),
            None,
        )
        (limited := panel(whole)).setMaximumWidth(720)
        self.setLayout(column(scrolling(column(limited))))

    def enter(self) -> None:
        with suppress(EmgdError):  # `refresh` tells of it
            speaker = self._listening.speaker
            self._looking = in_background(lambda: (speaker.names(), outputs()))

    def tick(self) -> None:
        if self._looking and self._looking.done():
            looked, self._looking = self._looking, None
            if not looked.exception():
                self._names, self._outputs = looked.result()
                self.refresh()

    def refresh(self) -> None:
        if not self.text.isModified():
            self.text.setText(greeting_in(templates.language_of(self.document)))
        speaker, written = self._listening.speaker, self.session.registry.offers("languages")
        names = sorted(self._names, key=lambda each: each.language not in ("", *written))
        voices = {each.name: each.title for each in names}
        loudspeakers = {"": _("The computer's usual one"), **self._outputs}
        offers: dict[str, dict[str, str]] = {
            "voice": {"": _("The first natural voice that was downloaded, or else the computer's"), **voices},
            "cue_voice": {"": _("The computer's voice, which is the quickest"), **voices},
            "output": loudspeakers,
            "cue_output": loudspeakers,
        }
        for key, choice in self._choices.items():
            value = getattr(speaker.settings, key)
            if key in offers:
                missing = value if self._looking else _("{name} (not found on this computer)", name=value)
                items = offers[key] | {value: offers[key].get(value, missing)}
                choice.offer([(text, name) for name, text in items.items()], value)
            elif key.endswith("rate"):
                choice.offer(
                    [(_("{rate} words a minute", rate=n), n) for n in sorted({*RATES, value})], value
                )
            else:
                choice.offer([(f"{n}%", n) for n in sorted({*VOLUMES, value})], value)
        self._own.setVisible(speaker.has_choices())
        obstacles = [str(each) for each in (voice.obstacle() for voice in speaker.voices.values()) if each]
        self._note.say("\n".join(obstacles), "warning")

    def _rows(self, prefix: str) -> list[QBoxLayout]:
        voice, output, rate, volume = (
            self._choices[prefix + key] for key in ("voice", "output", "rate", "volume")
        )
        return [
            _labelled(_("Voice"), (voice, 1)),
            _labelled(_("Sounds from"), (output, 1)),
            _labelled(_("Speed"), (rate, 1), label(_("Volume"), wrap=False), (volume, 1)),
        ]

    def _set(self, key: str, value: object) -> None:
        self._listening.set(key, value or None)
        self.refresh()

    def _forget(self) -> None:
        self._listening.speaker.forget_choices()
        self.refresh()

    def _test(self) -> None:
        """With a layout of the client's own, it goes by the voices that were downloaded."""
        speaker, language = self._listening.speaker, templates.language_of(self.document)
        downloaded = [model.language for model in installed_models().values() if model.kind == "voice"]
        if not language and downloaded and "en" not in downloaded and not speaker.settings.voice:
            language = downloaded[0]
        self._listening.play(Passage(speaker.utterance(self.text.text(), language)))

    def _test_cue(self) -> None:
        speaker, language = self._listening.speaker, templates.language_of(self.document)
        self._listening.play(speaker.cue(self.text.text(), language), speaker.settings.cue_output)


def _labelled(text: str, *items: QWidget | tuple[QWidget, int] | None) -> QBoxLayout:
    (title := label(text)).setFixedWidth(LABEL_WIDTH)
    return row(title, *items)
