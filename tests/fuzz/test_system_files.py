"""What other programs on the computer have written."""

import socket
import struct
from types import SimpleNamespace

from hypothesis import example, given
from hypothesis import strategies as st

from emgd_desktop.routes import xlib
from emgd_serial.doctor import check_linux
from release import terms
from tests.support.fuzz import damaged, mistyped

SCHEME = b"MIT-MAGIC-COOKIE-1"
RULES = '# CH340\nENV{PRODUCT}=="1a86/7523/*", ENV{BRLTTY_BRAILLE_DRIVER}="bm"\n'


def authority(display, cookie):
    return b"\xff\xff" + b"".join(
        struct.pack(">H", len(part)) + part for part in (b"", display, SCHEME, cookie)
    )


@given(st.binary(min_size=16, max_size=16), damaged(authority(b"8", bytes(16))))
def test_a_displays_cookie_is_found_beside_a_damaged_one(tmp_path, monkeypatch, cookie, other):
    monkeypatch.setenv("XAUTHORITY", str(path := tmp_path / "authority"))
    path.write_bytes(authority(b"6", bytes(16)) + authority(b"7", cookie) + other)
    assert xlib._cookie(SimpleNamespace(family=socket.AF_UNIX), 7) == (SCHEME, cookie)


@given(damaged(RULES.encode()), mistyped("16\n"))
@example(RULES.encode(), "²")
@example(RULES.encode(), "9" * 5000)
def test_the_doctor_reads_any_rules_and_timer(tmp_path, rules, timer):
    for name, content in {
        "etc/udev/rules.d/85-brltty.rules": rules,
        "sys/bus/usb-serial/devices/ttyUSB7/latency_timer": timer.encode(),
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    subjects = {finding.subject for finding in check_linux(str(tmp_path / "ttyUSB7"), tmp_path)}
    assert "brltty" not in subjects or b"7523" in rules


def joined(parts):
    """A licence expression, and whether a folder may carry what is under it."""

    def join(word, sides):
        texts, verdicts = zip(*sides, strict=True)
        text = f" {word} ".join(f"({text})" if " " in text else text for text in texts)
        return text, (all if word == "AND" else any)(verdicts)

    return st.builds(join, st.sampled_from(["AND", "OR"]), st.lists(parts, min_size=2, max_size=3))


@given(st.recursive(st.sampled_from([("MIT", True), ("GPL-3.0-only", False)]), joined, max_leaves=8))
@example(("GPL-3.0-only AND (MIT OR MIT OR MIT)", False))
def test_a_licence_expression_is_judged_as_its_brackets_say(licence):
    text, verdict = licence
    assert terms.allowed(text) == verdict
