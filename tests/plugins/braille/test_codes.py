"""The tables, against liblouis, and the writer."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emgd_braille.writing import english, kana
from emgd_braille.writing.code import cell
from emgd_braille.writing.settings import CODES
from emgd_braille.writing.transcriber import Transcriber

KANTENJI = Path("/usr/share/liblouis/tables/ja-kantenji.utb")
needs_liblouis = pytest.mark.skipif(
    not (shutil.which("lou_translate") and KANTENJI.exists()), reason="needs liblouis-bin and liblouis-data"
)
# liblouis's Japanese table has eight dots, with the kana one row down.
RAISED = str.maketrans("237568", "123456")
HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヴ") + 1)}


def written(code, cells):
    page = []

    def press(key):
        page[:] = page[:-1] if key == "backspace" else [*page, "\n"]

    writer = Transcriber(CODES[code], CODES[code].commands, page.extend, press)
    for dots in cells.split() if isinstance(cells, str) else cells:
        writer.write(dots) if dots else writer.space()
    return "".join(page)


def louis(table, lines):
    """The cells of each line."""
    command = ["lou_translate", "-f", f"unicode.dis,{table}"]
    text = "\n".join(lines).replace("\\", "\\\\") + "\n"
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=True)
    return [
        [cell(bit + 1 for bit in range(8) if ord(sign) >> bit & 1) for sign in line]
        for line in done.stdout.splitlines()
    ]


@needs_liblouis
def test_english_reads_back_what_liblouis_writes():
    lines = [
        "the quick brown fox jumps over the lazy dog",
        'He said "Hi, is NASA\'s CDs OK?" (yes) and "no".',
        "THIS IS ALL IN CAPITALS, but not this; McDonald: X-ray!",
        "3.5 12a 1,000 1-2 2B 3k.a .5 1234567890 7 8",
        'a ? b a"b ("so")',
        *(f"x{mark}y" for mark in sorted(set(english.MARKS.values()) - set("‘’"))),
    ]
    assert [written("english", cells) for cells in louis("en-ueb-g1.ctb", lines)] == lines


@needs_liblouis
def test_every_kana_sign_is_the_one_in_liblouis():
    entries = re.findall(
        r"^\w+\s+([ぁ-ヴー、。？！]+)\s+([\d-]+)", KANTENJI.read_text(encoding="utf-8"), re.M
    )
    theirs = {
        text.translate(HIRAGANA): tuple(cell(d.translate(RAISED)) for d in cells.split("-") if d != "0")
        for text, cells in entries
    }
    assert len(kana.SIGNS) == len(set(kana.SIGNS.values())) > 140
    for cells, text in kana.SIGNS.items():
        assert theirs[text] == cells, text
        assert written("kana", [*cells, ""]) == f"{text} "
    assert set(theirs) - set(kana.SIGNS.values()) <= set("ゐゑゝゞ")


@needs_liblouis
def test_kana_reads_back_what_liblouis_writes():
    lines = ["きょうはがっこうでぴょんぴょんとびました", "ぱんとぎゅうにゅうをください"]
    for line, cells in zip(lines, louis("ja-kantenji.utb", lines), strict=True):
        assert written("kana", [cell(dots.translate(RAISED)) for dots in cells]) == line


@pytest.mark.parametrize(
    ("code", "cells", "text"),
    [
        ("kana", "5 16 6 136 4 16 45 16 46 136", "がぱきゃぎゃぴゃ"),
        ("kana", "3456 1 245 2 15 16", "10.5か"),
        ("kana", "3456 15 36 124 356", "5えん"),
        ("kana", "36 1 36", "「あ」"),
        ("kana", "1 256 2356 1 26 236 26 136 256 1", "あ。 あ？\nふぁ。あ"),
        ("kana", "6 16 1", "あ"),  # there is no such sign
        ("kana", "6 5 16", "が"),
        ("kana", "5 23 16 1 23", "か"),  # backspace takes the prefix first
        ("kana", "3456 1 16 23 12", "12"),
        ("english", "6 1 2356 1 23456 1", "A a\na"),
        ("english", "6 6 1 12 2356 123456 14", "ABC"),
        ("english", "6 123456 1 6 2356", 'a"'),
        ("english", "3456 1 2356 1", "1 a"),
        ("english", "6 236 1 6 356", "‘a’"),
        ("english", "456 1 16 12", "b"),
    ],
)
def test_cells_become_text(code, cells, text):
    assert written(code, cells) == text


@given(st.sampled_from(list(CODES)), st.lists(st.sets(st.integers(1, 6), min_size=1).map(cell), max_size=30))
def test_any_cells_are_harmless_and_a_space_ends_them(code, cells):
    assert written(code, [*cells, "", "1"])[-2:].lower() in (" a", " あ")
