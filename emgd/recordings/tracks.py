"""A `Reader`'s tracks, read as the columns of a table."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.plugin.device import MAX_CHANNELS, Samples
from emgd.recordings.channels import Channel, choose, is_muscle
from emgd.recordings.csv.heading import Heading
from emgd.recordings.csv.layout import Layout
from emgd.recordings.csv.reader import TableRecording
from emgd.recordings.csv.rows import Rows
from emgd.recordings.csv.titles import is_clock, name_and_unit
from emgd.recordings.reader import Reader, Track
from emgd.recordings.recording import BLOCK_VALUES, naming

_ROWS_SHOWN = 500


class TrackRecording(TableRecording):
    def __init__(self, path: Path, reader: Reader, rate: float | None, also: str) -> None:
        with naming(path):
            tracks, values = _read(reader, path)
            columns = [
                Channel(at, *((each.name, each.unit) if each.unit else name_and_unit(each.name)), each.rate)
                for at, each in enumerate(tracks)
            ]
            # The muscles set the length and the rate. A time of that length goes with them.
            possible = [c for c in columns if tracks[c.index].may_be_muscle and not is_clock(c.name)]
            muscles = choose(possible)
            length = max(len(values[c.index]) for c in [c for c in muscles if is_muscle(c.name)] or muscles)
            fitting = [
                c
                for c in columns
                if len(values[c.index]) == length and (tracks[c.index].may_be_muscle or c.name == also)
            ]
            self._values = [each if len(each) == length else np.empty(0) for each in values]
            shown = [[f"{value:.17g}" for value in each[:_ROWS_SHOWN].tolist()] for each in self._values]
            rows = [
                ["".join(cells[row : row + 1]) for cells in shown] for row in range(min(length, _ROWS_SHOWN))
            ]
            layout = Layout("\t", [each.name for each in tracks], [], [], rows, 1)
            super().__init__(path, Heading(layout, fitting), rate, also)

    def _read(self, layout: Layout, columns: list[int]) -> Iterator[Rows]:
        length, step = len(self._values[columns[0]]), max(BLOCK_VALUES // len(columns), _ROWS_SHOWN)
        for start in range(0, length, step):
            values = np.column_stack([self._values[at][start : start + step] for at in columns]).astype(float)
            values[np.isinf(values)] = np.nan
            yield Rows(values, np.arange(start + 1, start + 1 + len(values)))


def _read(reader: Reader, path: Path) -> tuple[Sequence[Track], list[Samples]]:
    try:
        tracks = list(reader.read(path))
        values = [np.asarray(each.values) for each in tracks]
        if any(each.ndim != 1 or each.dtype.kind not in "biuf" for each in values):
            raise TypeError("a Track's values must be numbers, in one dimension")
    except EmgdError:
        raise
    except Exception as error:  # its library's, at a damaged file
        cause = _("it cannot be read ({error:.200})", error=describe(error))
        raise EmgdError(cause, remedy=_("copy or export it again.")) from None
    if not any(map(len, values)):
        raise EmgdError(_("it holds no samples"), remedy=_("check that it is the right file."))
    if len(tracks) > 4 * MAX_CHANNELS:
        cause = _("it has over the limit of {most} channels", most=MAX_CHANNELS)
        raise EmgdError(cause, remedy=_("save the EMG alone."))
    return tracks, values
