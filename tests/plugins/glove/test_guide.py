"""The guide, and the calibration and Wise test that it leads."""

from itertools import islice

import numpy as np
import pytest

from emgd import EmgdError
from emgd_glove.assessment import tables, wise
from emgd_glove.calibration import course
from emgd_glove.guide import Guide, Hold
from emgd_glove.hand import SENSORS, Flag
from emgd_glove.meter import Voltages
from emgd_glove.settings import GloveSettings

INDEX = course.plan(GloveSettings(), short=True, angles=["index_flexion", "index_abduction"])


class Person:
    """Gives ten readings a second of the pose that was asked for, or what `script` says for that attempt."""

    def __init__(self, script=None, keys=None):
        self.asked, self.said, self.script, self.keys, self.count = [], [], script or {}, keys, 0
        pressed = None if keys is None else self.pressed
        self.guide = Guide(self.readings(), 10, self.said.append, 0.5, 1, pressed, self.asked.append)

    def pressed(self):
        return len(self.asked) in self.keys and not self.keys.remove(len(self.asked))

    def readings(self):
        while True:
            self.count += 1
            volts, flag = 0.1 + self.asked[-1].degrees / 50, Flag.NONE
            trouble = self.script.get(len(self.asked))
            if isinstance(trouble, Flag):
                flag = trouble
            elif isinstance(trouble, type):
                raise trouble
            elif trouble:
                volts = trouble(self.count % 15)
            yield Voltages(dict.fromkeys(SENSORS, volts), dict.fromkeys(SENSORS, flag))


def angles(steps, movement):
    return [step.pose.degrees for step in steps if step.pose.movement == movement]


def test_the_plan_follows_the_paper_and_the_hands_reach():
    full = course.plan(GloveSettings(), angles=["index_abduction"])
    assert angles(full, "abduction") == angles(full, "adduction")[::-1] == [0, 5, 10, 15, 20, 25]
    assert angles(INDEX, "abduction") == [0, 10, 25] and angles(INDEX, "flexion") == [0, 90]
    small = GloveSettings(index_abduction=15, thumb_abduction=0, middle_abduction=0)
    assert angles(course.plan(small, rounds=2), "abduction") == [0, 3, 6, 9, 12, 15] * 2


def test_a_faulty_or_unsteady_hold_is_taken_again_without_a_key():
    person = Person({1: Flag.CLIPPED, 3: lambda tick: 1 + tick})
    holds = list(person.guide.lead(INDEX[:2]))
    assert [hold.volts["index"] for hold in holds] == [0.1, 1.9] and len(person.asked) == 4
    assert [line.strip("\a ") for line in person.said if "Again" in line] == [
        "Again: the index flex sensor: clipped; check its wires.",
        "Again: the finger moved.",
    ]


def test_a_tremor_gets_through_but_a_lasting_fault_does_not():
    person = Person(dict.fromkeys([1, 2, 3], lambda tick: 1 + tick))
    assert len(list(person.guide.lead(INDEX[:1]))) == 1 and "unsteady" in person.said[-1]
    with pytest.raises(EmgdError, match="FDI: mains hum; check its electrodes"):
        list(Person(dict.fromkeys([1, 2, 3], Flag.HUM)).guide.lead(INDEX[2:]))


def test_a_key_repeats_the_last_step_and_replaces_its_reading(tmp_path):
    person = Person({2: lambda tick: 4.0, 10: lambda tick: 0.01}, keys={3})
    lead = person.guide.say
    person.guide.say = lambda text: (
        lead(text),
        len(person.asked) == 10 and "last" in text and person.keys.add(10),
    )
    calibration, _ = course.calibrate(person.guide, INDEX, tmp_path, None, False)
    assert person.asked == [INDEX[at].pose for at in (0, 1, 2, 1, 2, 3, 4, 5, 6, 7, 7)]
    assert calibration.flexion["index"].volts == [0.1, 1.9]
    assert calibration.adduction["FDI"].volts == [0.6, 0.3, 0.1]


def test_an_interrupted_calibration_goes_on_where_it_stopped(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        course.calibrate(Person({6: KeyboardInterrupt}).guide, INDEX, tmp_path, None, False)
    calibration, path = course.calibrate((person := Person()).guide, INDEX, tmp_path, None, True)
    assert person.asked == [step.pose for step in INDEX[5:]]
    assert calibration.abduction["FDI"].volts == [0.1, 0.3, 0.6] and list(tmp_path.iterdir()) == [path]


def test_only_an_unusable_angle_must_be_measured_again(tmp_path):
    with pytest.raises(EmgdError, match="index_flexion: the flex sensor hardly changes"):
        course.calibrate(Person({2: lambda tick: 0.1}).guide, INDEX, tmp_path, None, False)
    course.calibrate((person := Person()).guide, INDEX, tmp_path, None, True)
    assert person.asked == [step.pose for step in INDEX[:2]]


def wise_test(kind="repeatability", **values):
    return wise.WiseTest(**{"kind": kind, "blocks": 2, "trials": 2, "reaches": {"index": 25}} | values)


def test_the_wise_test_has_the_papers_postures_and_rests():
    steps = wise_test(blocks=10, trials=10, reaches={"thumb": 40, "index": 25}).steps(10, 180)
    assert [step.pose.degrees for step in steps] == ([20, 0] * 10 + [40] + [10, 0] * 10 + [25]) * 10
    assert [step.wait_s for step in steps[42:46]] == [180, 0, 10, 0]
    assert not any(step.notice for step in steps)


def test_the_figure_is_the_standard_deviation_over_the_mean():
    readings = [
        (1, 1, 10, 0.9),
        (1, 2, 10, 1.1),
        (2, 1, 10, 1.8),
        (2, 2, 10, 2.2),
        (1, 1, 0, 0.5),
        (1, 0, 25, 3),
    ]
    holds = [
        Hold(
            block=block, trial=trial, finger="index", movement="abduction", degrees=degrees, volts={"FDI": v}
        )
        for block, trial, degrees, v in readings
    ]
    (scatter,) = (test := wise_test(holds=holds)).scatters()
    deviation = np.sqrt((0.36 + 0.16 + 0.09 + 0.49) / 3)
    assert scatter.percent == pytest.approx(100 * deviation / 1.5)
    assert scatter.within_percent == pytest.approx(10 * np.sqrt(2))
    assert scatter.curve_degrees == pytest.approx(deviation / 0.1, rel=0.01)  # the three points are in line
    assert scatter._replace(percent=8.28).paper_degrees == pytest.approx(0.414)  # the paper's own example
    assert all(words in str(tables.wise_table(test)) for words in ("40.4%", "8.3% to 21.1%", "Unfinished: 4"))


@pytest.mark.parametrize("stop", [KeyboardInterrupt, EmgdError])
def test_an_interrupted_wise_test_loses_nothing(tmp_path, stop):
    path = (test := wise_test()).add_to(tmp_path)
    with pytest.raises(stop):
        wise.conduct(Person({8: stop}).guide, test, path, 0, 0)
    kept = wise.WiseTest.read(path)
    assert len(kept.holds) == 7 and kept.scatters()[0].holds == 3
    whole = wise.conduct((person := Person()).guide, kept, path, 0, 0)
    assert len(person.asked) == 3 and whole == wise.WiseTest.read(path) and not whole.steps()


def test_reproducibility_waits_until_the_sensors_have_been_changed():
    person = Person(keys=set())
    person.guide.pressed = lambda: 500 <= person.count < 505 and "Press Enter" in person.said[-1]
    list(islice(person.guide.lead(wise_test("reproducibility").steps(0, 3)), 6))
    assert person.count == 515 and any("new electrodes" in line for line in person.said)


def test_a_board_whose_counts_are_taken_for_volts_is_told_so():
    with pytest.raises(EmgdError, match="index reads 512 V; give the device its `bits`"):
        next(Person({1: lambda count: 512.0}).guide.lead(INDEX))
