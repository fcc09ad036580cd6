"""Each system's programs for speaking. Text only ever goes to standard input."""

import json
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from emgd import offered
from emgd import translate as _
from emgd.audio import Audio, Program, Utterance, Voice, VoiceName, espeak_program
from emgd.models import Helper
from emgd_system_voices.sapi import SAMPLE_RATE

USUAL_RATE = 175
"""Words a minute, for the programs that take a rate relative to their own."""

# Control characters and [[ start commands in espeak-ng and say, and !-! does in spd-say.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_MARKUP = re.compile(r"\[(?=\W*\[)|!(?=-!)")

_KANJI = re.compile("[\u4e00-\u9fff]")
_LISTING_S = 15
_MACOS_VOICES = {"ja": "Kyoko", "de": "Anna", "es": "Paulina", "fr": "Thomas"}

_SAPI = "emgd_system_voices.sapi"
_SPEAKING_S, _CHARACTER_S = 10, 0.02


class SystemVoice(Voice):
    system = True
    executable: ClassVar[str]

    def can_say(self, utterance: Utterance) -> bool:
        """Only trying tells whether the program has the chosen voice."""
        return bool(shutil.which(self.executable))


class Espeak(SystemVoice):
    """eSpeak NG."""

    executable = "espeak-ng"

    def program(self, utterance: Utterance) -> Program | None:
        return self._program(utterance)

    def _program(self, utterance: Utterance, *more: str) -> Program:
        voice, text = utterance.voice or utterance.language, _plain(utterance)
        options = ["-v", voice] if voice else []
        if utterance.volume != 100:
            options += ["-a", str(utterance.volume)]
        if utterance.language and (len(text.strip()) > 2 or _KANJI.search(text)):  # not a letter's cue
            with suppress(Exception):  # without the language's plugin, it still reads the kana
                text = _language(utterance.language).spoken(text) + "\n"
        if not any(map(str.isalnum, text)):
            options.append("--punct")  # or the cue for a full stop would be silence
        return Program((_espeak(), "--stdin", "-b", "1", "-s", str(utterance.rate), *options, *more), text)

    def synthesize(self, utterance: Utterance) -> Iterable[Audio]:
        return self._program(utterance, "--stdout").samples()

    def names(self) -> Iterator[VoiceName]:
        listed = Program((_espeak(), "--voices")).printed(_LISTING_S)
        for code, name in re.findall(r"^ *\d+ +(\S+) +\S+ +(\S+)", listed, re.MULTILINE):
            title, language = f"eSpeak: {name.replace('_', ' ').strip()}", code.partition("-")[0]
            yield VoiceName(code, title, language)
            if code in (language, "en-gb", "en-us", "fr-fr"):
                yield VoiceName(f"{code}+f3", _("{voice}, a woman", voice=title), language)


class SpeechDispatcher(SystemVoice):
    """Speech Dispatcher, which gives no samples."""

    executable = "spd-say"

    def program(self, utterance: Utterance) -> Program:
        voice, language = utterance.voice, utterance.language
        options = ["-y", voice] if voice else ["-l", language] if language else []
        if utterance.volume < 100:
            options += ["-i", str(2 * utterance.volume - 100)]
        command = ("spd-say", "-e", "-w", "-r", _relative_rate(utterance, 100), *options)
        return Program(command, _plain(utterance), hush=("spd-say", "-S"))


class Say(SystemVoice):
    """The voices of macOS."""

    executable = "say"

    def program(self, utterance: Utterance, *more: str) -> Program:
        voice = utterance.voice or _MACOS_VOICES.get(utterance.language)
        options = ["-v", voice] if voice else []
        volume = f"[[volm {utterance.volume / 100}]]" if utterance.volume < 100 else ""
        return Program(
            ("say", "-r", str(utterance.rate), *options, *more, "-f", "-"), volume + _plain(utterance)
        )

    def names(self) -> Iterator[VoiceName]:
        listed = Program(("say", "-v", "?")).printed(_LISTING_S)
        for name, language in re.findall(r"^(.+?) +([a-z]{2,3})[_-]\w+ +#", listed, re.MULTILINE):
            yield VoiceName(name, name, language)

    def synthesize(self, utterance: Utterance) -> Iterator[Audio]:
        with tempfile.TemporaryDirectory(prefix="emgd-") as folder:  # it cannot write WAV to a pipe
            file = str(Path(folder, "speech.wav"))
            say = self.program(utterance, "-o", file, "--data-format=LEI16@22050")
            yield from Program(("sh", "-c", '"$@" && cat "$0"', file, *say.command), say.input).samples()


class BundledEspeak(Espeak):
    """eSpeak NG on Windows, where the installer's copy cannot play by itself."""

    def can_say(self, utterance: Utterance) -> bool:
        return bool(espeak_program())

    def program(self, utterance: Utterance) -> None:
        return None


class Sapi(SystemVoice):
    """The voices of Windows."""

    executable = "sapi"

    def __init__(self) -> None:
        self._helper = Helper(_SAPI)

    def can_say(self, utterance: Utterance) -> bool:
        return True

    def prepare(self, utterance: Utterance) -> None:
        self._helper.start()

    def program(self, utterance: Utterance) -> Program:
        return Program.of_module(_SAPI, "aloud", input=json.dumps(self._request(utterance)))

    def names(self) -> Iterator[VoiceName]:
        for name, language in self._helper.ask(None, _LISTING_S):
            yield VoiceName(name, name, language)

    def synthesize(self, utterance: Utterance) -> Iterator[Audio]:
        seconds = _SPEAKING_S + _CHARACTER_S * len(utterance.text)
        yield Audio(np.frombuffer(self._helper.ask(self._request(utterance), seconds), np.int16), SAMPLE_RATE)

    def close(self) -> None:
        self._helper.close()

    @staticmethod
    def _request(utterance: Utterance) -> tuple[object, ...]:
        rate, volume = int(_relative_rate(utterance, 10)), min(utterance.volume, 100)
        return (_plain(utterance), rate, volume, utterance.voice, utterance.language)


def for_this_system() -> list[type[SystemVoice]]:
    """The preferred one first."""
    others: dict[str, list[type[SystemVoice]]] = {"win32": [Sapi, BundledEspeak], "darwin": [Say]}
    return others.get(sys.platform, [Espeak, SpeechDispatcher])


def _espeak() -> str:
    return "espeak-ng" if shutil.which("espeak-ng") else espeak_program() or "espeak-ng"


@cache
def _language(code: str) -> Any:
    return offered("languages")[code](code)


def _plain(utterance: Utterance) -> str:
    return _MARKUP.sub(" ", _CONTROLS.sub(" ", utterance.text)) + "\n"


def _relative_rate(utterance: Utterance, most: int) -> str:
    return str(min(round(most * (utterance.rate / USUAL_RATE - 1)), most))
