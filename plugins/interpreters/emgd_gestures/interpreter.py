"""The `gestures` interpreter: an arm, its model's file, and what the user is told."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import count
from typing import TYPE_CHECKING, Any

from emgd import EmgdError, Finding, Interpreter, Samples, Signal, local_path, parse_channels
from emgd import translate as _
from emgd.training import Adapted, Trained
from emgd_gestures.settings import GesturesSettings

if TYPE_CHECKING:
    from emgd.gestures import Movement

LASTING_S = 1.0
"""A fault is told once it has lasted this long."""
LOOK_S = 1.0
BAND = 8
"""The channels of the usual armband."""
MOST_WAITING = 100
"""Gestures that may yet be accepted."""
_NUMBERS = count(1)
"""Shared, so that an object that is made after a fault never takes an earlier one's number for its own."""


class Gestures(Interpreter):
    """Tells one arm's hand gestures apart, and gives an event for each. Train it under Gestures."""

    title = "Hand gestures"
    Settings = GesturesSettings
    settings: GesturesSettings

    @classmethod
    def channels_needed(cls, settings: GesturesSettings) -> int:
        return max(parse_channels(settings.channels) or [BAND * settings.ring_rows])

    @classmethod
    def events(cls, settings: GesturesSettings) -> Sequence[str]:
        return (*settings.gestures, *settings.patterns)

    @classmethod
    def event_title(cls, settings: GesturesSettings, kind: str) -> str:
        return {
            "flexion": _("Wrist bends in"),
            "extension": _("Wrist bends back"),
            "radial": _("Hand tilts to the thumb"),
            "ulnar": _("Hand tilts to the little finger"),
            "pronation": _("Palm turns down"),
            "supination": _("Palm turns up"),
            "release": _("Hand opens"),
            "grasp": _("Fist"),
        }.get(kind, "")

    @classmethod
    def rhythms(cls, settings: GesturesSettings) -> tuple[dict[str, str], float]:
        return dict(settings.patterns), settings.long_ms / 1000

    _movements: dict[int, "Movement"]
    """Of the latest gestures, by the number in their events."""
    _accepted: list["Movement"]
    _adapted: Adapted | None = None
    _unsaved = False

    def open(self, signal: Signal) -> None:
        self._signal, self._stamp = signal, self._file_stamp()
        self._start(Trained.read(self.settings, self.context.folder, signal))
        self._faulty_s = self._unlooked_s = 0.0

    def hear(self, message: dict[str, Any]) -> None:
        """From a keyboard: the numbers of the gestures that the user has `accepted`, by arm."""
        accepted = message.get("accepted")
        numbers = accepted.get(self.context.name) if isinstance(accepted, dict) else None
        if not self._adapted or not isinstance(numbers, list):
            return
        self._accepted += filter(None, (self._movements.pop(n, None) for n in numbers if isinstance(n, int)))

    def process(self, block: Samples) -> Iterable[tuple[int, str] | tuple[int, str, dict[str, int]]]:
        seconds = len(block) / self._signal.rate
        self._unlooked_s += seconds
        if self._unlooked_s >= LOOK_S:
            self._unlooked_s = 0.0
            if self._file_stamp() not in (self._stamp, None):  # with its file gone, it still works
                self._reopen()
            elif self._adapted and self._adapted.outdated:
                self._start(self._trained)
        self._learn()
        events, before = [self._numbered(*found) for found in self._arm.process(block)], self._faulty_s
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

    def _learn(self) -> None:
        """Not from a gesture that is still under way: its beginning alone would teach a weaker one."""
        if not (self._adapted and self._accepted) or self._arm.movement in self._accepted:
            return
        accepted, self._accepted = self._accepted, []
        try:
            self._adapted.accept(*accepted)
        except OSError as error:
            if not self._unsaved:
                notice = _(
                    "Gestures '{name}': what they learn cannot be saved ({reason}); make room on the disk"
                )
                self.context.notify(notice.format(name=self.context.name, reason=error.strerror))
            self._unsaved = True

    def _start(self, trained: Trained) -> None:
        from emgd_gestures.arm import Arm

        adapted = Adapted(trained, self.context.person) if self.settings.adapt else None
        self._trained, self._movements, self._accepted = trained, {}, []
        self._adapted = adapted if adapted and adapted.adaptation else None
        adaptation = adapted.adaptation if adapted else None
        self._arm = Arm(self.settings, trained, self._signal, adaptation, self.context.tell)

    def _numbered(
        self, row: int, kind: str, movement: "Movement | None"
    ) -> tuple[int, str] | tuple[int, str, dict[str, int]]:
        if not (movement and self._adapted):
            return row, kind
        self._movements[number := next(_NUMBERS)] = movement
        if len(self._movements) > MOST_WAITING:
            del self._movements[next(iter(self._movements))]
        return row, kind, {"number": number}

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
