"""The `glove` interpreter: the hand's angles as levels, and as bars on the screen."""

from collections.abc import Iterable, Mapping, Sequence

from emgd import EmgdError, Finding, Interpreter, Samples, Setup, Signal
from emgd import translate as _
from emgd_glove.hand import ANGLES, LASTING_S, SENSORS, Posture
from emgd_glove.settings import GloveSettings
from emgd_glove.view import View, bars, share


class Glove(Interpreter):
    """Measures how far the thumb, index and middle finger bend and spread. Each angle is a level."""

    title = "Glove"
    Settings = GloveSettings
    settings: GloveSettings
    window = "emgd_glove.window"

    @classmethod
    def channels_needed(cls, settings: GloveSettings) -> int:
        return max(map(settings.channel, SENSORS))

    @classmethod
    def events(cls, settings: GloveSettings) -> Sequence[str]:
        return ()

    @classmethod
    def levels(cls, settings: GloveSettings) -> Sequence[str]:
        return ANGLES

    @classmethod
    def event_title(cls, settings: GloveSettings, kind: str) -> str:
        finger, __, movement = kind.partition("_")
        name = {"thumb": _("Thumb"), "index": _("Index finger"), "middle": _("Middle finger")}[finger]
        return (_("{finger} bends") if movement == "flexion" else _("{finger} spreads")).format(finger=name)

    @classmethod
    def review(cls, settings: GloveSettings, setup: Setup) -> Iterable[EmgdError]:
        if not settings.calibration:
            remedy = _("calibrate it on the editor's Glove page")
            yield EmgdError(_("the glove is not calibrated"), remedy=remedy, command="glove calibrate")
        if setup.signal:
            from emgd_glove.meter import require_fit

            try:
                require_fit(settings, setup.signal)
            except EmgdError as error:
                yield error

    def open(self, signal: Signal) -> None:
        from emgd_glove.calibration.model import Calibration
        from emgd_glove.meter import Meter
        from emgd_glove.posture import Tracker

        calibration = Calibration.of(self.settings, self.context.folder)
        self._meter, self._tracker = Meter(self.settings, signal), Tracker(calibration)
        self._spans = calibration.spans()
        self._posture: Posture = {}
        self._faulty = 0  # readings in a row

    def process(self, block: Samples) -> Iterable[tuple[int, str]]:
        readings = self._meter.process(block)
        for reading in readings:
            self._posture = self._tracker.posture(reading)
            fault = self._tracker.fault(reading)
            self._faulty = self._faulty + 1 if fault else 0
            if self._faulty == round(LASTING_S * self._meter.rate):
                self.context.notify(f"{self._subject}: {fault}")
        if readings:
            self.context.publish({**View(place=self.settings.bars, bars=bars(self._posture, self._spans))})
        return ()

    def measure(self) -> Mapping[str, float]:
        if self._meter.broken:
            return {}
        return {
            name: share(angle.degrees, *self._spans[name])
            for name, angle in self._posture.items()
            if not angle.flag
        }

    def check(self) -> list[Finding]:
        from emgd_glove.calibration.model import Calibration

        try:
            made = Calibration.of(self.settings, self.context.folder).made
        except EmgdError as error:
            return [Finding(self._subject, "problem", str(error))]
        return [Finding(self._subject, "ok", _("calibrated on {date}", date=made.date()))]

    @property
    def _subject(self) -> str:
        return _("Glove '{name}'", name=self.context.name)
