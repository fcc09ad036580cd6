"""A training's results, for a terminal."""

from string import ascii_letters

import numpy as np

from emgd.i18n import translate as _
from emgd.training import verdict
from emgd.training.settings import GestureSettings
from emgd.training.trained import Trained

WIDTH, HEIGHT = 60, 16
MARKS = "." + ascii_letters


def printout(trained: Trained, settings: GestureSettings) -> str:
    said = [verdict.summary(trained), verdict.channels(trained), verdict.advice(trained)]
    words = "\n".join(filter(None, [*said, verdict.timing(trained, settings), verdict.everyday(trained)]))
    return "\n\n".join([_confusion(trained), _map(trained), words])


def _confusion(trained: Trained) -> str:
    width = max(map(len, trained.names))
    lines = [
        _("Confusion, in %: a row is what was meant, and a column what was recognised"),
        " " * (width + 2) + "".join(f"{mark:>4}" for mark in MARKS[: len(trained.names)]),
    ]
    for mark, name, shares in zip(MARKS, trained.names, trained.model.assessment.confusion, strict=False):
        lines.append(f"{mark} {name:<{width}}" + "".join(f"{round(100 * s) or '-':>4}" for s in shares))
    return "\n".join(lines)


def _map(trained: Trained) -> str:
    assessment = trained.model.assessment
    points = np.array(assessment.points)
    places = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-12)
    grid = [[" "] * WIDTH for _row in range(HEIGHT)]
    for (x, y), label in zip(places.tolist(), assessment.point_labels, strict=True):
        line, column = grid[round((1 - y) * (HEIGHT - 1))], round(x * (WIDTH - 1))
        line[column] = MARKS[label] if line[column] in (" ", MARKS[label]) else "*"
    edge = f"+{'-' * WIDTH}+"
    title = _("Canonical map, z1 across and z2 up: * is where gestures overlap")
    return "\n".join([title, edge, *(f"|{''.join(line)}|" for line in grid), edge])
