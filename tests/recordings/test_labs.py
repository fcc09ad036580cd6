"""Files as laboratories and hobbyists save them."""

import datetime
import json
import zipfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_array_equal

import emgd
from emgd import EmgdError, Signal
from emgd.apps.cli.app import invoke
from emgd.plugin.registry import Registry
from emgd.recordings import Reader, Track, UnknownRate, formats, open_recording
from tests.support.formats import RATE, ROWS, VALUES, rows
from tests.support.labs import LABCHART, MARKERS, TIMED, UNTIMED

HOBBY = Path(__file__).parents[1] / "samples" / "hobby"


@pytest.mark.parametrize(
    ("name", "given", "rate", "count", "channels", "unit", "first"),
    [
        ("numbered_titles.csv", 1000, 1000, 40, ["1", "2", "EMG1", "EMG2"], "", [-5e-05] * 4),
        ("frames_numbered_titles.csv", None, 1000, 40, ["1", "2", "EMG1", "EMG2"], "V", [-5e-05] * 4),
        ("frames_and_subframes.csv", None, 1000, 40, ["EMG1", "EMG2"], "V", [-5e-05, -3e-05]),
        ("rate_in_title.csv", None, 1259.259, 85, ["EMG 1"], "", [0.012]),
        ("clock_restarts_each_block.csv", 1000, 1000, 60, ["emg"], "V", [1.5]),
        ("wandering_clock.csv", None, 183.3, 2500, ["emg"], "", [0.25]),
        ("battery_column.csv", 500, 500, 40, ["EMG_0", "EMG_1"], "", [1000, -500]),
        ("bare_axis_columns.csv", 500, 500, 40, ["Muscle"], "", [200]),
        ("stream_two_lines.txt", 10, 10, 80, ["level", "volts"], "", [40, 0.2]),
        ("stream_unit_lines.txt", 10, 10, 80, ["level", "tension"], "", [40, 195.52]),
    ],
)
def test_the_samples(name, given, rate, count, channels, unit, first):
    recording = open_recording(HOBBY / name, given)
    assert recording.signal == Signal(rate, tuple(channels), (unit,) * len(channels))
    samples = recording.read()
    assert (len(samples), samples[0].tolist()) == (count, first) and not np.isnan(samples).any()
    if given:
        with pytest.raises(UnknownRate):
            open_recording(HOBBY / name)


@pytest.mark.parametrize("form", TIMED | UNTIMED)
def test_each_form_gives_its_signal_and_no_rate_is_guessed(load, form):
    text, names, unit = (TIMED | UNTIMED)[form]
    if form in UNTIMED:
        with pytest.raises(UnknownRate):
            load(text)
    for saved, encoding in [(text, "utf-8"), (text.replace("\n", "\r\n"), "utf-8-sig")]:
        recording = load(saved, RATE if form in UNTIMED else None, encoding)
        assert recording.signal == Signal(RATE, names, (unit, unit))
        assert_array_equal(recording.read(), VALUES)


@pytest.mark.parametrize("title", ["EMG 1 (71234)", "EMG (50 Hz notch)", "EMG (3)"])
def test_other_numbers_in_a_title_are_no_rate(load, title):
    with pytest.raises(UnknownRate):
        load(f"Stimulated at 120 Hz\n{title}\n" + rows(lambda n, a, b: f"{a}"))


def test_an_armbands_channels_in_one_cell(load):
    recording = load("time,emg\n" + rows(lambda n, a, b: f'{n / RATE},"{[a, -b] * 4}"'))
    assert recording.signal.channels == tuple(f"emg {n}" for n in range(1, 9))
    assert_array_equal(recording.read(), np.tile(VALUES * [1, -1], 4))


def test_a_long_vicon_export_ends_with_its_devices(load):
    body = "".join(f"{n // 10},{n % 10},{n % 7}.5\n" for n in range(40_000))
    recording = load(
        f"{MARKERS * 900}Devices\n2000\n,,EMG\nFrame,Sub Frame,IM1\n,,V\n{body}\n{MARKERS * 900}"
    )
    assert_array_equal(recording.read()[:, 0], np.arange(40_000) % 7 + 0.5)


def test_a_clock_that_restarts_many_times_in_a_long_file(load):
    recording = load(
        "time,emg\n" + "".join(f"{n % 1000 / 1000},{n % 9}\n" for n in range(60_000) if n != 45_500)
    )
    assert recording.signal.rate == 1000
    assert np.flatnonzero(recording.read()[:, 0] != np.arange(60_000) % 9).tolist() == [45_500]


def test_inspect_says_what_it_took_for_muscles_and_why(tmp_path, capsys):
    (path := tmp_path / "a.txt").write_text(rows(lambda n, a, b: f"{4000 * n},{a}"))
    assert invoke(["inspect", str(path), "--rate", "250"]) == 0
    out = capsys.readouterr().out
    assert "anything else: column 2." in out and "or an on-off line: column 1." in out
    assert invoke(["inspect", str(path), "--rate", "250", "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["samples"] == 120 and "Taken for muscles" in err


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ((HOBBY / "lab_file.c3d").read_bytes(), "C3D .* export its analog channels as CSV"),
        (b"\0\0\x2d\0\0\0\x8a\x0b\0\0\2\0" + bytes(99), "Biopac .* save it as text"),
        (b"\0\0\0\0\0\x84\0\0\x0b\x8a" + bytes(99), "Biopac"),
        (b"\x89HDF\r\n\x1a\n" + bytes(99), "HDF5 .* export it as CSV or EDF"),
        (MARKERS, "no Devices part"),
        (TIMED["labchart"][0] + LABCHART.replace("0.002", "0.001"), "its blocks differ"),
    ],
    ids=range(6),
)
def test_what_cannot_be_read_is_named(load, content, words):
    with pytest.raises(EmgdError, match=f"a.csv[:,] .*{words}"):
        load(content).read()


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(path)
    return path


NOON = datetime.datetime(2024, 3, 9, 12)
SHEETS = {
    "plain": [["time", "left", "right"], *([n / RATE, a, b] for n, a, b in ROWS)],
    "with a title and a margin": [
        [], [None, "Ann, trial 2"], [], [None, "Time (ms)", "left", "right"],
        *([None, 2 * n, a, b] for n, a, b in ROWS),
    ],
    "numbers as text": [["time", "left", "right"], *([f"0,{2 * n:03}", f"{a},0", f"{b},0"] for n, a, b in ROWS)],
    "dates": [["when", "left", "right"], *([NOON + datetime.timedelta(0, n / RATE), a, b] for n, a, b in ROWS)],
    "all in one column": [["time,left,right"], *([f"{n / RATE},{a},{b}"] for n, a, b in ROWS)],
}  # fmt: skip


@pytest.mark.parametrize("name", SHEETS)
def test_a_workbook(tmp_path, name):
    path = workbook(tmp_path / "a.xlsx", Notes=[["Age", 61], ["Side", "left"]], Blank=[], Data=SHEETS[name])
    recording = open_recording(path)
    assert recording.signal == Signal(RATE, ("left", "right"), ("", ""))
    assert_array_equal(recording.read(), VALUES)
    assert "Sheet 'Data' was read, and not 'Notes'." in recording.remarks


def test_a_workbooks_faults(tmp_path):
    table = [[], *SHEETS["plain"]]
    table[9] = [0.014, "oops", 1]
    with pytest.raises(EmgdError, match=r"a\.xlsx, line 10: 'oops'"):
        open_recording(workbook(tmp_path / "a.xlsx", Data=table, Notes=[[1, 2], [3, 4]]))
    with pytest.raises(EmgdError, match="sheets are empty"):
        open_recording(workbook(tmp_path / "a.xlsx", Data=[]))
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", Data=SHEETS["plain"]))
    book["Data"]["XFD1048576"] = 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(EmgdError, match="stray cell"):
        open_recording(tmp_path / "a.xlsx")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", "1,2\n")
    with pytest.raises(EmgdError, match="Unpack an archive"):
        open_recording(tmp_path / "a.zip")


def test_a_stranger_adds_a_format(load, monkeypatch):
    class Broken(Reader):
        def recognises(self, start):
            raise RuntimeError

        def read(self, path):
            return []

    class C3d(Reader):
        endings = (".c3d",)

        def recognises(self, start):
            return start[1] == 0x50

        def read(self, path):
            if path.stat().st_size < 10:
                raise KeyError("ANALOG")
            return [
                Track("Fz", VALUES[:, 1], "N", RATE),
                Track("Biceps", VALUES[:, 0], "V", RATE),
                Track("LASI", VALUES[::5, 0], "", RATE / 5),
            ]

    plugin = SimpleNamespace(EMGD_API=3, emgd_readers=emgd.hookimpl(lambda: {"broken": Broken, "c3d": C3d}))
    monkeypatch.setattr(formats, "offered", Registry({"mine": plugin}).offers)
    recording = open_recording(HOBBY / "lab_file.c3d")
    assert (recording.signal, recording.left_out) == (Signal(RATE, ("Biceps",), ("V",)), ("Fz", "LASI"))
    assert_array_equal(recording.read(), VALUES[:, :1])
    assert ".c3d" in formats.endings()
    with pytest.raises(EmgdError, match=r"a.csv: it cannot be read \(KeyError"):
        load(b"\2\x50")
