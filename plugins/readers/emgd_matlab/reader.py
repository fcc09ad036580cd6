"""Finding the signal, its names and its rate among a MATLAB file's variables.

There is no standard, so this goes by the names that people and makers' programs use. The longer side of a
matrix is its time.
"""

import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emgd import EmgdError
from emgd import translate as _
from emgd.recordings import Reader, Track
from emgd_matlab.variables import Place, Value, read_variables

Variables = dict[Place, Value]

_VERSION_4 = rb"[\0\x01\x0a\x14\x1e\x28\x32\x33]\0\0\0.{8}\0\0\0\0[\x02-\x40]\0\0\0[A-Za-z]\w*\0"
_FEWEST_SAMPLES = 17
_RATE = r"(emg)?(fs|sr|srate|sfreq|f?samp(le|ling)?(rate|freq(uency)?)|fsamp|freq(uency)?|rate)(emg|hz)?"
_NAMES = r"(ch|chan|channel|emg|muscle|signal|column)?(names?|labels?|titles?)|channels|muscles|description"
_UNITS = r"(ch|chan|channel|emg|y)?units?"
_TIME = r"t|times?|timestamps?|timevector|x?time(s|ms|sec)"
_PLAIN = r"data|values?|signals?|samples|raw|y"


class Matlab(Reader):
    """MATLAB's files, of versions 4 to 7.3."""

    endings = (".mat",)

    def recognises(self, start: bytes) -> bool:
        return bool(re.match(rb"MATLAB \d\.\d MAT-file|" + _VERSION_4, start, re.DOTALL))

    def read(self, path: Path) -> list[Track]:
        variables = read_variables(path)
        if {("data",), ("datastart",), ("dataend",), ("samplerate",)} <= variables.keys():
            return _labchart({place[0]: value for place, value in variables.items()})
        series = {
            place: value.T if value.shape[0] > value.shape[1] else value
            for place, stored in variables.items()
            if isinstance(stored, np.ndarray) and max(stored.shape, default=0) >= _FEWEST_SAMPLES
            if (value := stored if stored.ndim == 2 else stored.squeeze()).ndim == 2
        }
        if not series:
            remedy = _(
                "save the EMG as a plain matrix with a column for each channel, not as a table or in 3-D."
            )
            raise EmgdError(_("it has no vector or matrix of samples"), remedy=remedy)
        if sum(map(len, series.values())) > 4096:
            raise EmgdError(
                _("it has too many channels or trials"), remedy=_("save the EMG of one trial alone.")
            )
        # Beside a variable that is called EMG, the others are a glove's, a force plate's or results.
        named = [place for place in series if "emg" in _name(place).casefold() and not _is(_TIME, place)]
        tracks: list[Track] = []
        for place, rows in series.items():
            if _is(_TIME, place):
                tracks += _times(place, rows)
            else:
                tracks += _tracks(place, rows, variables, not named or place in named)
        return tracks


def _tracks(place: Place, rows: NDArray[Any], variables: Variables, may_be_muscle: bool) -> list[Track]:
    count = len(rows)
    names = _beside(place, variables, _NAMES, count, list)
    if not names or not all(names):
        own = _name(place)
        names = [own] if count == 1 else [f"{own} {number}" for number in range(1, count + 1)]
    units = _beside(place, variables, _UNITS, count, list, shared=True) or [""] * count
    rates = _beside(place, variables, _RATE, count, np.ndarray, shared=True) or _from_period(
        place, variables, count
    )
    return [
        Track(name, values, unit, rate if rate and 0 < rate < np.inf else None, may_be_muscle)
        for name, values, unit, rate in zip(names, rows, units, rates, strict=True)
    ]


def _times(place: Place, rows: NDArray[Any]) -> list[Track]:
    """Delsys gives each channel a row of times, beside its rate. Those add nothing."""
    word = str(place[-1])
    return [Track(word if word.casefold() != "timevector" else "time", rows[0])] if len(rows) == 1 else []


def _from_period(place: Place, variables: Variables, count: int) -> list[Any]:
    """Spike2 gives an interval in seconds, and Biopac one in the unit beside it."""
    periods = _beside(place, variables, "interval|isi|dt", count, np.ndarray, shared=True) or [0] * count
    unit = _beside(place, variables, "isiunits", 1, list) or ["s"]
    second = {"s": 1, "ms": 1000}.get(unit[0], 0)
    return [float(f"{second / period:.7g}") if period else None for period in periods]


def _beside(
    place: Place, variables: Variables, key: str, count: int, kind: type, shared: bool = False
) -> list[Any]:
    """For each of `count` channels, the nearest fact under such a key. One value is `shared` by all."""
    for depth in reversed(range(len(place))):
        facts = [
            np.ravel(value).tolist()
            for other, value in variables.items()
            if other[:-1] == place[:depth] and other != place and isinstance(value, kind) and _is(key, other)
            if np.size(value) <= 4096
        ]
        if isinstance(cell := place[-1], int) and count == 1:  # its channels are the cells of an array
            cells = sum(other[:-1] == place[:-1] for other in variables)
            facts = [each[cell - 1 : cell] if len(each) == cells else each for each in facts]
        fitting = {tuple(each * count if len(each) == 1 and shared else each) for each in facts}
        if fitting := {each for each in fitting if len(each) == count}:
            return list(fitting.pop()) if len(fitting) == 1 else []
        # A name further out is the file's or the person's, unless it is one of a list.
        if not shared and count == 1 and not isinstance(place[-1], int):
            break
    return []


def _is(pattern: str, place: Place) -> bool:
    return bool(re.fullmatch(pattern, str(place[-1]).casefold().replace("_", "")))


def _name(place: Place) -> str:
    """`trial.emg.data` is `trial emg`."""
    telling = place[:-1] if len(place) > 1 and _is(_PLAIN, place) else place
    return " ".join(map(str, telling))


def _labchart(variables: dict[str | int, Any]) -> list[Track]:
    """One vector holds each block of each channel in turn."""
    data, tracks = variables["data"].ravel(), []
    titles, units = variables.get("titles", []), variables.get("unittext", [])
    for channel, (starts, ends) in enumerate(zip(variables["datastart"], variables["dataend"], strict=True)):
        blocks = np.flatnonzero(starts > 0).tolist()
        if not blocks:
            continue
        rates = set(variables["samplerate"][channel, blocks].tolist())
        kinds = set(variables["unittextmap"][channel, blocks].tolist()) if units else {0}
        if len(rates) > 1 or len(kinds) > 1:
            raise EmgdError(
                _("its blocks differ in their rate or unit"), remedy=_("export one block at a time.")
            )
        parts = [data[int(starts[block]) - 1 : int(ends[block])].astype(float) for block in blocks]
        if "scaleunits" in variables:  # it was saved as 16-bit integers
            offsets, scales = (
                variables["scaleoffset"][channel, blocks],
                variables["scaleunits"][channel, blocks],
            )
            parts = [
                (part + offset) * scale for part, offset, scale in zip(parts, offsets, scales, strict=True)
            ]
        unit = units[kind - 1] if (kind := int(kinds.pop())) > 0 else ""
        tracks.append(Track("".join(titles[channel : channel + 1]), np.concatenate(parts), unit, rates.pop()))
    return tracks
