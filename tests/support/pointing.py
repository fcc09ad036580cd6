"""A user who aims the crosshair at a rectangle."""

from math import dist


def holds(area, x, y):
    left, top, width, height = area
    return left <= x < left + width and top <= y < top + height


def wanted(menu, target, finish="Click here", margin=2):
    """The index to choose: `finish` once it is well inside the target, or else the way to its middle."""
    left, top, width, height = target
    x, y = left + width // 2, top + height // 2
    inside = (left + margin, top + margin, width - 2 * margin, height - 2 * margin)
    places = [each.place for each in menu.targets]
    for index, each in enumerate(menu.targets):
        if each.label == finish and holds(inside, *each.place[:2]):
            return index
    nudges = [n for n, each in enumerate(menu.targets) if each.cue]
    if nudges:
        middle = left + (width - 1) / 2, top + (height - 1) / 2
        return min(nudges, key=lambda n: dist(places[n][:2], middle))
    return next((n for n, place in enumerate(places) if holds(place, x, y)), None)


def aim(rig, target, finish="Click here", margin=0):
    while rig.view["pointer"]:
        rig.pick(wanted(rig.output.keyboard.menu, target, finish, margin))
