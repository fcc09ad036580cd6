"""The tests, their results and both sheets, in the real window."""

import re
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from emgd import Person, use_language
from emgd.apps.editor.pages.paper.carer import carer_sheet, troubles
from emgd.apps.editor.widgets import dialogs
from emgd.assessment.photograph import photograph_of
from emgd.assessment.records import LONGEST_ADVICE, Records
from emgd.calibration.muscles import muscles
from emgd.dsp import Fault
from emgd.dsp.concerns import Concern
from emgd.profile.edit import with_values
from emgd.profile.parse import parse
from emgd.runtime.status import advice, remedy
from tests.support.assessment import ONE_MUSCLE, profile_of, switch_test, user_called
from tests.support.daemon import profile_text, write_profile
from tests.support.editor import fill, pick, press, run, turn_to, until, words

NAME = "Ann <b>& Bo"
TALK = """
[outputs.scanning]
prediction = false
[outputs.speech]
[modes.default]
"forearm.press" = "scanning.select"
[always]
"forearm.wake" = "daemon.pause"
"forearm.help" = "speech.alarm"
"""


@pytest.fixture
def window(editor, tmp_path, sensor):
    site = 'hold_ms = 1200\npatterns = { help = "short long long", unused = "short short" }'
    text = profile_text(tmp_path / "port", TALK, site=site).replace("\nname", f'\nperson = "{NAME}"\nname')
    sensor.step_s = 0.05
    return editor(profile=str(write_profile("ann", text)))


def start(window, test):
    page = turn_to(window, "Tests")
    page.kinds.setCurrentItem(page.kinds.findItems(test, Qt.MatchFlag.MatchExactly)[0])
    until(window, page.start.isEnabled)
    press(window, "Start")
    until(window, lambda: page.stage.run)
    assert window.session.link.holding and not page.stage.grab().isNull()
    return page, page.stage.run.activity


def test_a_switch_test_that_is_stopped_is_kept_and_its_settings_apply(window, sensor):
    (page, test), cued = start(window, "Switch test"), []

    def client():
        cued[:] = [*cued, test.state] if test.state in ("go", "relax") else []
        sensor.effort = 0.5 * (26 <= len(cued) < 32)

    until(window, lambda: len(test.result.releases) == 5, client)
    QTest.keyClick(page.stage.picture, Qt.Key.Key_Space)  # as a switch may send it
    assert page.stage.run
    QTest.keyClick(page.stage.picture, Qt.Key.Key_Escape)
    [result] = Records(Person(NAME)).read().results
    assert (result.finished, result.simulated, result.missed, result.false_presses) == (False, False, 0, [])
    assert result.reaction == pytest.approx(1.27, abs=0.08) and "cut short" in page.results.toPlainText()
    assert window.session.link.holding, "a press may be on its way"
    press(window, "Apply and save these settings")
    run(window)
    saved = parse(window.session.document.path.read_text(), Path("ann.toml"), window.session.registry)
    assert (
        saved.outputs["scanning"].settings.step == pytest.approx(2, abs=0.15) and not page.apply.isVisible()
    )
    assert "Changed at this visit" in turn_to(window, "Print").preview.sheet.text
    assert not window.session.link.holding
    window.session.document.undo()
    run(window)
    assert "Changed at" not in window.bench.page.preview.sheet.text and "not saved yet" in words(window)


def test_a_muscle_works_the_keyboard_and_a_fault_only_makes_it_wait(window, sensor):
    page, test = start(window, "Scanning test")

    def client():
        frame = test.method.frame
        there = frame and frame.lit and frame.lit == test.wanted[: len(frame.lit)]
        sensor.effort = 0.5 * bool(there and 0.3 < window.session.monitor.t - frame.since < 0.6)

    until(window, lambda: test.result.count == 1, client)
    sensor.fault, sensor.effort = "unplugged", 0
    run(window, 5)
    assert "unplugged" in words(window) and page.stage.run
    window.turn_to("Progress")
    assert window.bench.page is page  # there is none before the first result
    turn_to(window, "Print")
    turn_to(window, "Progress")
    [result] = Records(Person(NAME)).read().results
    assert (result.method, result.right, result.mean("presses")) == ("auto", 1, 2)


def test_the_lesson_and_an_untouched_typing_test_keep_nothing(window, sensor):
    turn_to(window, "Tests").sound.setChecked(False)
    page, garden = start(window, "First lesson")
    sensor.effort = 0.5
    until(window, lambda: garden.flowers)
    sensor.effort = 0
    assert not page.stage.grab().isNull()
    press(window, "Stop")
    page.phrase.setText("<i>hi")
    start(window, "Typing test")
    assert "<i>hi" in words(window)
    window.session.link.hold(False)  # as when it lapses
    run(window)
    assert not page.stage.run and not Records(Person(NAME)).folder.exists()


def test_the_report_has_the_visit_and_users_text_stays_text(window, tmp_path, monkeypatch, asked):
    records = Records(Person(NAME))
    for days in (30, 0):
        when = datetime.now() - timedelta(days)
        records.add(switch_test(user_called("typical"), days, site="forearm", when=when))
    progress = turn_to(window, "Progress")
    assert len(progress.charts.trends[0].lines["Forearm"]) == 2 and not progress.grab().isNull()
    page = turn_to(window, "Print")
    fill(page.assessor, "<u>Cy")
    page.remarks.setPlainText('<img src="/x">\nTired &amp; cold')
    monkeypatch.setattr(dialogs, "file_to_save", lambda parent, caption, name: tmp_path / name)
    press(window, "Save as PDF…")
    text = page.preview.sheet.text
    for part in (
        NAME,
        "<u>Cy",
        '<img src="/x">',
        "&amp;",
        f"{date.today():%b %Y}",
        "Time on each key",
        "Over 2 visits",
    ):
        assert part in text
    [saved], [copy] = tmp_path.glob("*.pdf"), Person(NAME).folder("sheets").glob("*.pdf")
    assert saved.read_bytes().count(b"/Type /Page\n") == 2 and copy.name == f"{date.today()} Report.pdf"
    pick(page.visits, page.visits.itemText(1))
    assert "Tired" not in page.preview.sheet.text and "visits" not in page.preview.sheet.text
    asked.answers = ["Remove it"]
    turn_to(window, "Progress")
    press(window, "Remove…")
    assert len(records.visits()) == 1


def test_the_carers_sheet_has_the_profiles_rhythms_and_a_photograph(window, tmp_path, monkeypatch, asked):
    page, exif = turn_to(window, "Print"), Image.Exif()
    page.kinds.setCurrentRow(1)
    exif[0x0112], exif[0x010E] = 6, "where it was taken"
    Image.new("RGB", (2400, 1200), "red").save(tmp_path / "arm.jpg", exif=exif)
    (tmp_path / "cut.jpg").write_bytes((tmp_path / "arm.jpg").read_bytes()[:300])
    for name in ("arm.jpg", "cut.jpg"):
        monkeypatch.setattr(dialogs, "file_to_open", lambda *given, name=name: tmp_path / name)
        press(window, "Choose a photograph…")
    kept = photograph_of(window.session.document.profile, Records(Person(NAME)))
    with Image.open(kept) as image:
        assert image.size == (600, 1200) and not image.getexif() and "cut.jpg" in asked[0]
    text = page.preview.sheet.text
    assert "short, long, long" in text and "under 1.2 s" in text and "short, short" not in text
    monkeypatch.setattr("PySide6.QtPrintSupport.QPrintDialog", FakeDialog(tmp_path / "printed.pdf"))
    press(window, "Print…")
    assert (tmp_path / "printed.pdf").read_bytes().count(b"/Type /Page\n") == 1


class FakeDialog:
    """The therapist chooses to print to a file."""

    def __init__(self, file):
        self.file = file

    def __call__(self, printer, parent):
        printer.setOutputFileName(str(self.file))
        return self

    def __getattr__(self, name):
        return lambda *given: 1


def test_every_templates_sheet_is_one_page_with_its_way_to_pause(qapp, registry):
    records = Records(Person(NAME))
    records.change(lambda file: setattr(file, "advice", ("Turn her first. " * 40)[:LONGEST_ADVICE]))
    for path in sorted((Path(__file__).parents[3] / "profiles").glob("*.toml")):
        sheet = carer_sheet(parse(path.read_text(encoding="utf-8"), path, registry), records)
        assert sheet.pages == 1 and "long, long, short, long" in sheet.text, path.name
        assert ("chair is disarmed" in sheet.text) == (path.stem == "wheelchair")


@pytest.mark.parametrize("language", ["", "de", "es", "fr", "ja"])
def test_the_sheet_quotes_every_message_about_the_signal(language):
    use_language(language)
    quoted = [
        word.casefold() for words, *__ in troubles() for word in re.findall("[“„«「] ?(.+?) ?[”“»」]", words)
    ]
    messages = [message.casefold() for message in (*map(remedy, Fault), *map(advice, Concern))]

    assert [message for message in messages if not any(word in message for word in quoted)] == []
    assert [word for word in quoted if not any(word in message for message in messages)] == []


def test_the_carers_sheet_is_translated_whole(qapp):
    use_language("ja")
    for muscle in muscles():
        placed = with_values(ONE_MUSCLE, ("sites", "muscle"), {"muscle": muscle.name, "side": "left"})
        text = carer_sheet(profile_of(placed), Records(Person())).text
        assert set(re.findall("[A-Za-z]+", text)) == {"emgd", "USB", "ann"}
