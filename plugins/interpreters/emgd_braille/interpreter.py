"""The `braille` interpreter: strokes as events, and what the user is told."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from emgd import EmgdError, Interpreter, Samples, Setup, Signal, dsp
from emgd import translate as _
from emgd_braille.settings import ELECTRODES, FINGERS, BrailleSettings
from emgd_braille.strokes.finder import StrokeFinder
from emgd_braille.strokes.found import Fault, Found, Pause, Stroke
from emgd_braille.wake import Wake

LASTING_S = 2.0
"""A module's fault is told once it has lasted this long."""

BlockEvent = tuple[int, str, dict[str, Any]]


class Braille(Interpreter):
    """Finds the strokes of Finger Braille, with their timing and strength. It needs no calibration."""

    title = "Braille strokes"
    Settings = BrailleSettings
    settings: BrailleSettings

    @classmethod
    def channels_needed(cls, settings: BrailleSettings) -> int:
        modules = FINGERS if settings.fingers else 4  # the paper has two on each forearm
        numbered = (channel for channel in settings.channels if isinstance(channel, int))
        return max([modules * ELECTRODES[settings.derivation], *numbered])

    @classmethod
    def events(cls, settings: BrailleSettings) -> Sequence[str]:
        fingers = [f"finger{number + 1}" for number in range(FINGERS)] if settings.fingers else []
        return (*fingers, "stroke", "pause", "fault", "wake")

    @classmethod
    def event_title(cls, settings: BrailleSettings, kind: str) -> str:
        fingers = {f"finger{n}": _("Finger {number} strikes", number=n) for n in range(1, FINGERS + 1)}
        others = {
            "stroke": _("A stroke"),
            "pause": _("A pause between strokes"),
            "fault": _("The signal fails"),
        }
        return (fingers | others).get(kind, "")

    @classmethod
    def rhythms(cls, settings: BrailleSettings) -> tuple[dict[str, str], float]:
        return dict(dsp.Timing().patterns), settings.long_ms / 1000

    @classmethod
    def review(cls, settings: BrailleSettings, setup: Setup) -> Iterable[EmgdError]:
        if setup.signal:
            try:
                settings.modules(setup.signal)
            except EmgdError as error:
                yield error

    def open(self, signal: Signal) -> None:
        self._finder, self._rate = StrokeFinder(self.settings, signal), signal.rate
        self._wake = Wake(self.settings.long_ms / 1000, signal.rate)
        self._count = self._unusable_since = 0

    def process(self, block: Samples) -> list[BlockEvent]:
        first, self._count = self._count, self._count + len(block)
        events: list[BlockEvent] = []
        for found in self._finder.process(block):
            events += [(sample, "wake", {}) for sample in self._wake.due(found.sample)]
            events += self._events_of(found)
            self._wake.add(found)
        events += [(sample, "wake", {}) for sample in self._wake.due(self._count)]
        self._watch_modules()
        return [(sample - first, kind, details) for sample, kind, details in events]

    def _events_of(self, found: Found) -> Iterator[BlockEvent]:
        match found:
            case Fault():
                yield found.sample, "fault", {}
            case Pause():
                yield found.sample, "pause", {"onset_s": round(found.onset_s, 3)}
            case Stroke():
                details = found.as_json() | {"delay_s": round(found.sample / self._rate - found.onset_s, 3)}
                if self.settings.fingers:
                    # Which fingers they were is the text, so only their number goes with the stroke.
                    details["fingers"] = len(found.fingers)
                    yield from ((found.sample, f"finger{finger}", {}) for finger in found.fingers)
                yield found.sample, "stroke", details

    def _watch_modules(self) -> None:
        if not (unusable := self._finder.unusable):
            self._unusable_since, self.fault = self._count, None
        elif not self.fault and self._count - self._unusable_since > LASTING_S * self._rate:
            modules = ", ".join(unusable)
            self.fault = _("no signal from {modules}; check the electrodes and the battery", modules=modules)
            self.context.notify(_("Braille '{name}': {fault}.", name=self.context.name, fault=self.fault))
