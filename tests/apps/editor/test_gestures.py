import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtTest import QTest

from emgd.apps.editor.instance import Request
from emgd.profile import bundle, store
from emgd.profile.edit import with_values
from emgd.profile.parse import load
from emgd.runtime.dispatch.block import Block
from emgd.training import Adapted, Course, Lesson, Trained, describe, how_to
from emgd.training.settings import USUAL, GestureSettings
from emgd.ui import Cue, Drawing, Feed
from emgd_gestures.page import hands
from tests.support.arms import RATE, Forearm, signal_of, trained
from tests.support.editor import (
    QuickDevice,
    advance,
    choose,
    choose_sensor,
    press,
    run,
    turn_to,
    until,
    words,
)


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


def follow(window, page, band, instead=None):
    page.choosing.pace.setCurrentIndex(0)
    page.choosing.flicks.setChecked(False)
    page.choosing.everyday.setChecked(False)
    run(window)
    press(window, "Start training")
    cue, names = page.leading.cue, {how_to(name): name for name in hands.GESTURES}

    def obey():
        asked = names[cue.words.text()] if cue.lit else None
        band.gesture = (instead or {}).get(asked, asked)

    until(window, lambda: not page.busy, obey)


def click(page, gesture):
    """On its picture."""
    gestures = page.choosing.gestures
    [item] = gestures.findItems(f"({gesture})", Qt.MatchFlag.MatchEndsWith)
    gestures.scrollToItem(item)
    QTest.mouseClick(
        gestures.viewport(), Qt.MouseButton.LeftButton, pos=gestures.visualItemRect(item).center()
    )


@pytest.fixture
def taught():
    path = store.create("ann", "armband")
    bundle.models_folder(path).mkdir()
    (path.parent / "ann.models/arm-1.gestures").write_bytes(trained().to_bytes())
    path.write_text(
        with_values(path.read_text(), ("interpreters", "arm"), {"model": "ann.models/arm-1.gestures"})
    )
    return path


def test_the_wizard_trains_the_chosen_gestures_on_the_simulator_and_ends_on_their_page(editor, registry):
    window = editor(opener=QuickDevice())
    choose(window.flow.step.goals, "gestures of one hand")
    advance(window)
    choose_sensor(window.flow.step.view, "simulator")
    advance(window, "Gestures")
    page = window.flow.step.holder.page
    for gesture in ("radial", "ulnar", "pronation", "supination"):
        click(page, gesture)
    run(window)
    assert "4 gestures are ticked" in words(window) and not window.flow.next.isEnabled()
    click(page, "thumb")
    page.choosing.pace.setCurrentIndex(0)
    press(window, "Start training")
    held, cue, drawing = [], page.findChild(Cue), page.findChild(Drawing)

    def watch():
        if cue.lit:
            held.append((window.session.link.holding, drawing.svg))
        if "1:45" in cue.detail.text():
            page.leading.skip.click()

    until(window, lambda: not page.busy, watch)
    chosen = ("flexion", "extension", "release", "grasp", "thumb")
    assert set(held) == {(True, hands.drawing(name)) for name in (*chosen, "")}
    assert "fitted to this user" in words(window) and "15 s of everyday" in words(window)
    assert "drop none" in words(window) and not window.session.link.holding
    assert isinstance(page.editor.feed, Feed)
    advance(window, "Finish")
    assert "`" not in words(window)
    press(window, "Save and finish")
    profile = load(path := store.find("armband"), registry)
    assert Trained.read(profile.interpreters["arm"].settings, path.parent).gestures == chosen
    # The last is Delete, as before.
    assert list(profile.modes["default"]) == [f"arm.{name}" for name in (*chosen[:3], "thumb", "grasp")]
    assert window.bench.page.title == "Gestures"


def test_a_wizard_that_is_cancelled_before_training_is_taken_up_again(editor):
    window = editor(opener=QuickDevice())
    choose(window.flow.step.goals, "gestures of one hand")
    advance(window)
    choose_sensor(window.flow.step.view, "simulator")
    advance(window, "Gestures")
    press(window, "Cancel")
    assert not window.flow and not window.session.document.dirty
    window.obey(Request(profile=str(store.find("armband"))))
    advance(window, "Gestures")
    assert not window.flow.next.isEnabled()


def test_each_usual_gesture_has_its_own_drawing_and_words(qtbot):
    drawings = {hands.drawing(name, left=left) for name in hands.GESTURES for left in (False, True)}
    assert len(drawings) == 26 and all(QSvgRenderer(svg).isValid() for svg in drawings)
    assert all(map(how_to, hands.GESTURES)) and hands.drawing("wave") is None


def test_a_lesson_of_gestures_that_are_all_alike_is_of_no_use():
    forearm, settings = Forearm(), GestureSettings(gestures=USUAL[:5])
    course = Course(settings, signal_of(8), 3, 1)
    while not course.done:
        course.add(forearm.emit(RATE // 4, "grasp" if course.cue.hold else None))
    lesson = Lesson(course, settings)
    assert not lesson.usable and "confused with" in describe(lesson.trained, settings)


def test_the_page_shows_the_training_and_what_is_recognised_now(editor, taught):
    window = editor(opener=(band := Band()), profile=str(taught))
    page = turn_to(window, "Gestures").page.results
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
    page = turn_to(window := editor(opener=Band(), profile=str(taught)), "Gestures").page
    assert page.forget.isHidden()
    adapted = Adapted(trained(), window.session.document.profile.person)
    stream = trained().model.stream(adapted.adaptation)
    stream.process(Forearm().play(1, ("grasp", 1)))
    adapted.accept(stream.movement)
    until(window, lambda: "learnt from 1 gesture since" in words(window))
    press(window, "Back to as trained")
    assert adapted.outdated and page.forget.isHidden()


def test_the_page_says_when_a_rhythm_has_worked(editor, taught):
    turn_to(window := editor(opener=(band := Band()), profile=str(taught)), "Gestures")
    run(window, 10)
    for frames in (5, 5, 2, 5):
        for band.gesture, count in (("grasp", frames), (None, 2)):
            run(window, count)
    run(window, 6)
    assert "short long (worked once)" in words(window) and "long short (not yet made)" in words(window)


def test_an_arm_on_two_sensors_is_explained_and_not_waited_for(editor, taught):
    text = with_values(taught.read_text(), ("devices", "more"), {"plugin": "simulator"})
    taught.write_text(with_values(text, ("interpreters", "arm"), {"device": ["band", "more"]}))
    turn_to(window := editor(opener=Band(), profile=str(taught)), "Gestures")
    assert "trained on one sensor" in words(window)


def test_a_worse_training_is_not_used_and_dropping_mends_it(editor, taught, registry):
    window = editor(opener=(band := Band()), profile=str(taught))
    page = turn_to(window, "Gestures").page
    press(window, "Train again…")
    follow(window, page, band, {"radial": "extension"})
    assert "did better" in words(window) and not window.session.document.dirty
    press(window, "Drop those, and learn again")
    until(window, lambda: not page.busy)
    press(window, "Save")
    profile = load(taught, registry)
    assert len(profile.modes["default"]) == len(profile.interpreters["arm"].settings.gestures) == 7


def test_a_broken_signal_is_waited_for_and_a_failed_training_changes_nothing(editor, taught):
    window = editor(opener=(band := Band()), profile=str(taught))
    window.calibrate([])  # as the tray and the menu ask
    run(window)
    page = window.bench.page.page
    press(window, "Train again…")
    run(window)
    press(window, "Start training")
    until(window, lambda: page.leading.cue.lit)
    band.fault = "unplugged"
    until(window, lambda: "will come again" in words(window))
    band.fault, band.forearm.emit = None, lambda count, gesture: np.zeros((count, 8))
    run(window)
    assert page.leading.cue.words.text() == "Relax" and "towards the palm" in page.leading.cue.detail.text()
    press(window, "Stop training")
    run(window)
    press(window, "Train again…")
    follow(window, page, band)
    assert "nothing was changed" in words(window) and not window.session.document.dirty
