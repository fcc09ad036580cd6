"""The keyboard's preview, and the client's phrases."""

from PySide6.QtWidgets import QTabBar

from emgd.boards import PhraseBank
from emgd_scanning.overlay.themes import LIGHTS
from tests.support.editor import control, fill, pick, press, run, turn_to
from tests.support.simulated_profile import simulated_profile


def opened(editor):
    window = editor(profile=simulated_profile("keyboard"))
    window.session.document.set(
        ("outputs", "scanning"), {"step": 2.0, "first_delay": 0, "rest": 0, "prediction": False}
    )
    return window, turn_to(window, "Keyboard").page


def test_the_preview_keeps_the_pace_and_follows_the_settings(editor):
    window, page = opened(editor)
    preview, now = page.preview, [0.0]
    preview.now = lambda: now[0]
    pick(control(window, "Highlight"), "Green")
    lit = []
    for now[0] in (0, 0, 1.9, 2.1):
        run(window)
        lit.append(preview.sandbox.view()["lit"]["index"])
    assert lit == [0, 0, 0, 1]
    picture = control(window, "The keyboard").grab().toImage()
    assert LIGHTS["green"][0] in {
        picture.pixelColor(x, y).name() for x in range(0, 300, 3) for y in range(250)
    }
    now[0] = 3
    press(window, "Tense for the client")
    assert preview.sandbox.view()["page"]["entered"] == 1
    turn_to(window, "Muscles")
    assert not preview.sandbox


def test_the_preview_has_no_key_for_a_room_that_is_not_there(editor):
    window, page = opened(editor)
    window.session.document.set(("outputs", "scanning"), {"use": "talk"})
    run(window)
    labels = {target.label for _route, target in page.preview.sandbox.method.menu.leaves()}
    assert "Yes" in labels and "Room" not in labels


def test_phrases_are_added_ordered_and_removed(editor):
    window, page = opened(editor)
    page.findChild(QTabBar).setCurrentIndex(1)
    fill(control(window, "New topic"), "Garden")
    for phrase in ("Water the roses", "<b>Shut</b> the gate", "water the roses."):
        fill(control(window, "New phrase"), phrase)
    page.phrases.listed.setCurrentRow(1)
    press(window, "Move up")
    bank = PhraseBank(window.session.person, "en")
    assert bank.topics()["own:Garden"].phrases == ("<b>Shut</b> the gate", "Water the roses")
    press(window, "Remove")
    assert bank.topics()["own:Garden"].phrases == ("Water the roses",)
