from datetime import date
from pathlib import Path

import numpy as np
import pytest

from emgd.apps.cli.app import invoke
from emgd.runtime.daemon.usage_file import UsageFile
from tests.support.reports import BURSTS, Held, Read, glide, profile
from tests.support.sites import emg

QUICK = [(n, n + 0.5) for n in range(1, 9)]


@pytest.fixture
def report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, using=None):
        (tmp_path / "p.toml").write_text((using or profile()).text)
        assert invoke(["report", *map(str, arguments), "--profile", "p.toml", "--out", "r.html"]) == 0
        return Read(tmp_path / "r.html")

    return run


def test_each_site_gets_its_own_figures(report):
    file = Held(np.column_stack([emg(8, BURSTS), emg(8), np.full(8000, np.nan)])).save("a.csv")
    more = '[sites."<b>"]\ndevice = "box"\nchannel = 2\n[sites.lost]\ndevice = "box"\nchannel = 3'
    arm, quiet, lost = (
        report(file, using=profile(more=more)).text.replace("\nlost\n", "\n<b>\n").split("\n<b>\n")
    )
    assert "Presses\n2\n" in arm
    assert "press\N{NO-BREAK SPACE}2" in arm
    assert "not calibrated" in quiet
    assert "No contraction stands out" in quiet
    assert "nothing can be measured" in lost


@pytest.mark.parametrize(
    "x",
    [np.zeros(3000), np.full(3000, np.nan), np.full(3000, 1e200), emg(0.15)],
    ids=["flat", "nan", "huge", "brief"],
)
def test_useless_signal_still_makes_a_page(report, x):
    file = Held(x).save("a.csv")
    assert report(file).rows["Presses"][0] == "0"
    assert "cannot be measured" in report(file, file).text


def test_an_interpreter_that_cannot_read_the_recording_is_named_and_spares_the_sites(report, capsys):
    file, glove = Held(emg(8, BURSTS)).save("a.csv"), '[interpreters.glove]\ndevice = "box"'
    page = report(file, using=profile(more=glove))
    assert page.rows["Presses"][0] == "2" and "Glove page" in page.text
    Path("p.toml").write_text(f'version = 1\n[devices.box]\nplugin = "simulator"\n{glove}')
    assert invoke(["report", "a.csv", "-p", "p.toml", "-o", "r.html"]) == 1
    assert "Glove page" in capsys.readouterr().err


def test_less_effort_is_significant_and_equal_effort_is_not(report):
    first = Held(emg(9, QUICK)).save("a.csv")
    lighter = report(first, Held(emg(9, QUICK, gain=8, seed=1)).save("b.csv")).text
    assert "B's contractions have significantly lower" in lighter
    assert "A stands out from its noise better, by " in lighter
    assert "only at equal gain" in lighter
    assert "do not differ significantly" in report(first, Held(emg(9, QUICK, seed=2)).save("b.csv")).text


def test_a_laplacian_beside_one_channel_of_another_gain_and_rate(report, tmp_path):
    first = Held(np.column_stack([emg(9, BURSTS), np.zeros(9000)])).save("a.csv")
    hum = 20 * np.sin(2 * np.pi * 50 * np.arange(16_000) / 2000)
    np.savetxt(tmp_path / "b.csv", 300 * (emg(8, np.add(BURSTS, 0.2), rate=2000, seed=1) + hum))
    page = report(
        first, "b.csv", "--rate", 2000, using=profile('channel = [1, 2]\nderivation = "concentric"')
    )
    assert page.rows["A: a.csv"] == ["9 s", "1,000 Hz"]
    assert page.rows["B: b.csv"] == ["8 s", "2,000 Hz"]
    for words in (
        "only channel",
        "the gain or the noise differs",
        "too few contractions",
        "0 ms behind",
        "together:",
    ):
        assert words in page.text


def test_two_sweeps_are_overlaid(report):
    x = glide(1000, 20, 400, 5)
    files = [Held(np.column_stack([x, gain * x])).save(f"{gain}.csv") for gain in (100, 10)]
    assert report("--sweep", *files, "--reference", 1).rows["Peak gain"][:2] == ["40 dB", "20 dB"]
    assert report("--sweep", *files, "--channel", "ch2").rows["Peak gain"][:2] == ["0 dB", "−20 dB"]
    assert report("--sweep", files[0], "--channel", 2, "--amplitude", 0.1).rows["Peak gain"][0] == "60 dB"


def test_daily_use(report, tmp_path):
    assert "Nothing has been counted" in report().text
    day = {
        "time": {"signal_s": 5400},
        "presses": {"arm": 300, "leg": 20},
        "counts": {"selections": 100, "corrections": 7, "words": 12},
        "dropouts": {"box": 2},
        "threshold_s": {"arm": 1000},
        "threshold_sum": {"arm": 1400},
    }
    usage_file = UsageFile(tmp_path / "p.toml")
    usage_file.add({date(2030, 1, n): day for n in (1, 9, 20, 21)})
    usage_file.files[1].write_text("{")
    page = report()
    assert page.rows["2030-01-21"] == ["1.5", "320", "100", "7", "2", "0", "arm +40%"]
    assert page.rows["Presses"][:3] == ["640", "320", "1,280"]
    assert page.rows["words"][2] == "48"
    assert "+40% from calibration" in page.text
    assert "damaged" in page.text


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("a.csv -o a.csv", "ends in .html"),
        ("a.csv -o p.toml", "ends in .html"),
        ("a.html -o a.html", "not a report"),
        ("absent.csv", "absent.csv"),
        ("p.toml", "p.toml"),
        ("a.csv --device bx", "did you mean 'box'"),
        ("a.csv --rate 0", "0 Hz"),
        ("a.csv --rate 100000", "lasts only"),
        ("a.csv --reference 1", "add --sweep"),
        ("--rate 100", "for a recording"),
        ("--sweep", "give one"),
        ("--sweep a.csv", "no sine sweep"),
        ("--sweep a.csv --channel 2", "no channel '2'"),
        ("--sweep a.csv --reference 1", "both sensor and reference"),
        ("--sweep a.csv --amplitude nan", "above zero"),
    ],
)
def test_bad_input_is_one_line_and_changes_nothing(tmp_path, monkeypatch, capsys, arguments, words):
    monkeypatch.chdir(tmp_path)
    for name in ("a.csv", "a.html"):
        Held(emg(1)).save(name)
    (tmp_path / "p.toml").write_text(profile(calibrated=False).text)
    before = {path: path.read_bytes() for path in tmp_path.glob("*.*")}
    assert invoke(["report", "-p", "p.toml", "-o", "r.html", *arguments.split()]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line
    assert {path: path.read_bytes() for path in tmp_path.glob("*.*")} == before
