import json
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from emgd import EmgdError
from emgd.prediction import History
from emgd_scanning.commands import app
from tests.support.scanning import install_model
from tests.support.shared import DATA, needs_data


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def written(tmp_path, text, name="phrases.txt"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


def estimate(path, *options):
    return tuple(json.loads(run("estimate", path, "--json", *options)).values())


@pytest.mark.parametrize(
    ("layout", "phrase", "steps", "presses"),
    [("en", "te", (1 + 1) + (3 + 2), 4), ("kana", "ぎあ", (2 + 2) + (11 + 1) + (1 + 1), 6)],
)
def test_counts_every_lit_item_and_the_chosen_one(tmp_path, layout, phrase, steps, presses):
    assert estimate(written(tmp_path, phrase), "--layout", layout, "--no-prediction") == (
        steps / 2,
        presses / 2,
    )


def test_learns_nothing_from_the_phrases_and_stores_nothing(tmp_path, home):
    install_model("en", tmp_path)
    before = sorted(home.rglob("*"))
    phrase = "Zorblax quux, at 5!\n"
    once = estimate(written(tmp_path, phrase))
    assert estimate(written(tmp_path, phrase * 4)) == once
    assert estimate(tmp_path / "phrases.txt", "--learn", tmp_path / "phrases.txt") < once
    assert sorted(home.rglob("*")) == before


def test_learn_helps_until_forget(tmp_path):
    install_model("en", tmp_path)
    path = written(tmp_path, "ask zorblax\n")
    plain = estimate(path)
    for words in (["Zorblax", "ask"], []):
        run("learn", path)
        assert estimate(path) < plain
        run("forget", *words)
        assert estimate(path) == plain
        assert b"zorblax" not in History().path.read_bytes()


@pytest.mark.parametrize(
    ("text", "complaint"), [("\n", "no phrases"), ("a\nna♥ve", "line 2.*♥"), ("a" * 2000, "split")]
)
def test_refuses_phrases_that_it_cannot_type(tmp_path, text, complaint):
    with pytest.raises(EmgdError, match=complaint):
        estimate(written(tmp_path, text), "--no-prediction")


def test_a_copy_is_the_same_layout_and_overwrites_nothing(tmp_path):
    path, copy = written(tmp_path, "hello"), tmp_path / "mine.toml"
    run("copy", "en-abc", copy)
    assert estimate(path, "--layout", copy, "--no-prediction") == estimate(
        path, "--layout", "en-abc", "--no-prediction"
    )
    with pytest.raises(EmgdError, match="exists"):
        run("copy", "en", copy)


def test_is_a_command_of_emgd(tmp_path):
    command = [Path(sys.executable).with_name("emgd"), "scanning", "learn", tmp_path / "absent.txt"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert "no such file" in done.stderr
    assert "Traceback" not in done.stderr


@needs_data
@pytest.mark.parametrize(
    ("layout", "language", "lines", "most"), [("en", "en", 50, 2.1), ("kana", "ja", 20, 5.5)]
)
def test_meets_the_target_as_installed(tmp_path, layout, language, lines, most):
    install_model(language, tmp_path)
    phrases = (DATA / "text" / f"{layout}.txt").read_text(encoding="utf-8").splitlines()[:lines]
    assert estimate(written(tmp_path, "\n".join(phrases)), "--layout", layout)[0] <= most
