"""One training from its examples to its file, as a window needs it."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Self

from emgd.system.files import write_atomically
from emgd.training import verdict
from emgd.training.course import Course
from emgd.training.examples import Examples
from emgd.training.settings import GestureSettings
from emgd.training.trained import Trained

LEAST_ACCURACY = 0.6
"""Below this, slips would undo what is typed as fast as it comes."""
MOST_EARLIER = 5
"""Earlier models of each interpreter."""


class Lesson:
    """What was learnt from a finished `Course` or a labelled recording. Making one takes a while. Provisional."""

    def __init__(
        self,
        source: "Course | Path | Examples",
        settings: GestureSettings,
        earlier: Trained | None = None,
        progress: Callable[[float], None] = lambda done: None,
    ) -> None:
        if isinstance(source, Course):
            source = source.examples()
        self._examples = Examples.read(source, settings) if isinstance(source, Path) else source
        self._earlier, self.settings = earlier, settings
        self.trained = self._examples.learn(settings, progress)
        self.worse = verdict.worse(self.trained, earlier)
        """A warning, if the `earlier` model did better."""
        self.cautions = verdict.cautions(self._examples, self.trained, settings)
        self.to_drop = verdict.to_drop(self.trained)
        self.usable = self.trained.model.assessment.accuracy >= LEAST_ACCURACY

    def without_unreliable(self, progress: Callable[[float], None] = lambda done: None) -> Self:
        """Learnt again from the same examples, without the gestures `to_drop`."""
        left = tuple(name for name in self.settings.gestures if name not in self.to_drop)
        return type(self)(
            self._examples, self.settings.model_copy(update={"gestures": left}), self._earlier, progress
        )

    def keep(self, folder: Path, name: str, in_use: Iterable[str] = ()) -> str:
        """Write the model into a profile's folder of models, and give the value for its `model`."""
        return keep(self.trained, folder, name, in_use)


def keep(trained: Trained, folder: Path, name: str, in_use: Iterable[str]) -> str:
    """No training overwrites an earlier one's file. The oldest go, but none that a `model` `in_use` names."""
    stem = re.sub(r"\W+", "_", name)
    matches = (re.fullmatch(rf"{stem}-(\d+)\.gestures", file.name) for file in folder.glob("*.gestures"))
    earlier = sorted((int(match[1]), match[0]) for match in matches if match)
    file = folder / f"{stem}-{earlier[-1][0] + 1 if earlier else 1}.gestures"
    write_atomically(file, trained.to_bytes())
    named = {model.replace("\\", "/").rpartition("/")[2] for model in in_use}
    for _number, old in earlier[:-MOST_EARLIER]:
        if old not in named:
            with suppress(OSError):
                (folder / old).unlink()
    return f"{folder.name}/{file.name}"


def describe(trained: Trained, settings: GestureSettings) -> str:
    """How well a training went and what to do about it, in a therapist's words. Provisional."""
    said = [say(trained) for say in (verdict.summary, verdict.advice, verdict.channels)]
    return " ".join(filter(None, [*said, verdict.timing(trained, settings), verdict.everyday(trained)]))
