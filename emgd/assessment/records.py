"""A person's results, and what their papers say beside the profile."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from emgd.assessment.results import Result
from emgd.boards import Stored
from emgd.system.person import Person

LONGEST_LINE, LONGEST_REMARKS, LONGEST_ADVICE = 120, 4000, 400


class File(BaseModel):
    version: Literal[1] = 1
    results: list[Annotated[Result, Field(discriminator="kind")]] = []
    assessors: dict[date, str] = {}
    remarks: dict[date, str] = {}
    """The assessor's own, for each day's report."""
    applied: dict[date, list[tuple[str, str, str, str]]] = {}
    """The recommendations that were taken: the setting, its old value, its new one, and why."""
    contact: str = ""
    """Whom the carer should ring."""
    advice: str = ""
    """The assessor's own words to the carer."""

    def assessor_on(self, day: date) -> str:
        """Whoever was last named, so that it need not be typed at each visit."""
        return self.assessors.get(max((when for when in self.assessors if when <= day), default=day), "")


class Records(Stored[File]):
    def __init__(self, person: Person) -> None:
        self.folder = person.folder("results")
        super().__init__(File, self.folder / "results.json")

    def visits(self) -> dict[date, list[Result]]:
        """A visit is a day's results. The oldest come first."""
        found = defaultdict(list)
        for result in sorted(self.read().results, key=lambda result: result.when):
            found[result.when.date()].append(result)
        return dict(found)

    def add(self, result: Result) -> None:
        """Nothing is kept of a test that was stopped before its first answer."""
        if result.count:
            self.change(lambda file: file.results.append(result))

    def remove(self, result: Result) -> None:
        self.change(lambda file: file.results.remove(result) if result in file.results else None)

    def note_applied(self, day: date, changes: Iterable[tuple[str, str, str, str]]) -> None:
        def edit(file: File) -> None:
            file.applied[day] = list(dict.fromkeys([*file.applied.get(day, ()), *changes]))

        self.change(edit)
