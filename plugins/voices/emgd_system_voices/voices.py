"""Each system's programs for speaking. Text only ever goes to standard input."""

import re
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import ClassVar

from emgd.audio import Audio, Program, Utterance, Voice

USUAL_RATE = 175
"""Words a minute, for the programs that take a rate relative to their own."""

# Control characters and [[ start commands in espeak-ng and say, and !-! does in spd-say.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_MARKUP = re.compile(r"\[(?=\W*\[)|!(?=-!)")

_POWERSHELL = ("powershell", "-NoProfile", "-NonInteractive", "-Command")
_PREPARE = (
    "$ErrorActionPreference = 'Stop'; "
    "$in = New-Object IO.StreamReader([Console]::OpenStandardInput(), [Text.Encoding]::UTF8); "
    "Add-Type -AssemblyName System.Speech; $s = New-Object Speech.Synthesis.SpeechSynthesizer; "
    "$s.Rate = [int]$in.ReadLine(); $voice = $in.ReadLine(); "
    "if ($voice -eq 'ja-JP') { $s.SelectVoiceByHints('NotSet', 'NotSet', 0, [cultureinfo]$voice) } "
    "elseif ($voice) { $s.SelectVoice($voice) }; "
)
_SPEAK = "$s.Speak($in.ReadToEnd())"
_PRINT = (
    "$wav = New-Object IO.MemoryStream; $s.SetOutputToWaveStream($wav); "
    f"{_SPEAK}; $s.SetOutputToNull(); $wav.WriteTo([Console]::OpenStandardOutput())"
)


class SystemVoice(Voice):
    system = True
    executable: ClassVar[str]

    def can_say(self, utterance: Utterance) -> bool:
        """Only trying tells whether the program has the chosen voice."""
        return bool(shutil.which(self.executable))


class Espeak(SystemVoice):
    """eSpeak NG."""

    executable = "espeak-ng"

    def program(self, utterance: Utterance, *more: str) -> Program:
        voice, text = utterance.voice or utterance.language, _plain(utterance)
        options = ["-v", voice] if voice else []
        if not any(map(str.isalnum, text)):
            options.append("--punct")  # or the cue for a full stop would be silence
        return Program(("espeak-ng", "--stdin", "-b", "1", "-s", str(utterance.rate), *options, *more), text)

    def synthesize(self, utterance: Utterance) -> Iterable[Audio]:
        return self.program(utterance, "--stdout").samples()


class SpeechDispatcher(SystemVoice):
    """Speech Dispatcher, which gives no samples."""

    executable = "spd-say"

    def program(self, utterance: Utterance) -> Program:
        voice, language = utterance.voice, utterance.language
        options = ["-y", voice] if voice else ["-l", language] if language else []
        command = ("spd-say", "-e", "-w", "-r", _relative_rate(utterance, 100), *options)
        return Program(command, _plain(utterance), hush=("spd-say", "-S"))


class Say(SystemVoice):
    """The voices of macOS."""

    executable = "say"

    def program(self, utterance: Utterance, *more: str) -> Program:
        voice = utterance.voice or {"ja": "Kyoko"}.get(utterance.language)
        options = ["-v", voice] if voice else []
        return Program(("say", "-r", str(utterance.rate), *options, *more, "-f", "-"), _plain(utterance))

    def synthesize(self, utterance: Utterance) -> Iterator[Audio]:
        with tempfile.TemporaryDirectory(prefix="emgd-") as folder:  # it cannot write WAV to a pipe
            file = str(Path(folder, "speech.wav"))
            say = self.program(utterance, "-o", file, "--data-format=LEI16@22050")
            yield from Program(("sh", "-c", '"$@" && cat "$0"', file, *say.command), say.input).samples()


class Sapi(SystemVoice):
    """The voices of Windows."""

    executable = "powershell"

    def program(self, utterance: Utterance, script: str = _SPEAK) -> Program:
        voice = utterance.voice or {"ja": "ja-JP"}.get(utterance.language, "")
        lines = f"{_relative_rate(utterance, 10)}\n{voice}\n{_plain(utterance)}"
        return Program((*_POWERSHELL, _PREPARE + script), lines)

    def synthesize(self, utterance: Utterance) -> Iterable[Audio]:
        return self.program(utterance, _PRINT).samples()


def for_this_system() -> list[type[SystemVoice]]:
    """The preferred one first."""
    others: dict[str, list[type[SystemVoice]]] = {"win32": [Sapi], "darwin": [Say]}
    return others.get(sys.platform, [Espeak, SpeechDispatcher])


def _plain(utterance: Utterance) -> str:
    return _MARKUP.sub(" ", _CONTROLS.sub(" ", utterance.text)) + "\n"


def _relative_rate(utterance: Utterance, most: int) -> str:
    return str(min(round(most * (utterance.rate / USUAL_RATE - 1)), most))
