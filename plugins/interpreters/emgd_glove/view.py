"""What the interpreter publishes for its window."""

from collections.abc import Mapping
from typing import TypedDict

from emgd_glove.hand import Posture, title


class Bar(TypedDict):
    title: str
    low: float
    high: float
    degrees: float | None
    flag: str
    """In words. It is empty unless `degrees` is None."""


class View(TypedDict):
    place: str
    bars: list[Bar]


def bars(posture: Posture, spans: Mapping[str, tuple[float, float]]) -> list[Bar]:
    return [
        Bar(
            title=title(name),
            low=low,
            high=high,
            degrees=None if posture[name].flag else round(posture[name].degrees, 1),
            flag=posture[name].flag.words,
        )
        for name, (low, high) in spans.items()
    ]


def share(degrees: float, low: float, high: float) -> float:
    return min(max((degrees - low) / (high - low), 0.0), 1.0)
