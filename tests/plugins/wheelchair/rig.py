"""The output on a fake clock, with models of the motor controllers written from their manuals."""

import math
from collections import deque

from emgd.testing import FakeClock, Host
from emgd_wheelchair.output import Wheelchair
from tests.support.avr import Terminal, Uno

STEP_S = 0.02
STOP_PIN = 2
PINS = {4: "forward", 5: "reverse", 6: "left", 7: "right"}


class Controller:
    """`motors` are from -1 to 1. Bytes take `delay` to reach it."""

    def __init__(self, terminal):
        self.terminal, self.port = terminal, terminal.port
        self.now = self.delay = 0.0
        self.heard = self.unheard = b""
        self._on_the_way = deque()
        self.power_on()

    def power_on(self):
        self._asked, self._fed_at, self._inbox = [0, 0], -math.inf, b""

    @property
    def motors(self):
        return [0, 0] if self.timeout and self.now - self._fed_at > self.timeout else list(self._asked)

    @property
    def moving(self):
        return any(self.motors)

    def run(self, seconds):
        if data := self.terminal.read():
            self._on_the_way.append((self.now, data))
        while self._on_the_way and self._on_the_way[0][0] + self.delay <= self.now:
            data = self._on_the_way.popleft()[1]
            self.heard += data
            self._inbox += data
            self._take()
        self.now += seconds


class Sabertooth(Controller):
    def power_on(self):
        super().power_on()
        self.timeout = 0

    def _take(self):
        while len(self._inbox) >= 4:
            address, command, value, check = self._inbox[:4]
            if address != 128 or check != (address + command + value) & 127:
                self._inbox = self._inbox[1:]
                continue
            self._inbox = self._inbox[4:]
            if command == 14:
                self.timeout = value / 10
            else:
                motor, sign = {0: (0, 1), 1: (0, -1), 4: (1, 1), 5: (1, -1)}[command]
                self._asked[motor], self._fed_at = sign * value / 127, self.now


class OldSabertooth(Sabertooth):
    """It learns the baud from the first byte after power-on, and is deaf for half a second after that."""

    def power_on(self):
        super().power_on()
        self._hears_from = None

    def _take(self):
        if self._hears_from is None:
            self._hears_from = self.now + 0.5 if self._inbox[0] == 0xAA else math.inf
        if self.now < self._hears_from:
            self.unheard, self._inbox = self.unheard + self._inbox, b""
        super()._take()


class Roboteq(Controller):
    """It echoes, and after a timeout any `!` command brings back what it was last asked for."""

    def power_on(self):
        super().power_on()
        self.timeout = 1.0
        self.values = {"FID": "Roboteq v1.8d SDC2XXX 1/8/2018", "MXMD": "0", "MMOD": "0", "FF": "0"}

    def _take(self):
        *lines, self._inbox = self._inbox.split(b"\r")
        for line in filter(None, lines):
            match line.decode().split():
                case ["!M", first, second]:
                    self._asked, self._fed_at, answer = [int(first) / 1000, int(second) / 1000], self.now, "+"
                case ["^RWD", value]:
                    self.timeout, answer = int(value) / 1000, "+"
                case ["~RWD"]:
                    answer = f"RWD={round(1000 * self.timeout)}"
                case [word, *_] if word[1:] in self.values:
                    answer = f"{word[1:]}={self.values[word[1:]]}"
                case _:
                    answer = "-"
            self.terminal.write(line + f"\r{answer}\r".encode())


class Bridge(Uno):
    """The real firmware, with its stop switch closed."""

    def __init__(self, folder):
        super().__init__("bridge", folder)
        self.set_pin(STOP_PIN, 0)

    @property
    def closed(self):
        return {name for pin, name in PINS.items() if pin in self.high}

    @property
    def moving(self):
        return bool(self.closed)


def controller(protocol, folder):
    if protocol == "bridge":
        return Bridge(folder)
    models = {"sabertooth": Sabertooth, "old sabertooth": OldSabertooth, "roboteq": Roboteq}
    return models[protocol](Terminal(folder))


class SharedClock(FakeClock):
    """The controller lives through whatever time passes."""

    def __init__(self, far_end):
        super().__init__(100.0)
        self._far_end = far_end

    def sleep(self, seconds):
        steps = math.ceil(seconds / 0.01 - 1e-9)
        for _ in range(steps):
            if self._far_end:
                self._far_end.run(seconds / steps)
            super().sleep(seconds / steps)


class Rig:
    def __init__(self, folder, far_end=None, **settings):
        if far_end:
            protocol = type(far_end).__name__.removeprefix("Old").lower()
            settings = {"protocol": protocol, "port": far_end.port, **settings}
        self.host = Host(folder, SharedClock(far_end))
        self.clock, self.settings, self.seen = self.host.clock, settings, True
        self.pair = settings.get("scheme") != "scan"
        self.open()

    def open(self):
        """A new object, as the engine makes one."""
        self.output = self.host.make(Wheelchair, **self.settings)
        try:
            self.output.open()
        except Exception:
            self.output.close()
            raise
        self.output.release_all()

    @property
    def view(self):
        return self.host.published[-1]

    @property
    def state(self):
        return self.output.pilot.state

    @property
    def going(self):
        return self.output.pilot.motion.directions

    def look(self):
        self.output.hear({"shown_at": self.view["at"] if self.seen else None})

    def hold(self, held, seconds, **fields):
        for _ in range(round(seconds / STEP_S)):
            self.look()
            self.host.sense(self.output, held, **{"pair": self.pair, **fields})

    def rest(self, seconds):
        self.hold(None, seconds)

    def shrug(self, held):
        self.hold(held, 0.2)
        self.rest(0.3)

    def silence(self, seconds):
        """No signal, while the output's thread lives."""
        until = self.clock.now() + seconds
        while (left := until - self.clock.now()) > 1e-9:
            self.look()
            self.clock.sleep(min(max(self.output.tick(), 0.001), left))
        self.output.tick()

    def arm(self):
        self.rest(0.2)
        self.output.arm()
        self.rest(1.1)
        assert self.state == "armed", self.view["message"]
        return self

    def drive(self):
        """From disarmed to full speed ahead."""
        self.arm()
        self.hold({"hold": "both", "latched": "right", "scan": "press"}[self.output.settings.scheme], 1.6)
        assert self.going == ["forward"]
        return self
