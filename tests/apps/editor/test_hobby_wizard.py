"""The wizard with what downloaded sketches print, in time that passes as fast as a test can tick."""

import pytest

from emgd import Signal
from emgd.runtime.dispatch.block import Block
from emgd_serial.protocols.lines import Lines
from tests.calibration.test_recognition import HOBBY, STREAMS
from tests.support.editor import QuickSensor, advance, choose_sensor, follow_cues, words


class QuickSketch(QuickSensor):
    def __init__(self, name):
        super().__init__(rate := STREAMS[name][0], step_s=0.5)
        decoder = Lines()
        self._samples = decoder.feed(b"\n" + (HOBBY / f"stream_{name}.txt").read_bytes())
        self._shown = Signal(rate, decoder.channels, ("",) * len(decoder.channels))

    def poll(self):
        self._t += self.step_s
        start = round((self._t % 2 + (3.5 if self.effort else 0)) * self.rate)
        return [Block(self._shown, self._samples[start : start + self.rate // 2], self._t, settled=True)]


@pytest.mark.parametrize("name", ["time_first", "plotter_limits", "squared_gated"])
def test_it_finds_the_muscle_and_says_what_it_changed(editor, name):
    window = editor(opener=(sketch := QuickSketch(name)))
    advance(window, "Sensor")
    choose_sensor(window.flow.step.view, "COM7")
    advance(window, "Calibrate")
    follow_cues(window, sketch)
    rate, [channel], said = STREAMS[name]
    profile = window.session.document.profile
    [site], [device] = profile.sites.values(), profile.devices.values()
    assert site.calibration and (site.channel, device.settings.rate) == (channel, rate)
    assert said in words(window)
