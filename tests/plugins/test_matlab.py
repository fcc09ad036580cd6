"""MATLAB files in the shapes that people and makers' programs give them, in each version."""

import h5py
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.io import savemat

from emgd import EmgdError, Signal
from emgd.recordings import UnknownRate, open_recording
from tests.support.formats import RATE, VALUES

A, B = VALUES.T
TIME = np.arange(len(A)) / RATE
ARMS = ("Biceps", "Triceps")


def cell(*items):
    cells = np.empty((1, len(items)), object)
    for at, item in enumerate(items):
        cells[0, at] = item
    return cells


def characters(*lines):
    return np.array([line.ljust(max(map(len, lines))) for line in lines])


def save_7_3(path, variables):
    """As MATLAB lays out HDF5: transposed, with a class on each part, and cells as references."""

    def put(group, name, value):
        if isinstance(value, dict):
            item, kind = group.create_group(name), "struct"
            for field, inner in value.items():
                put(item, field, inner)
        elif (value := np.asarray(value)).dtype.kind == "O":
            held = group.file.require_group("#refs#")
            references = [[put(held, str(len(held)), inner).ref] for inner in value.ravel()]
            item, kind = group.create_dataset(name, data=references, dtype=h5py.ref_dtype), "cell"
        elif value.dtype.kind == "U":
            codes = np.array([list(map(ord, line)) for line in value.ravel()], "u2")
            item, kind = group.create_dataset(name, data=codes.T), "char"
        else:
            item, kind = group.create_dataset(name, data=np.atleast_2d(value).T, compression="gzip"), "double"
        item.attrs["MATLAB_class"] = np.bytes_(kind)
        return item

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


SAVERS = {"5": savemat, "7": lambda *given: savemat(*given, do_compression=True), "7.3": save_7_3}
LABCHART = {
    "data": np.r_[A[:50], B[:50], A[50:], B[50:]],
    "datastart": [[1, 101], [-1, -1], [51, 171]], "dataend": [[50, 170], [-1, -1], [100, 240]],
    "samplerate": [[RATE, RATE], [0, 0], [RATE, RATE]], "titles": characters("Biceps", "Off", "Triceps"),
    "unittext": "V", "unittextmap": [[1, 1], [-1, -1], [1, 1]],
}  # fmt: skip
# The variables, the channels' names and their unit.
FORMS = {
    "a matrix": ({"emg": VALUES, "fs": RATE}, ("emg 1", "emg 2"), ""),
    "a row for each channel": ({"x": VALUES.T.astype("i2"), "Fs": float(RATE)}, ("x 1", "x 2"), ""),
    "vectors and their time": ({"t": TIME, "Biceps": A, "Triceps": B[:, None], "b": np.ones(31)}, ARMS, ""),
    "the time as a column": ({"data": np.c_[TIME, VALUES]}, ("data 2", "data 3"), ""),
    "a struct": (
        {"rec": {"data": VALUES, "labels": cell(*ARMS), "units": "mV", "sampling_rate": RATE, "name": "Ann"}},
        ARMS,
        "mV",
    ),
    "ninapro": (
        {"emg": VALUES, "glove": np.c_[B, A, B], "stimulus": (TIME > 0.1)[:, None] * 1, "frequency": RATE},
        ("emg 1", "emg 2"),
        "",
    ),
    "biopac": (
        {"data": np.c_[VALUES, A], "isi": 2, "isi_units": "ms", "labels": characters(*ARMS, "Grip"),
         "units": characters("mV", "mV", "kg")},
        ARMS,
        "mV",
    ),
    "delsys": (
        {"Data": np.array([A, B * 0, B]), "Time": np.array([TIME, TIME * 3, TIME]), "Fs": [RATE, 148.1, RATE],
         "Channels": characters("Arm: EMG 1", "Arm: ACC X 1", "Leg: EMG 2")},
        ("Arm: EMG 1", "Leg: EMG 2"),
        "",
    ),
    "noraxon": (
        {"Data": cell(TIME[:, None], A[:, None], B[:, None]), "samplingRate": RATE,
         "channelNames": cell("Time,s", "Biceps, uV", "Triceps, uV")},
        ARMS,
        "uV",
    ),
    "spike2": (
        {f"Ch{n}": {"title": name, "interval": 1 / RATE, "units": "mV", "values": x[:, None]}
         for n, (name, x) in enumerate(zip(ARMS, VALUES.T, strict=True))},
        ARMS,
        "mV",
    ),
    "labchart": (LABCHART, ARMS, "V"),
}  # fmt: skip


@pytest.mark.parametrize("version", SAVERS)
@pytest.mark.parametrize("form", FORMS)
def test_each_form_in_each_version(tmp_path, form, version):
    variables, names, unit = FORMS[form]
    SAVERS[version](tmp_path / "a.mat", variables)
    recording = open_recording(tmp_path / "a.mat")
    assert recording.signal == Signal(RATE, names, (unit, unit))
    assert_array_equal(recording.read(), VALUES)


def test_version_4(tmp_path):
    savemat(tmp_path / "a.mat", {name: np.array(value) for name, value in LABCHART.items()}, format="4")
    assert_array_equal(open_recording(tmp_path / "a.mat").read(), VALUES)


def test_labels_are_read_when_asked_for(tmp_path):
    savemat(tmp_path / "a.mat", FORMS["ninapro"][0])
    assert_array_equal(open_recording(tmp_path / "a.mat", also="stimulus").read()[:, 2], TIME > 0.1)


@pytest.mark.parametrize("version", SAVERS)
def test_no_rate_is_guessed_and_what_will_not_do_is_said(tmp_path, version):
    SAVERS[version](path := tmp_path / "a.mat", {"emg": VALUES, "fs": 500, "rate": 100})
    with pytest.raises(UnknownRate):
        open_recording(path)
    path.write_bytes(path.read_bytes()[:-300])
    with pytest.raises(EmgdError, match=r"a\.mat: it cannot be read .* export it again"):
        open_recording(path, RATE)
    SAVERS[version](path, {"trials": np.ones((3, 40, 2))})
    with pytest.raises(EmgdError, match="plain matrix"):
        open_recording(path, RATE)


def test_a_damaged_type_does_not_reach_scipy(tmp_path):
    savemat(path := tmp_path / "a.mat", {"emg": VALUES})
    whole = path.read_bytes()
    assert whole[176] == 9  # doubles
    path.write_bytes(whole[:176] + b"\xf0" + whole[177:])
    with pytest.raises(EmgdError, match="damaged"):
        open_recording(path, RATE)


def test_a_file_that_claims_too_much_or_names_another_is_not_followed(tmp_path):
    save_7_3(tmp_path / "other.mat", {"emg": VALUES})
    save_7_3(path := tmp_path / "a.mat", {})
    with h5py.File(path, "r+") as file:
        file["emg"] = h5py.ExternalLink(str(tmp_path / "other.mat"), "emg")
    with pytest.raises(EmgdError, match="no vector or matrix"):
        open_recording(path, RATE)
    with h5py.File(path, "r+") as file:
        file.create_dataset("x", (10**6, 10**6), chunks=True, dtype=float)
    with pytest.raises(EmgdError, match="over the limit"):
        open_recording(path, RATE)
