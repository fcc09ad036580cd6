"""The logic of the release commands, which are themselves too slow for the suite."""

import sys
import zipfile

import pytest

from release import contents, probe, steps
from try_installs import differences


@pytest.mark.parametrize(
    ("name", "on_linux", "on_windows"),
    [
        ("PySide6/Qt/lib/libQt6Core.so.6", True, True),
        ("PySide6/Qt/lib/libQt6Quick.so.6", False, False),
        ("PySide6/QtCore.pyi", False, False),
        ("PySide6/plugins/platforms/qwindows.dll", False, True),
        ("PySide6/plugins/platforminputcontexts/qtvirtualkeyboardplugin.dll", False, False),
        ("brainflow/lib/libBoardController.so", True, False),
        ("brainflow/lib/BoardController32.dll", False, False),
        ("brainflow/lib/simpleble-c.dll", False, False),
        ("emgd-1.dist-info/direct_url.json", False, False),
        ("emgd/testing/host.py", True, True),
    ],
)
def test_only_what_a_system_uses_and_may_carry_stays(name, on_linux, on_windows):
    assert [contents.of_libraries(name, windows=windows) for windows in (False, True)] == [
        on_linux,
        on_windows,
    ]


def test_the_probe_finds_a_lazy_import_that_would_fail(tmp_path, monkeypatch):
    assert "no source" in next(probe.faults(tmp_path))
    (package := tmp_path / "emgd_probed").mkdir()
    lazy = "def later():\n    import sudachipy, json, left_out\n    from os import path, nothing\n"
    (package / "__init__.py").write_text(lazy)
    (package / "__main__.py").write_text("raise SystemExit")
    monkeypatch.syspath_prepend(tmp_path)
    assert [fault.split(": ")[0] for fault in probe.faults(tmp_path)] == ["left_out", "os:nothing"]


def test_wheels_are_compared_by_names_and_contents(tmp_path):
    for name, files in {
        "a": {"same": "1", "edited": "1", "lost": ""},
        "b": {"edited": "2", "same": "1"},
    }.items():
        with zipfile.ZipFile(tmp_path / name, "w") as wheel:
            for file, text in files.items():
                wheel.writestr(file, text)
    assert differences(tmp_path / "a", tmp_path / "b") == ["edited", "lost"]


def test_a_failed_step_says_why_and_names_no_index():
    said = "no match at https://me:secret@index.example/simple (host='index.example')"
    with pytest.raises(steps.Failure, match="status 1:\nno match") as failure:
        steps.run(sys.executable, "-S", "-c", f"raise SystemExit({said!r})")
    assert "example" not in steps.without_addresses(str(failure.value))
