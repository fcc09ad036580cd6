"""The real editor window, with a sensor whose time passes as fast as a test can tick."""

import time
from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QWidget

from emgd import Signal
from emgd.runtime.dispatch.block import Block
from emgd.runtime.workers.rate import QUICK_S
from emgd.testing import Host
from emgd_simulator.muscle import Muscle
from tests.support.sensor import counts


class QuickSensor:
    """Stands in for `LiveStream`: each poll gives `step_s` of a muscle under `effort`.

    As from the engine, a wrong declared rate is put right after `QUICK_S`.
    """

    def __init__(self, rate=1000, channels=1, step_s=0.1, **muscle):
        self.rate, self.channels, self.step_s = rate, channels, step_s
        self.effort, self.baud, self.opened, self.is_open = 0, None, [], False
        self.fault = None
        self._muscle = Muscle(rate, 0, channels=channels, **muscle)
        self._t = 0.0

    def __call__(self, part, folder):
        self.opened.append(part.settings)
        self.is_open = True
        self.fault = "garbage" if self.baud and part.settings.baud != self.baud else None
        names = tuple(str(number + 1) for number in range(self.channels))
        self._signal = Signal(part.settings.rate or self.rate, names, ("",) * self.channels)
        self._opened_at = self._t
        return self

    def poll(self):
        if self.fault:
            return []
        self._t += self.step_s
        samples = counts(self._muscle.emit(round(self.step_s * self.rate), self.effort))
        if self._t - self._opened_at >= QUICK_S:
            self._signal = replace(self._signal, rate=self.rate)
        return [Block(self._signal, samples, self._t, settled=self._signal.rate == self.rate)]

    def tell(self, message):
        chosen = np.arange(1, self.channels + 1) == message["channel"] if "channel" in message else 1
        self.effort = message["effort"] * chosen

    def close(self):
        self.is_open = False


class QuickDevice:
    """Stands in for `LiveStream` with the profile's own device, on a clock that never waits."""

    fault = None

    def __init__(self, reads=25):
        self._reads = reads

    def __call__(self, part, folder):
        self._device = Host(folder).make(part.factory, **part.settings.model_dump())
        self._signal = self._device.open()
        return self

    def poll(self):
        return [Block(self._signal, np.concatenate([self._device.read() for _ in range(self._reads)]), 0)]

    def tell(self, message):
        self._device.hear(message)

    def close(self):
        self._device.close()


def control(root, name):
    """The one visible control that a screen reader would call this."""
    [found] = [w for w in root.findChildren(QWidget) if w.isVisible() and w.accessibleName() == name]
    return found


def press(root, name):
    """By keyboard."""
    [found] = [b for b in root.findChildren(QAbstractButton) if b.isVisible() and b.accessibleName() == name]
    assert found.isEnabled(), name
    found.setFocus()
    QTest.keyClick(found, Qt.Key.Key_Space)


def fill(line, text):
    line.setFocus()
    line.selectAll()
    QTest.keyClick(line, Qt.Key.Key_Delete)
    line.insert(text)
    QTest.keyClick(line, Qt.Key.Key_Return)


def pick(choice, text):
    index = choice.findText(text)
    assert index >= 0, text
    choice.setCurrentIndex(index)
    choice.activated.emit(index)


def do(page, feature, action):
    """Give the chosen line of "What muscles do" this action."""
    pick(page.outputs, feature)
    pick(page.actions_offered, action)
    run(page.window())


def tick(window, listing, text):
    listing.setCurrentItem(listing.findItems(text, Qt.MatchFlag.MatchExactly)[0])
    QTest.keyClick(listing, Qt.Key.Key_Space)
    run(window)


def choose_sensor(view, text):
    found = view.found
    found.setCurrentItem(found.findItems(text, Qt.MatchFlag.MatchContains)[0])
    QTest.keyClick(found, Qt.Key.Key_Return)


def choose(listing, text):
    listing.setCurrentItem(listing.findItems(text, Qt.MatchFlag.MatchContains)[0])


def words(root):
    return "\n".join(label.text() for label in root.findChildren(QLabel) if label.isVisible())


def run(window, frames=2, each=lambda: None):
    for _ in range(frames):
        each()
        window.tick()
    QApplication.processEvents()


def until(window, condition, each=lambda: None, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, words(window)
        each()
        window.tick()
        time.sleep(0.001)
    run(window, 1)


def turn_to(window, title):
    window.turn_to(title)
    run(window)
    assert window.bench.page.title == title, [page.title for page in window.bench.contents.pages]
    return window.bench.page


def advance(window, title=None):
    """To the wizard's next step, or on to the one with this title."""
    if window.flow.step.title == "Rhythms":
        window.flow.step.skip.setChecked(True)
    until(window, window.flow.next.isEnabled)
    window.flow.next.click()
    run(window)
    if title and window.flow.step.title != title:
        advance(window, title)


def finish(window):
    """End the wizard, and start no daemon."""
    advance(window, "Finish")
    window.flow.step.run.setChecked(False)
    window.flow.step.at_login.setChecked(False)
    press(window, "Save and finish")


def on_serial(rate, tables):
    """A profile whose device `body` is the port that the `editor` fixture plugs in."""
    device = f'plugin = "serial"\nport = "COM7"\nprotocol = "lines"\nrate = {rate}'
    return f"version = 1\n[devices.body]\n{device}\n{tables}"


def follow_cues(window, sensor, effort=0.5):
    """Start the calibration that is showing, and tense whenever it says so."""
    step = window.flow.step
    run(window)
    step.start.click()
    until(window, lambda: not step.busy, lambda: setattr(sensor, "effort", effort if step.cue.lit else 0))
