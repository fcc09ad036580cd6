"""How one person sounds: their voices and volume, their recordings, and their pronunciations."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, StringConstraints

from emgd.audio.bank import MessageBank, Recording
from emgd.audio.player import Playable
from emgd.audio.pronunciations import Pronunciations
from emgd.audio.proof import makes_sound
from emgd.audio.voice import (
    SYSTEM,
    Utterance,
    Voice,
    VoiceName,
    able_to_say,
    gives_samples,
    in_order,
    ways_to_say,
)
from emgd.audio.wav import AtVolume
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.base import Finding
from emgd.plugin.settings import Settings, setting
from emgd.system.person import Person
from emgd.system.sound import outputs
from emgd.system.stored import Stored

VOLUMES = (15, 25, 35, 50, 70, 100, 140, 200)
"""Per cent, about 3 dB apart. The lowest can still be heard, so that the user can find the way back."""
_KANA = re.compile("[\u3040-\u30ff\uff66-\uff9f]")
_SENTENCE_END = re.compile(r"(?<=[.!?…])(?=\s)|(?<=[。！？\n])")
_PATIENCE_S = 10
_NAME = r"^(\w[\w +().,'’-]*)?$"

# Names, which no program can take for an option or a path.
Name = Annotated[str, StringConstraints(max_length=80, pattern=_NAME)]
OutputName = Annotated[str, StringConstraints(max_length=200, pattern=r"^[^\x00-\x1f]*$")]


class VoiceSettings(Settings):
    """The editor's page of voices, and `emgd speak`, serve any output whose settings extend these."""

    voice: Name = setting(
        "", 'The voice, by its name. Empty for a downloaded one, or else "system".', hidden=True
    )
    japanese_voice: Name = setting(
        "",
        "The voice for text with kana in it. Empty for the usual one.",
        title="Japanese voice",
        group="Advanced",
    )
    rate: int = setting(
        160, "How fast messages are spoken.", unit="words/min", ge=80, le=450, title="Speed of messages"
    )
    volume: int = setting(
        100, "How loud messages are.", unit="%", ge=VOLUMES[0], le=VOLUMES[-1], title="Volume of messages"
    )
    output: OutputName = setting(
        "", "The loudspeaker for messages. Empty for the usual one.", title="Loudspeaker", hidden=True
    )
    cue_voice: Name = setting(
        "", "The voice of the keyboard's cues. Empty for the system's.", title="Voice for cues", hidden=True
    )
    cue_rate: int = setting(
        220,
        "How fast the keyboard's cues are spoken.",
        unit="words/min",
        ge=80,
        le=450,
        title="Speed of cues",
    )
    cue_volume: int = setting(
        100, "How loud cues are.", unit="%", ge=VOLUMES[0], le=VOLUMES[-1], title="Volume of cues"
    )
    cue_output: OutputName = setting(
        "",
        "The earphone or loudspeaker for cues. Empty for the usual one.",
        title="Earphone for cues",
        hidden=True,
    )

    def utterance(self, text: str, language: str = "") -> Utterance:
        """As the profile alone has it, and at full volume."""
        language = "ja" if _KANA.search(text) else language
        return Utterance(text, self.rate, self.japanese_voice if language == "ja" else self.voice, language)


@dataclass(frozen=True)
class Passage:
    """A part of a message: one recording, or what a voice says between recordings."""

    utterance: Utterance
    recording: Recording | None = None


class _Choices(BaseModel):
    """What the user chose by muscle. Each is (the profile's value then, theirs), and lapses if that changes."""

    version: Literal[1] = 1
    volume: tuple[int, int] | None = None
    voices: dict[str, tuple[str, Name]] = {}
    """By language."""
    unstated: str = ""
    """The language of a text that names none."""


class Speaker:
    """Decides how each text sounds. It reads the person's files afresh, so the editor's changes apply at once.

    `voices` are the classes that `offered("voices")` gives. A fault in a file is given to `tell`, and the
    text is spoken without that file.
    """

    def __init__(
        self, settings: VoiceSettings, person: Person, voices: Mapping[str, Any], tell: Callable[[str], None]
    ) -> None:
        self.settings, self._tell = settings, tell
        self.bank, self.pronunciations = MessageBank(person), Pronunciations(person)
        self.voices: dict[str, Voice] = {}
        for name, factory in voices.items():
            with suppress(Exception):  # one voice's fault must not silence the others
                self.voices[name] = factory()
        self._file = Stored(_Choices, person.folder("speech") / "choices.json")
        self._unsaved: _Choices | None = None
        self._names: list[VoiceName] = []

    def names(self) -> list[VoiceName]:
        """Every voice that can be chosen, the system's last. It may take seconds."""
        names = []
        for voice in sorted(self.voices.values(), key=lambda voice: voice.system):
            if voice.system:
                names.append(VoiceName(SYSTEM, _("The computer's usual voice")))
            with suppress(Exception):
                names += [
                    each for each in voice.names() if re.match(_NAME, each.name) and len(each.name) <= 80
                ]
        self._names = list({each.name: each for each in names}.values())
        return self._names

    def has_voice(self, name: str) -> bool:
        """Whether a voice of this name is installed. It may take seconds."""
        if self._is_model(Utterance("", voice=name)):
            return True
        known = {word.casefold() for each in self.names() for word in (each.name, each.language)}
        return name.casefold().partition("+")[0] in known  # espeak-ng takes a language, and a variant after +

    def message(self, text: str, language: str = "") -> list[Passage]:
        """The whole text if it was recorded, and otherwise each sentence that was, with the rest between."""
        parts: list[tuple[str, Recording | None]] = []
        for sentence in [text] if self.bank.find(text) else _SENTENCE_END.split(text):
            recording = self.bank.find(sentence)
            if not recording and parts and not parts[-1][1]:
                sentence = parts.pop()[0] + sentence
            parts.append((sentence, recording))
        return [
            Passage(self.utterance(part.strip(), language), found) for part, found in parts if part.strip()
        ]

    def sound(self, path: Path, text: str, language: str = "") -> Passage:
        """A sound file. The text is spoken if it cannot be played."""
        return Passage(self.utterance(text, language), Recording(path, text, 1))

    def utterance(self, text: str, language: str = "") -> Utterance:
        """For a listener, with the voice and volume that the user last chose."""
        usual, choices = self.settings.utterance(text, language), self._choices()
        was, voice = choices.voices.get(usual.language or choices.unstated, (None, ""))
        voice = voice if was == usual.voice else self._if_it_speaks(usual.voice, usual.language)
        chosen = choices.volume[1] if choices.volume and choices.volume[0] == self.settings.volume else None
        volume = min(max(chosen, VOLUMES[0]), VOLUMES[-1]) if chosen else self.settings.volume
        return replace(usual, text=self._pronounced(text), voice=voice, volume=volume)

    def cue(self, text: str, language: str = "") -> Passage:
        """For the user alone. Unless the profile says otherwise, it is never in a model's voice."""
        settings = self.settings
        usual = settings.utterance(text, language)
        voice = settings.cue_voice or (SYSTEM if usual.voice and self._is_model(usual) else usual.voice)
        voice = self._if_it_speaks(voice, usual.language) or SYSTEM
        return Passage(
            Utterance(self._pronounced(text), settings.cue_rate, voice, usual.language, settings.cue_volume)
        )

    def ways(self, passage: Passage, *, aimed: bool = False) -> tuple[list[Playable], float]:
        """For `Player.play`: the ways, and the seconds after which one has hung."""
        utterance, recording = passage.utterance, passage.recording
        ways = ways_to_say(utterance, self.voices.values(), aimed=aimed)
        seconds = len(utterance.text) * 60 / utterance.rate  # enough for every character to be a word
        if recording:
            try:
                seconds = max(seconds, recording.seconds())
                ways.insert(0, lambda: AtVolume(recording.samples(), utterance.volume))
            except (EmgdError, OSError):  # its name is the user's words, which must not reach the log
                self._tell(
                    _("A recording cannot be played. Import the backup on the editor's page of voices.")
                )
        return ways, _PATIENCE_S + seconds

    def prepare(self, language: str = "") -> None:
        """Let the voices load, so that the first message does not wait for that."""
        for utterance in (self.cue("", language).utterance, self.utterance("", language)):
            for voice, each in in_order(utterance, self.voices.values())[:1]:
                with suppress(Exception):
                    voice.prepare(each)

    def step_volume(self, step: int) -> int:
        """Go one step up or down, and remember it. It gives the new volume."""
        now = self.utterance("").volume
        further = [volume for volume in VOLUMES if (volume - now) * step > 0]
        volume = min(further, key=lambda each: abs(each - now), default=now)
        self._save(self._choices().model_copy(update={"volume": (self.settings.volume, volume)}))
        return volume

    def step_voice(self, step: int, language: str = "") -> None:
        """Go round those of the last `names` that speak this language, and remember it."""
        known = {each.name: each.language for each in self._names}

        def current(language: str) -> str:
            now = self.utterance("", language)
            models = (name for name in known if self._is_model(now) and known[name] == (language or "en"))
            return now.voice or next(models, SYSTEM)

        unstated = known.get(current("")) or self._choices().unstated or "en"
        language = language or unstated
        if names := [name for name in known if known[name] in ("", language)]:
            now, choices = current(language), self._choices()
            name = names[(names.index(now) + step) % len(names) if now in names else 0]
            voices = choices.voices | {language: (self.settings.utterance("", language).voice, name)}
            self._save(choices.model_copy(update={"voices": voices, "unstated": unstated}))

    def has_choices(self) -> bool:
        """Whether the user has chosen a voice or a volume by muscle."""
        return self._choices() != _Choices()

    def forget_choices(self) -> None:
        """Go back to the profile's voice and volume."""
        if self.has_choices():
            self._save(_Choices())

    def check(self) -> list[Finding]:
        """For the doctor. It may take seconds."""
        settings, findings = self.settings, [self._check_voices()]
        for voice in self.voices.values():
            if obstacle := voice.obstacle():
                findings.append(Finding.of(_("voices"), "warning", obstacle))
        in_editor = _("Download it, or choose another, on the editor's page of voices.")
        wanted = dict.fromkeys(filter(None, (settings.voice, settings.japanese_voice, settings.cue_voice)))
        for name in wanted:
            if not self.has_voice(name):
                findings.append(
                    Finding(_("voices"), "warning", _("there is no voice '{name}'", name=name), in_editor)
                )
        for name in dict.fromkeys(filter(None, (settings.output, settings.cue_output))):
            if name not in outputs():
                detail = _("'{name}' is not connected, so the usual output stands in", name=name)
                findings.append(
                    Finding(_("sound output"), "warning", detail, _("Connect it, or choose another."))
                )
        try:
            self.pronunciations.words()
            if count := self.bank.without_backup():
                detail = _("without a backup: {count}", count=count)
                findings.append(
                    Finding(
                        _("voice recordings"),
                        "warning",
                        detail,
                        _("Press Back up on the editor's page of voices."),
                    )
                )
        except (EmgdError, OSError) as error:
            findings.append(Finding.of(_("voices"), "warning", error))
        return findings

    def close(self) -> None:
        """End the voices' helpers."""
        for voice in self.voices.values():
            with suppress(Exception):
                voice.close()

    def _check_voices(self) -> Finding:
        """Each voice in the order in which a message would try them. A number reads in any language."""
        names, silent = {voice: name for name, voice in self.voices.items()}, list[str]()
        for voice, utterance in in_order(self.utterance("1 2 3"), self.voices.values()):
            if not gives_samples(voice) or makes_sound(voice, utterance):
                detail = _("speaks through {voice}", voice=names[voice])
                if not gives_samples(voice):
                    detail = _("{detail}, which cannot be checked without listening", detail=detail)
                if mute := ", ".join(name for name in dict.fromkeys(silent) if name != names[voice]):
                    detail = _("{detail}, since {mute} makes no sound", detail=detail, mute=mute)
                    return Finding(_("speech"), "warning", detail, _("Install that voice again."))
                return Finding(_("speech"), "ok", detail)
            silent.append(names[voice])
        detail = _("no voice makes any sound") if silent else _("there is no program to speak with")
        return Finding(_("speech"), "problem", detail, _("Install a voice (on Linux, espeak-ng)."))

    def _is_model(self, utterance: Utterance) -> bool:
        return bool(able_to_say(utterance, (voice for voice in self.voices.values() if not voice.system)))

    def _if_it_speaks(self, voice: str, language: str) -> str:
        """The profile's voice is for one language. After a change of language, the usual voice takes over."""
        foreign = language and any(n.name == voice and n.language not in ("", language) for n in self._names)
        return "" if foreign else voice

    def _pronounced(self, text: str) -> str:
        try:
            return self.pronunciations.apply(text)
        except (EmgdError, OSError) as error:
            self._tell(str(error))
            return text

    def _choices(self) -> _Choices:
        with suppress(EmgdError, OSError):  # `_save` tells of it
            return self._unsaved or self._file.read()
        return _Choices()

    def _save(self, choices: _Choices) -> None:
        try:
            self._file.change(lambda stored: vars(stored).update(choices))
            self._unsaved = None
        except EmgdError as error:  # a full disk must not fix the volume
            self._unsaved = choices
            self._tell(str(error))
