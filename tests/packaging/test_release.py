"""The logic of the two release commands, which are themselves too slow for the suite."""

import re
import sys
import zipfile
from pathlib import Path

import pytest

from release import contents, probe, steps
from try_installs import differences

ROOT = Path(__file__).parents[2]


def test_a_library_stays_only_if_something_wanted_links_to_it():
    links = {
        "Qt/plugins/platforms/libqxcb.so": ["libxcb-cursor.so.0", "libfontconfig.so.1", "libc.so.6"],
        "libxcb-cursor.so.0": ["libxcb-image.so.0"],
        "libxcb-image.so.0": [],
        "libpython3.11.so.1.0": [],
        "_soundfile_data/libsndfile_x86_64.so": [],
        "_bz2.cpython-311.so": [],
    }
    wanted = [*links]
    links |= {
        "libfontconfig.so.1": ["libexpat.so.1"],
        "libexpat.so.1": [],
        "Qt/plugins/platforms/libqvnc.so": ["libQt6Network.so.6"],
        "libQt6Network.so.6": [],
    }
    entries = [(name, name, "BINARY") for name in links] + [("emgd-1.dist-info/direct_url.json", "", "DATA")]
    assert [name for name, *_ in contents.needed(entries, links.__getitem__)] == wanted


def test_the_probe_finds_a_lazy_import_that_would_fail(tmp_path, monkeypatch):
    assert "no source" in next(probe.faults(tmp_path))
    (package := tmp_path / "emgd_probed").mkdir()
    lazy = "def later():\n    import bleak, json, left_out\n    from os import path, nothing\n"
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


def test_children_are_started_only_in_the_way_that_the_folder_understands():
    """emgd.testing is for plugins' authors, who have a Python."""
    files = {*ROOT.glob("emgd/**/*.py"), *ROOT.glob("plugins/**/*.py")} - {*ROOT.glob("emgd/testing/**/*.py")}
    starting = [file.name for file in files if re.search(r"\[\s*sys\.executable", file.read_text("utf-8"))]
    assert starting == ["installation.py"]
