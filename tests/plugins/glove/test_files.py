"""The table of readings, and the glove's own files."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emgd import EmgdError
from emgd_glove.assessment import tables
from emgd_glove.assessment.recording import PostureWriter
from emgd_glove.assessment.report import report
from emgd_glove.assessment.visits import Visit
from emgd_glove.assessment.wise import WiseTest
from emgd_glove.calibration import table
from emgd_glove.calibration.course import Draft
from emgd_glove.calibration.model import Calibration, Point, fit
from emgd_glove.guide import Hold
from emgd_glove.hand import ANGLES, SENSORS, Angle
from emgd_glove.meter import Voltages
from emgd_glove.posture import Tracker
from tests.support.glove import exact_calibration, exact_points

HEADER = "sensor,movement,degrees,volts\n"
CLEAN = HEADER + "index,flexion,0,3.2\nFDI,abduction,7.5,0.045\n"


def written(folder, content, name="table.csv"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        "Left hand\n\nSensor;Movement;Angle (°);RMS (V)\nIndex;Flexion;0°;3,2\n;;;\nfdi;abduction;7,5;0,045\n".encode(
            "cp1252"
        ),
        'volts\tnote\tdegrees\tmuscle\tdirection\n3.2\t"a, b"\t0\tindex\tflexion\n45 mV\t\t７.５\tindex\tabduction\t\n',
        "\ufeffsensor, movement, degrees, RMS [mV]\n# first\nindex, flexion, 0, 3200\nFDI, abduction, 7.5, 4.5E1",
    ],
)
def test_a_table_reads_however_it_was_saved(tmp_path, content):
    assert table.read_points(written(tmp_path, content)) == [
        ("index", "flexion", 0, pytest.approx(3.2)),
        ("FDI", "abduction", 7.5, pytest.approx(0.045)),
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("a,b\n1,2\n", "no header"),
        (HEADER, "no readings"),
        ("sensor,movement,degrees,volts,RMS\n", "two columns"),
        (CLEAN + "indx,flexion,9,1", "line 4: 'indx' is not a sensor; did you mean 'index'"),
        (CLEAN + "FDI,abduction,5,0,05", "line 4: it has more cells"),
        (CLEAN + "FDI,abduction,5,nan", "line 4: 'nan' is not a number"),
        (CLEAN + "FDI,abduction,5,0", "line 4: an RMS is more than 0"),
        (CLEAN + "FDI,abduction,5,450", "line 4: 450 is beyond 100 V"),
        (CLEAN + "thumb,abduction,5,1", "line 4: the thumb has two muscles"),
        (CLEAN + "FDI,flexion,5,1", "line 4: flexion is a flex sensor's"),
        (HEADER + "index,flexion,0,3\n" * 2001, "more than 2,000"),
        (CLEAN, "index flexion needs 2 different angles"),
        (HEADER + "index,flexion,0,3\nindex,flexion,90,3.01", "flex sensor hardly changes"),
        (HEADER + "TA,abduction,0,.1\nTA,abduction,9,.1\nTA,abduction,20,.11", "EMG hardly changes"),
        (HEADER + "TA,adduction,0,.1\nTA,adduction,9,.2\nTA,adduction,20,.3", "no abduction"),
        (
            HEADER + "TDI,abduction,0,.1\nTDI,abduction,9,.2\nTDI,abduction,20,.3",
            "middle_flexion, which is missing",
        ),
    ],
    ids=lambda value: value[-24:],
)
def test_a_bad_table_is_refused_with_its_place(tmp_path, content, words):
    with pytest.raises(EmgdError, match=f"table.csv.*{words}"):
        table.calibrate(written(tmp_path, content), ANGLES, None)


@st.composite
def spoilt(draw, text):
    """`text` with a stretch of it replaced."""
    start = draw(st.integers(0, len(text)))
    odd = st.sampled_from(["", "0", "-", "nan", "1e999", "9" * 30, '"', "\n", ",", "[]", "{}", "\0", "#"])
    return text[:start] + draw(odd | st.text(max_size=3)) + text[start + draw(st.integers(0, 12)) :]


@given(spoilt(CLEAN))
def test_any_table_is_read_or_refused(tmp_path, text):
    with suppress(EmgdError):
        assert all(point.sensor in SENSORS for point in table.read_points(written(tmp_path, text)))


@settings(max_examples=15)
@given(st.lists(st.tuples(st.floats(-180, 180), st.floats(1e-9, 100)), min_size=3, max_size=6))
def test_any_readings_give_angles_in_their_range_or_are_refused(readings):
    with suppress(EmgdError):
        calibration = fit([Point("TA", "abduction", *each) for each in readings])
        low, high = calibration.spans()["thumb_abduction"]
        angle = Tracker(calibration).posture(Voltages({"TA": readings[0][1]}, {"TA": 0}))["thumb_abduction"]
        assert angle.flag or low <= angle.degrees <= high


def test_a_calibration_reads_back_and_none_replaces_another(tmp_path):
    first = exact_calibration()
    second = fit(exact_points()[:2]).model_copy(update={"made": first.made})
    paths = [each.add_to(tmp_path) for each in (first, second, first)]
    assert Calibration.paths(tmp_path) == paths
    assert [Calibration.read(path) for path in paths] == [first, second, first]
    assert "[abduction.FDI]\ndegrees = [0.0, 5.0, 10.0, 15.0, 20.0, 25.0]" in paths[0].read_text()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("version = 1", "version = 2", "newer emgd"),
        ("version = 1", "", "no 'version'"),
        ('"exp1"', '"poly4"', "abduction.FDI: poly4 has 5 coefficients"),
        ("coefficients = [0.0", "coefficients = [-0.0", "not a positive number"),
        ("[flexion.index]", "[flexion.ring]", "flexion.ring"),
    ],
)
def test_a_damaged_calibration_is_refused(tmp_path, old, new, words):
    text = exact_calibration().add_to(tmp_path).read_text()
    with pytest.raises(EmgdError, match=f"bad.toml.*{words}"):
        Calibration.read(written(tmp_path, text.replace(old, new), "bad.toml"))


HOLDS = [
    Hold(block=1, trial=trial, finger="index", movement="abduction", degrees=degrees, volts={"FDI": volts})
    for trial, degrees, volts in [(1, 10, 0.1), (1, 0, 0.03), (2, 10, 0.12), (0, 25, 0.4)]
]
USES = {
    "calibration": (
        lambda: fit([point for point in exact_points() if point.angle.startswith("index")][:5]),
        lambda read: (Tracker(read), tables.calibration_tables(read)),
    ),
    "draft": (lambda: Draft(holds=HOLDS), lambda read: [hold.pose for hold in read.holds]),
    "wise": (
        lambda: WiseTest(kind="repeatability", blocks=1, trials=2, reaches={"index": 25}, holds=HOLDS),
        tables.wise_table,
    ),
}


@pytest.mark.parametrize("kind", USES)
@settings(max_examples=20)
@given(data=st.data())
def test_any_stored_file_is_usable_or_refused(tmp_path, kind, data):
    make, use = USES[kind]
    text = (stored := make()).add_to(tmp_path).read_text().partition("version")[2]
    with suppress(EmgdError):
        assert use(type(stored).read(written(tmp_path, "version" + data.draw(spoilt(text))))) is not None


@settings(max_examples=20)
@given(data=st.data())
def test_any_visit_is_reported_or_named_as_left_out(tmp_path_factory, data):
    folder = tmp_path_factory.mktemp("hand")
    path = Visit(calibration="c.toml", seconds=1, spans={"index_flexion": (0, 90)}).add_to(folder)
    with PostureWriter(path.with_suffix(".csv"), 4) as writer:
        for degrees in range(4):
            writer.add(dict.fromkeys(ANGLES, Angle(degrees)))
    file = path.with_suffix(data.draw(st.sampled_from([".toml", ".csv"])))
    written(folder, data.draw(spoilt(file.read_text())), file.name)
    report("Hand", folder, None).save(folder / "page.html")
    page = (folder / "page.html").read_text()
    assert ("<h2>Visits" in page) != (f"Left out: {path.stem}" in page)
