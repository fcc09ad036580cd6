"""The page of voices, by keyboard, with programs that stand in for the microphone and the loudspeaker."""

import os
import threading

import numpy as np
import pytest

from emgd import Person, models
from emgd.apps.editor.widgets import dialogs
from emgd.audio.bank import MessageBank
from emgd.audio.pronunciations import Pronunciations
from tests.support.editor import control, pick, press, run, turn_to, until, words


@pytest.fixture
def window(editor, path, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    (9000 * np.sin(np.arange(44100) / 9)).astype(np.int16).tofile(tmp_path / "spoken")
    scripts = {
        "paplay": f'echo "$*" > {tmp_path}/played; exec cat > {tmp_path}/heard',
        "parec": f"cat {tmp_path}/spoken; touch {tmp_path}/listened; exec sleep 60",
        "arecord": "exit 1",
        "pactl": r"printf '\tName: ear\n\tDescription: Earphone\n'",
    }
    for name, script in scripts.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    (tmp_path / "heard").touch()
    path.write_text('person = "Ann"\n' + path.read_text() + "\n[outputs.speech]\n")
    yield (window := editor(profile=str(path)))
    window.bench.leave()


def section(window, title):
    page = turn_to(window, "Voices")
    page.contents.setCurrentRow([page.contents.item(n).text() for n in range(4)].index(title))
    run(window)
    return page.section


def hear(window, tmp_path):
    until(window, lambda: (tmp_path / "heard").stat().st_size > 10_000)


def test_an_earphone_is_chosen_and_the_test_cue_goes_there(window, tmp_path):
    section(window, "Voice and sound")
    until(window, lambda: control(window, "Earphone for cues").count() == 2)
    pick(control(window, "Earphone for cues"), "Earphone")
    pick(control(window, "Voice for cues"), "eSpeak: English (America), a woman")
    assert window.session.document.table("outputs", "speech") == {
        "cue_output": "ear",
        "cue_voice": "en-us+f3",
    }
    press(window, "Test a cue")
    hear(window, tmp_path)
    assert "--device=ear" in (tmp_path / "played").read_text()


def test_a_phrase_is_recorded_played_back_and_backed_up(window, tmp_path, monkeypatch):
    page, bank = section(window, "Own recordings"), MessageBank(Person("Ann"))
    page.words.setText("I love you")
    press(window, "Record")
    until(window, (tmp_path / "listened").exists)
    press(window, "Stop")
    hear(window, tmp_path)
    assert bank.find("I love you").path.read_bytes()[44:] == (tmp_path / "spoken").read_bytes()
    assert "1 recording has no backup" in words(window)
    monkeypatch.setattr(dialogs, "folder_to_use", lambda *_: tmp_path)
    press(window, "Back up…")
    until(window, lambda: "To restore it" in words(window))
    assert "no backup" not in words(window)
    press(window, "Remove")
    [backup] = tmp_path.glob("Voice recordings*")
    monkeypatch.setattr(dialogs, "folder_to_use", lambda *_: backup)
    press(window, "Import a folder…")
    until(window, lambda: "Added: 1." in words(window))
    assert page.recordings.value == bank.find("I love you")


def test_leaving_the_page_keeps_the_take_and_a_dead_microphone_is_named(window, tmp_path):
    section(window, "Own recordings").words.setText("Hello")
    press(window, "Record")
    until(window, (tmp_path / "listened").exists)
    turn_to(window, "Features")
    (tmp_path / "parec").write_text("#!/bin/sh\nexit 1")
    section(window, "Own recordings")
    press(window, "Record")
    until(window, lambda: "the microphone gave no sound" in words(window))
    assert len(MessageBank(Person("Ann")).recordings()) == 1


def test_a_pronunciation_is_kept_for_the_person(window, asked):
    page = section(window, "Pronunciations")
    page.word.setText("Siobhan")
    press(window, "Add")
    page.spoken.setText("Shivawn")
    press(window, "Add")
    assert len(asked) == 1 and Pronunciations(Person("Ann")).words() == {"Siobhan": "Shivawn"}
    press(window, "Remove")
    assert Pronunciations(Person("Ann")).words() == {}


def test_a_download_shows_its_terms_and_can_be_cancelled_used_and_removed(window, asked, monkeypatch):
    go_on = threading.Event()

    def download(file):
        yield b"half"
        go_on.wait(30)
        yield b"done"

    toy = models.Model("toy", "voice", "A toy", "CC0", (models.ModelFile("toy.bin", "https://", 8),))
    monkeypatch.setitem(window.session.registry._offers, "models", {"toy": toy})
    monkeypatch.setattr("emgd.models.store._download", download)
    section(window, "Downloads")
    assert "Licence: CC0" in words(window)
    press(window, "Download")
    until(window, lambda: control(window, "Progress").value() == 50)
    press(window, "Cancel")
    go_on.set()
    until(window, lambda: "Nothing was installed" in words(window))
    assert not models.installed("toy")
    press(window, "Download")
    until(window, lambda: "It is installed" in words(window))
    press(window, "Use this voice")
    assert window.session.document.table("outputs", "speech") == {"voice": "toy"}
    asked.answers = ["Remove"]
    press(window, "Remove")
    assert not models.installed("toy")
