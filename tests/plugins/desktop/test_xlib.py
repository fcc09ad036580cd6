"""Two libraries share the folder Xlib, and the doctor minds only when the older one shows."""

import base64
import hashlib
import sys
from types import SimpleNamespace

import pytest

from emgd_desktop.routes import xlib


@pytest.mark.parametrize(
    ("version", "content", "words"),
    [((0, 33), b"new", ""), ((0, 15), b"old", "old version 0.15"), ((0, 33), b"old", "another version's")],
)
def test_which_is_on_top(tmp_path, monkeypatch, version, content, words):
    (tmp_path / "Xlib").mkdir()
    (tmp_path / "Xlib/display.py").write_bytes(content)
    for package, own in {"python_xlib-0.33": b"new", "python3_xlib-0.15": b"old"}.items():
        (record := tmp_path / f"{package}.dist-info/RECORD").parent.mkdir()
        digest = base64.urlsafe_b64encode(hashlib.sha256(own).digest()).decode().rstrip("=")
        record.write_text(f"Xlib/display.py,sha256={digest},3\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(sys.modules, "Xlib", SimpleNamespace(__version__=version))
    finding = xlib.check()
    assert finding.state == ("warning" if words else "ok") and words in finding.detail
    assert ("--force-reinstall --no-deps python-xlib" in finding.remedy) == bool(words)
