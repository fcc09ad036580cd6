import numpy as np
import pytest
from PySide6.QtCore import Qt

from emgd.profile import bundle, store
from emgd.profile.edit import with_values
from emgd.profile.parse import load
from emgd.runtime.dispatch.block import Block
from emgd.training import Adapted, Trained
from emgd.training.settings import USUAL
from tests.support.arms import RATE, Forearm, signal_of, trained
from tests.support.editor import choose_sensor, fill, press, run, turn_to, until, words


class Band:
    """Stands in for `LiveStream`."""

    fault = gesture = None

    def __init__(self, forearm=None):
        self.forearm, self._t = forearm or Forearm(), 0.0

    def __call__(self, part, folder):
        return self

    def poll(self):
        self._t += 0.5
        samples = self.forearm.emit(RATE // 2, self.gesture)
        return [] if self.fault else [Block(signal_of(self.forearm.channels), samples, self._t)]

    def close(self):
        pass


def follow(window, band, instead=None, each=lambda: None, extras=False):
    step = window.flow.step
    step.pace.setCurrentIndex(0)
    step.flicks.setChecked(extras)
    step.everyday.setChecked(extras)
    run(window)
    step.start.click()

    last = []

    def obey():
        how, asked, *_ = step.cue.words.text().split() if step.cue.lit else (None, None)
        again = how == "Flick:" and last == [asked]
        last[:] = [asked]
        if "1:40" in step.cue.words.text():
            step.skip.click()
        asked = None if again or how == "Everyday" else asked
        band.gesture = (instead or {}).get(asked, asked)
        each()

    until(window, lambda: not step.busy, obey)
    return step


@pytest.fixture
def taught():
    path = store.create("ann", "armband")
    bundle.models_folder(path).mkdir()
    (path.parent / "ann.models/arm-1.gestures").write_bytes(trained().to_bytes())
    path.write_text(
        with_values(path.read_text(), ("interpreters", "arm"), {"model": "ann.models/arm-1.gestures"})
    )
    return path


def test_the_wizard_trains_a_gesture_template_and_saves_its_model_under_the_chosen_name(editor, registry):
    window = editor(opener=(band := Band()))
    flow = window.flow
    flow.step.templates.setCurrentItem(
        *flow.step.templates.findItems("Gestures, one arm", Qt.MatchFlag.MatchExactly)
    )
    run(window)
    press(window, "Next")
    choose_sensor(flow.step.view, "COM7")
    until(window, lambda: flow.step.ready)
    for title in ("Electrodes", "Gestures"):
        press(window, "Next")
        run(window)
        assert flow.step.title == title
    assert not flow.next.isEnabled()
    held = []
    follow(
        window, band, each=lambda: flow.step.cue.lit and held.append(window.session.link.holding), extras=True
    )
    assert "fitted to this user" in words(window) and "20 s of everyday" in words(window)
    assert held and all(held) and not window.session.link.holding
    assert "drop none" in words(window) and flow.step.view.confusion.rowCount() == 9
    press(window, "Next")
    run(window)
    assert "long long short long" in words(window)
    fill(flow.step.name, "Bea")
    flow.step.run.setChecked(False)
    flow.step.at_login.setChecked(False)
    press(window, "Save and finish")
    path = store.find("Bea")
    settings = load(path, registry).interpreters["arm"].settings
    assert Trained.read(settings, path.parent).gestures == USUAL
    assert [folder.name for folder in path.parent.glob("*.models")] == ["Bea.models"]


def test_the_page_shows_the_training_and_what_is_recognised_now(editor, taught):
    window = editor(opener=(band := Band()), profile=str(taught))
    page = turn_to(window, "Gestures")
    band.gesture = "ulnar"
    until(window, lambda: page.now.text() == "Now: ulnar")
    assert "Channels used: 1-8" in words(window)
    emit, band.gesture = band.forearm.emit, None
    until(window, lambda: page.now.text() == "Now: rest")
    band.forearm.emit = lambda count, gesture: emit(count, "grasp") + 0.12 * emit(count, "flexion")[:, ::-1]
    until(window, lambda: page.now.text() == "Now: grasp" and page.now.property("lit"))
    window.session.document.set(("interpreters", "arm"), {"tolerance": 1.2})
    until(window, lambda: page.now.text() == "Now: like grasp, but refused" and not page.now.property("lit"))
    band.forearm = Forearm(around=10)
    until(window, lambda: "channels 1-8, not 1-10" in words(window))


def test_the_page_offers_the_way_back_once_something_is_learnt(editor, taught):
    page = turn_to(window := editor(opener=Band(), profile=str(taught)), "Gestures")
    assert page.forget.isHidden()
    adapted = Adapted(trained(), window.session.document.profile.person)
    stream = trained().model.stream(adapted.adaptation)
    stream.process(Forearm().play(1, ("grasp", 1)))
    adapted.accept(stream.movement)
    until(window, lambda: "learnt from 1 gesture since" in words(window))
    press(window, "Back to as trained")
    assert adapted.outdated and page.forget.isHidden()


def test_an_arm_on_two_sensors_is_explained_and_not_waited_for(editor, taught):
    text = with_values(taught.read_text(), ("devices", "more"), {"plugin": "simulator"})
    taught.write_text(with_values(text, ("interpreters", "arm"), {"device": ["band", "more"]}))
    window = editor(opener=Band(), profile=str(taught))
    assert "cannot be tried here" in words(window)
    press(window, "Train…")
    assert "trained on one sensor" in words(window)


def test_a_worse_training_is_asked_about_and_dropping_mends_it(editor, taught, asked, registry):
    window = editor(opener=(band := Band()), profile=str(taught))
    turn_to(window, "Gestures")
    before = taught.read_text()
    press(window, "Train…")
    step = follow(window, band, {"radial": "extension"})
    result = step.learnt["arm"]
    asked.answers = ["Save it", "Keep the model in use"]
    press(window, "Cancel")
    assert "did better" in asked[1] and taught.read_text() == before

    press(window, "Train…")
    window.flow.step.learnt["arm"] = result
    window.flow.step.refresh()
    run(window)
    press(window, "Drop those, and learn again")
    until(window, lambda: window.flow.step.ready)
    press(window, "Save")
    profile = load(taught, registry)
    assert len(profile.modes["default"]) == len(profile.interpreters["arm"].settings.gestures) == 7


def test_a_broken_signal_is_waited_for_and_a_failed_training_changes_nothing(editor, taught):
    window = editor(opener=(band := Band()), profile=str(taught))
    window.calibrate([])  # as the tray and the menu ask
    run(window)
    step = window.flow.step
    step.start.click()
    until(window, lambda: step.cue.lit)
    band.fault = "unplugged"
    until(window, lambda: "will come again" in words(window))
    band.fault, band.forearm.emit = None, lambda count, gesture: np.zeros((count, 8))
    run(window)
    assert step.cue.words.text().startswith("Relax") and "flexion" in step.cue.words.text()
    press(window, "Stop")
    follow(window, band)
    assert "nothing was changed" in words(window) and not window.flow.next.isEnabled()
