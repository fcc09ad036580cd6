"""The `gestures` interpreter: an arm, its model's file, and what the user is told."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from emgd import EmgdError, Finding, Interpreter, Samples, Signal, local_path
from emgd import translate as _
from emgd.training import Trained
from emgd_gestures.settings import GesturesSettings

LASTING_S = 1.0
"""A fault is told once it has lasted this long."""
LOOK_S = 1.0


class Gestures(Interpreter):
    """Tells one arm's hand gestures apart, and gives an event for each. Train it under Gestures."""

    Settings = GesturesSettings
    settings: GesturesSettings

    @classmethod
    def events(cls, settings: GesturesSettings) -> Sequence[str]:
        return (*settings.gestures, *settings.patterns)

    def open(self, signal: Signal) -> None:
        from emgd_gestures.arm import Arm

        self._signal, self._stamp = signal, self._file_stamp()
        self._arm = Arm(self.settings, Trained.read(self.settings, self.context.folder, signal), signal)
        self._faulty_s = self._unlooked_s = 0.0

    def process(self, block: Samples) -> Iterable[tuple[int, str]]:
        seconds = len(block) / self._signal.rate
        self._unlooked_s += seconds
        if self._unlooked_s >= LOOK_S:
            self._unlooked_s = 0.0
            if self._file_stamp() not in (self._stamp, None):  # with its file gone, it still works
                self._reopen()
        events, before = self._arm.process(block), self._faulty_s
        self._faulty_s = before + seconds if self._arm.fault else 0.0
        self.fault = self._arm.fault if self._faulty_s > LASTING_S else None
        if before <= LASTING_S < self._faulty_s:
            self.context.notify(
                _("Gestures '{name}': {fault}", name=self.context.name, fault=self._arm.fault)
            )
        return events

    def check(self) -> list[Finding]:
        subject = _("Gestures '{name}'", name=self.context.name)
        try:
            accuracy = Trained.read(self.settings, self.context.folder).model.assessment.accuracy
        except EmgdError as error:
            return [Finding(subject, "problem", str(error))]
        return [Finding(subject, "ok", _("{accuracy:.0%} right in training", accuracy=accuracy))]

    def _reopen(self) -> None:
        try:
            self.open(self._signal)
        except EmgdError as error:  # perhaps only half copied
            notice = _("Gestures '{name}' go on with the earlier model. {error}")
            self.context.notify(notice.format(name=self.context.name, error=error))

    def _file_stamp(self) -> tuple[int, ...] | None:
        with suppress(EmgdError, OSError, ValueError):
            stat = local_path(self.context.folder, self.settings.model).stat()
            return stat.st_mtime_ns, stat.st_size, stat.st_ino
        return None
