"""What `emgd profile check` says of the bundled keyboards. A profile that ran before still passes."""

import pytest

from emgd.apps.cli.app import invoke

SITE = """version = 1
devices.sensor.plugin = "simulator"
sites.arm = { device = "sensor", rest = 0.01, active = 0.3, on = 0.06, off = 0.03 }
"""
SCANNING = 'always."arm.press" = "board.select"\noutputs.board.plugin = "scanning"\n'
HELPERS = 'outputs.keys.plugin = "keyboard"\noutputs.mouse = {}\noutputs.voice.plugin = "speech"\n'


@pytest.mark.parametrize(
    ("tables", "named"),
    [
        (SCANNING + HELPERS, []),
        (SCANNING, ["needs a keyboard", "needs a speech", "needs a mouse"]),
        (SCANNING + HELPERS + 'outputs.board.layout = "abc"', ["no layout is called 'abc'"]),
        (SCANNING + HELPERS + 'outputs.board.method = "step"', ["needs board.next"]),
        (SCANNING + HELPERS + 'outputs.board.method = "hold"', ["needs board.release"]),
        ('always."arm.press" = "brailler.space"\noutputs.brailler = {}', ["needs a keyboard"]),
        (
            'always."arm.press" = "virtual_keyboard.gesture"\noutputs.virtual_keyboard.map = "arms"',
            ["needs a keyboard", "no map is called 'arms'"],
        ),
    ],
)
def test_each_lack_is_named_and_the_check_passes(tmp_path, capsys, tables, named):
    (path := tmp_path / "p.toml").write_text(SITE + tables)
    assert invoke(["profile", "check", str(path)]) == 0
    said = " ".join("".join(capsys.readouterr()).split())
    assert [words for words in named if words not in said] == []
    assert said.lower().count("warning") == len(named)


def test_a_layout_with_no_talk_page_cannot_begin_by_talking(tmp_path, capsys):
    (tmp_path / "mine.toml").write_text('version = 1\npages.main.groups = ["a b"]')
    settings = 'outputs.board.layout = "mine.toml"\noutputs.board.use = "talk"'
    (path := tmp_path / "p.toml").write_text(SITE + SCANNING + HELPERS + settings)
    assert invoke(["profile", "check", str(path)]) == 0
    assert "no talk page" in " ".join("".join(capsys.readouterr()).split())
