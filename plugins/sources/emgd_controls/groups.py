"""Arranging controls for few presses: the likely ones first, and the rest in groups that follow the layout."""

from collections.abc import Sequence
from itertools import accumulate
from math import ceil

from emgd.selection import Rectangle, Target
from emgd_controls.control import FIELDS, Control, Listing, around

ONE_CHOICE, TWO_CHOICES = 7, 36
"""The most targets for so many choices. Any more take three."""
WIDE_GAP = 80
"""Pixels, as between two columns."""
_FILLED_IN = (*FIELDS, "checkbox", "radio", "combo")


def likely(listing: Listing, *, arrived: bool) -> list[Control]:
    """If the user has just `arrived`, they have yet to write in the field that has the focus."""
    controls = [each for each in listing.controls if not each.in_toolbar]
    at = next((at for at, each in enumerate(controls) if each.focused and each.role in _FILLED_IN), None)
    after = [] if at is None else controls[at + (not arrived or controls[at].role not in FIELDS) :]
    fields = [each for each in after if each.role in FIELDS][:1]
    defaults = [each for each in (controls if listing.kind == "dialog" else after) if each.default][:1]
    # After a form's last field comes the button that sends it.
    last = [] if fields or defaults else [each for each in after[:3] if each.role == "button"][:1]
    return [*fields, *defaults, *last]


def grouped(main: Sequence[Target], toolbar: Sequence[Target]) -> list[Target]:
    """What a window shows is wanted more often than its toolbar, which comes last."""
    if len(main) + len(toolbar) <= ONE_CHOICE or len(main) < len(toolbar) // 4:
        main, toolbar = [*main, *toolbar], []
    tools = [_group(_nested(toolbar, min(_choices(len(toolbar)), 2)))] if toolbar else []
    return [*_nested(main, _choices(len(main))), *tools]


def _choices(count: int) -> int:
    return 1 + (count > ONE_CHOICE) + (count > TWO_CHOICES)


def _nested(targets: Sequence[Target], choices: int) -> list[Target]:
    if choices == 1 or len(targets) <= 4:
        return _in_reading_order(targets)
    parts = _divided(list(targets), ceil(len(targets) ** (1 / choices) - 0.3))
    return [_group(_nested(part, choices - 1)) for part in parts]


def _group(members: Sequence[Target]) -> Target:
    if len(members) == 1:
        return members[0]
    first, last = members[0].label.partition(" … ")[0], members[-1].label.rpartition(" … ")[2]
    return Target(f"{first} … {last}", place=around(each.place for each in members), members=tuple(members))


def _divided(targets: list[Target], parts: int) -> list[list[Target]]:
    """Cut across or down, where the gap is wide and the parts come out even."""
    if parts < 2 or len(targets) < 2:
        return [targets]
    size, cuts = len(targets) / parts, []
    for axis, ordered in enumerate((sorted(targets, key=_place), _in_reading_order(targets))):
        starts = [_place(each)[axis] for each in ordered]
        ends = [start + _place(each)[axis + 2] for start, each in zip(starts, ordered, strict=True)]
        gaps = zip(accumulate(ends[:-1], max), [*accumulate(starts[:0:-1], min)][::-1], strict=True)
        for at, (end, start) in enumerate(gaps, 1):
            before = min(max(round(at / size), 1), parts - 1)
            uneven = max(at / before, (len(targets) - at) / (parts - before)) / size - 1
            overlaps, width = start < end - 2, min(max(start - end, 0), WIDE_GAP) / WIDE_GAP
            cuts.append((overlaps + 2 * uneven - 0.8 * width - axis / 5, at, before, ordered))
    __, at, before, ordered = min(cuts, key=lambda cut: cut[0])
    return [*_divided(ordered[:at], before), *_divided(ordered[at:], parts - before)]


def _in_reading_order(targets: Sequence[Target]) -> list[Target]:
    """By lines, though the things on a line differ in height."""
    lines: list[tuple[float, list[Target]]] = []
    for target in sorted(targets, key=lambda each: _place(each)[1]):
        __, y, __, height = _place(target)
        if not lines or y >= lines[-1][0]:
            lines.append((y + min(height * 0.7, 30), []))
        lines[-1][1].append(target)
    return [target for __, line in lines for target in sorted(line, key=_place)]


def _place(target: Target) -> Rectangle:
    assert target.place
    return target.place
