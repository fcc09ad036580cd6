"""`emgd braille`, and the demo's window."""

import csv
import json

import numpy as np
import pytest
from typer.testing import CliRunner

from emgd import EmgdError
from emgd.recordings import Writer
from emgd_braille.commands import app
from emgd_braille.demo.performance import Performance
from tests.support import braille


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def record(path, samples):
    with Writer(path, braille.signal_of(samples)) as writer:
        writer.write(samples.round(2))
    return path


@pytest.fixture(scope="module")
def trial():
    return braille.trial(braille.simulated(), count=20)


@pytest.fixture(scope="module")
def recording(trial, tmp_path_factory):
    return record(tmp_path_factory.mktemp("braille") / "<b>news.csv", trial.samples)


def test_analyse_needs_no_profile(recording, trial, tmp_path):
    table, page = tmp_path / "strokes.csv", tmp_path / "strokes.html"
    for _ in range(2):  # its own files are replaced
        found = json.loads(
            run("analyse", recording, "--count", 25, "--json", "--csv", table, "--plot", page).stdout
        )
    assert (found["count"], found["error_percent"]) == (20, 20.0)
    assert found["strokes_per_s"] == pytest.approx(6.4, abs=0.3)
    assert [stroke["onset_s"] for stroke in found["strokes"]] == pytest.approx(trial.spans[:, 0], abs=0.035)
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [float(row["onset_s"]) for row in rows] == [stroke["onset_s"] for stroke in found["strokes"]]
    pauses = (trial.spans[1:, 0] - trial.spans[:-1, 1] > 0.3).sum()
    assert sum(int(row["after_pause"]) for row in rows) == len(found["pauses"]) == pauses > 0
    assert "&lt;b&gt;news" in page.read_text()
    assert "20.0% of the true 25" in page.read_text()


def test_options_override_a_profile(recording):
    arguments = ("--profile", "profiles/braille.toml", "--channels", "1-2, A4", "--method", "20%")
    lines = run("analyse", recording, *arguments).stdout.splitlines()
    assert [word for word in lines[-2].split() if word[0] == "A"] == ["A1", "A2", "A4"]
    assert lines[-1].split() == ["Method", "20%"]


@pytest.mark.parametrize("method", ["adaptive", "10%"])
@pytest.mark.parametrize("size", [1, 0])
def test_rest_and_a_dead_sensor_give_no_strokes(tmp_path, size, method):
    path = record(tmp_path / "rest.csv", size * np.random.default_rng(0).normal(size=(2000, 1)))
    done = run("analyse", path, "--method", method, "--plot", tmp_path / "rest.html")
    assert done.stdout.startswith("Strokes     0 in 2.0 s")
    assert ("missing or flat" in done.stderr) == (size == 0)


def test_a_header_alone_is_no_recording_of_rest(tmp_path):
    with pytest.raises(EmgdError, match="holds no signal"):
        run("analyse", record(tmp_path / "empty.csv", np.empty((0, 2))))


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--channels", "9"], "news.csv: there is no channel 9"),
        (["--channels", "0-2"], "count upwards from 1"),
        (["--derivation", "tripolar"], "takes 3 channels"),
        (["--pause-ms", "5"], "--pause-ms: .* 100"),
        (["--csv", None], "is kept"),
        (["--plot", None], "ends in .html"),
    ],
)
def test_bad_arguments_get_one_line_and_harm_nothing(recording, arguments, said):
    before = recording.read_bytes()
    with pytest.raises(EmgdError, match=said):
        run("analyse", recording, *(argument or recording for argument in arguments))
    assert recording.read_bytes() == before


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("english", "Hello, I am here. Lunch is at 12!"),
        ("kana", "こんにちわ きょーわ ゆびてんじで はなします"),
    ],
)
def test_the_demo_writes_its_phrase_from_the_signal(tmp_path, code, text):
    assert run("demo", "--headless", "--code", code, "--save", tmp_path / "demo.csv").stdout.endswith(
        f": {text}\n"
    )
    assert (
        json.loads(run("analyse", tmp_path / "demo.csv", "--json").stdout)["count"] == Performance(code).count
    )


@pytest.fixture(scope="session")
def qapp_args():
    return ["emgd", "-platform", "offscreen"]


def test_the_demos_window_shades_the_strokes(qtbot):
    from emgd_braille.demo.window import Stage
    from emgd_braille.live.lanes import STROKE

    def shaded():
        image = stage.grab().toImage()
        return any(image.pixelColor(x, 150) == STROKE for x in range(image.width()))

    qtbot.addWidget(stage := Stage(Performance("english")))
    assert not shaded()
    stage.performance.advance(3)
    assert shaded()
    assert stage.reader.text.startswith("Hello")
