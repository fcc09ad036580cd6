"""The `piper` voice."""

import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np

from emgd import EmgdError
from emgd import translate as _
from emgd.audio import Audio, Utterance, Voice, VoiceName, espeak_program
from emgd.models import Helper, installed, installed_models
from emgd_piper.config import Config
from emgd_piper.phonemes import phonemes, pieces

USUAL_RATE = 160
"""The setting at which a voice keeps the pace that it was recorded at."""
MOST_LOADED = 2
"""One for messages and one for cues."""
PAUSE_S = 0.2
_LOADING_S = 30
_ANSWER_S, _CHARACTER_S = 3, 0.1
"""Once it has loaded, a model that takes longer than this has hung, and the listener should wait no more."""
_SHORT, _MOST_KEPT = 30, 150


class _Running:
    def __init__(self, model: Path) -> None:
        self.config = Config.read(model)
        self.helper = Helper("emgd_piper.synthesis", str(model))
        self._loaded = False
        # Yes, No and the cues come again and again. They are kept in memory only.
        self._kept = lru_cache(_MOST_KEPT)(self._make)

    def say(self, piece: str, rate: int) -> bytes:
        return (self._kept if len(piece) <= _SHORT else self._make)(piece, rate)

    def _make(self, piece: str, rate: int) -> bytes:
        if not (sounds := phonemes(piece, self.config.espeak_voice)):
            return b""
        request = self.config.ids(sounds), self.config.scales(rate / USUAL_RATE)
        seconds, self._loaded = _ANSWER_S + _CHARACTER_S * len(piece) if self._loaded else _LOADING_S, False
        samples: bytes = self.helper.ask(request, seconds)
        self._loaded = True
        return samples


class Piper(Voice):
    """Natural voices, which `emgd models get` or the editor downloads."""

    def __init__(self) -> None:
        self._running: dict[tuple[Path, int], _Running] = {}
        self._changing, self._closed = threading.Lock(), False

    def can_say(self, utterance: Utterance) -> bool:
        return bool(self._model_for(utterance) and espeak_program())

    def names(self) -> list[VoiceName]:
        titles = {name: _(model.title) for name, model in installed_models().items()}
        return (
            [VoiceName(m.stem, f"{titles[m.stem]} ({m.stem})", _language(m)) for m in _models()]
            if espeak_program()
            else []
        )

    def prepare(self, utterance: Utterance) -> None:
        self._start(utterance)

    def synthesize(self, utterance: Utterance) -> Iterator[Audio]:
        running, pause = self._start(utterance), b""
        for piece in pieces(utterance.text):
            if samples := running.say(piece, utterance.rate):
                yield Audio(np.frombuffer(pause + samples, np.int16), running.config.rate)
                pause = bytes(2 * round(PAUSE_S * running.config.rate))

    def obstacle(self) -> EmgdError | None:
        if (models := _models()) and not espeak_program():
            commands = {"win32": "winget install eSpeak-NG.eSpeak-NG", "darwin": "brew install espeak-ng"}
            remedy = _("run `{command}`", command=commands.get(sys.platform, "sudo apt install espeak-ng"))
            return EmgdError(_("natural voices need the free program eSpeak NG"), remedy=remedy)
        try:
            for model in models:
                Config.read(model)
        except EmgdError as error:
            return error
        return None

    def close(self) -> None:
        with self._changing:
            self._closed = True
            while self._running:
                self._running.popitem()[1].helper.close()

    def _model_for(self, utterance: Utterance) -> Path | None:
        if not utterance.voice:  # text that names no language is English, as for the system's voices
            return next(
                (model for model in _models() if _language(model) == (utterance.language or "en")), None
            )
        model = _model(utterance.voice)
        language = _language(model) if model else ""
        return model if language and utterance.language in ("", language) else None

    def _start(self, utterance: Utterance) -> _Running:
        if not (model := self._model_for(utterance)):
            raise EmgdError(_("the model '{name}' is not installed", name=utterance.voice))
        with self._changing:
            if self._closed:  # a player's thread may come late
                raise InterruptedError
            key = (model, model.stat().st_mtime_ns)  # it may have been installed afresh
            running = self._running.pop(key) if key in self._running else _Running(model)
            self._running[key] = running
            for old in list(self._running)[:-MOST_LOADED]:
                self._running.pop(old).helper.close()
            running.helper.start()
        return running


def _model(name: str) -> Path | None:
    folder = installed(name)
    return (
        model if folder and (model := folder / f"{name}.onnx").with_suffix(".onnx.json").is_file() else None
    )


def _models() -> list[Path]:
    """The first that was installed comes first, so that trying another does not change the usual voice."""
    found = (_model(name) for name, model in installed_models().items() if model.kind == "voice")
    return sorted(filter(None, found), key=lambda model: model.with_suffix(".onnx.json").lstat().st_mtime)


def _language(model: Path) -> str:
    """Empty if it is damaged."""
    with suppress(EmgdError):
        return Config.read(model).language
    return ""
