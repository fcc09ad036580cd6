"""Speaking with no daemon, for `emgd speak` and the editor."""

import re
import sys
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from math import gcd
from pathlib import Path

import numpy as np

from emgd.audio import Audio, Passage, Player, Speaker, VoiceSettings, write_wav
from emgd.audio.voice import SYSTEM, gives_samples, in_order, samples_of
from emgd.audio.wav import AtVolume
from emgd.errors import EmgdError, suggest
from emgd.i18n import translate as _
from emgd.plugin.registry import Registry
from emgd.profile import store
from emgd.profile.model import Profile
from emgd.profile.parse import load
from emgd.profile.persons import person_of

LONGEST = 10_000


def speech_table(profile: Profile) -> tuple[str, VoiceSettings] | None:
    """The name and settings of the output that speaks."""
    found = ((name, part.settings) for name, part in profile.outputs.items())
    return next(((name, settings) for name, settings in found if isinstance(settings, VoiceSettings)), None)


def speak(text: str, voice: str, language: str, profile: str | None, out: Path | None) -> None:
    if not 0 < len(text.strip()) <= LONGEST:
        raise EmgdError(
            _("the text is empty or too long"), remedy=_("give up to {most:,} characters", most=LONGEST)
        )
    if not re.fullmatch("[a-z]{0,3}", language):
        raise EmgdError(_("'{code}' is no language's code", code=language), remedy=_("give one such as de"))
    if out and out.suffix.lower() != ".wav":
        raise EmgdError(_("only WAV can be written"), remedy=_("end the name with .wav"), place=out)
    registry = Registry()
    path = store.require(profile) if profile else store.current()
    table = speech_table(load(path, registry)) if path else None
    settings = table[1] if table else VoiceSettings()
    with closing(Speaker(settings, person_of(profile), registry.offers("voices"), _warn)) as speaker:
        if voice:
            _require_voice(voice, speaker, registry)
            passages = [Passage(replace(speaker.utterance(text, language), voice=voice))]
        else:
            if settings.voice and language:
                speaker.names()  # to learn whether the profile's voice speaks it
            passages = speaker.message(text, language)
        if out:
            write_wav(out, _at_one_rate([block for each in passages for block in _samples(each, speaker)]))
        else:
            _play(passages, speaker)


def _warn(text: str) -> None:
    print(f"emgd: {text}", file=sys.stderr)


def _require_voice(name: str, speaker: Speaker, registry: Registry) -> None:
    """In daily use another voice stands in. Here the user asked to hear this one."""
    if speaker.has_voice(name):
        return
    for obstacle in filter(None, (voice.obstacle() for voice in speaker.voices.values())):
        raise obstacle
    if name in registry.offers("models"):
        remedy = _("run `{command}`", command=f"emgd models get {name}")
        raise EmgdError(_("the model '{name}' is not installed", name=name), remedy=remedy)
    known = [*(each.name for each in speaker.names()), *registry.offers("models")]
    remedy = suggest(name, known, _("`emgd models list` and the editor's page of voices show them"))
    raise EmgdError(_("there is no voice '{name}'", name=name), remedy=remedy)


def _samples(passage: Passage, speaker: Speaker) -> list[Audio]:
    utterance = passage.utterance
    if passage.recording:
        with suppress(RuntimeError, OSError, ValueError):
            return list(AtVolume(passage.recording.samples(), utterance.volume))
        _warn(_("{file} cannot be played, so a voice stands in", file=passage.recording.path))
    ordered = [
        (voice, each) for voice, each in in_order(utterance, speaker.voices.values()) if gives_samples(voice)
    ]
    for number, (voice, each) in enumerate(ordered):
        with suppress(Exception):
            if blocks := list(samples_of(voice, each)):
                if number and utterance.voice != SYSTEM:
                    _warn(_("the voice could not say it, so the system's stands in"))
                return blocks
    raise _silent()


def _at_one_rate(blocks: list[Audio]) -> Iterator[Audio]:
    rate = max(block.rate for block in blocks)
    for block in blocks:
        if block.rate != rate:
            from scipy.signal import resample_poly

            common = gcd(rate, block.rate)
            samples = resample_poly(block.samples.astype(float), rate // common, block.rate // common)
            block = Audio(samples.clip(-32768, 32767).astype(np.int16), rate)
        yield block


def _play(passages: list[Passage], speaker: Speaker) -> None:
    player = Player(time.monotonic, lambda: None)
    player.output = speaker.settings.output
    try:
        for passage in passages:
            player.play(*speaker.ways(passage, aimed=bool(player.output)), or_usual=True)
            while player.busy():
                time.sleep(0.02)
            if player.failures:
                raise _silent()
    finally:
        player.stop()


def _silent() -> EmgdError:
    remedy = _("check the sound settings, and that a voice is installed (on Linux, espeak-ng)")
    return EmgdError(_("nothing could be spoken"), remedy=remedy)
