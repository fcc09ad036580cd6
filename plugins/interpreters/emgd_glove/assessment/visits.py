"""A visit: the range of each movement on one day, as a recording with a note."""

from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from pathlib import Path

from pydantic import Field

from emgd import translate as _
from emgd_glove.assessment.recording import PostureWriter, Trace, read_traces
from emgd_glove.files import Stored
from emgd_glove.guide import BELL
from emgd_glove.hand import Posture, title

LONGEST_NOTE = 1000
LONGEST_TURN_S, LONGEST_S = 300, 3600


def instruction() -> str:
    return _("go as far as is comfortable and hold for 2 s. Then come back, and hold.")


class Visit(Stored):
    noun = "visit"
    legend = "A visit, from `emgd glove visit`. Its posture is in the CSV file of the same name."

    note: str = Field("", max_length=LONGEST_NOTE)
    calibration: str
    """The name of its file."""
    seconds: float = Field(ge=1, le=LONGEST_TURN_S)
    """For each movement."""
    spans: dict[str, tuple[float, float]]
    """The movements in order, with what was calibrated that day: the most that could be measured."""

    def conduct(
        self, folder: Path, postures: Iterator[Posture], rate: float, say: Callable[[str], None]
    ) -> Path:
        """Ask for each movement in turn. It is saved as it goes."""
        path = self.add_to(folder)
        with PostureWriter(path.with_suffix(".csv"), rate) as writer:
            for number, name in enumerate(self.spans, 1):
                say(f"{BELL}{number}/{len(self.spans)}  {title(name)}: {instruction()}")
                for posture in islice(postures, round(self.seconds * rate)):
                    writer.add(posture)
        return path

    @staticmethod
    def traces(path: Path) -> dict[str, Trace]:
        return read_traces(path.with_suffix(".csv"), LONGEST_S)

    def turns(self, traces: Mapping[str, Trace]) -> dict[str, Trace]:
        """Each angle while it was asked for: bending a finger works its spreading muscle too."""
        turns = {}
        for number, name in enumerate(self.spans):
            if trace := traces.get(name):
                count = round(self.seconds * trace.rate)
                turn = slice(number * count, (number + 1) * count)
                turns[name] = Trace(trace.degrees[turn], trace.flags[turn], trace.rate)
        return turns
