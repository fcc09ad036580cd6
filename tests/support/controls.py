"""A user of the controls on the scanning rig, and a window that is only a list."""

from concurrent.futures import Future
from dataclasses import replace

from emgd.selection import Focus
from emgd_controls.control import Control, Listing
from emgd_controls.trees.base import Tree
from tests.support.scanning import Rig


def outlined(view):
    return [label for item in view.get("outlines", {"items": []})["items"] for label in item["labels"]]


def index_of(view, label):
    """Of the first outlined item that is this target or holds it."""
    return next((at for at, item in enumerate(view["outlines"]["items"]) if label in item["labels"]), None)


class User(Rig):
    REACTION = 0.5

    def ready(self):
        """Until something is lit."""
        for _ in range(1000):
            if self.view["lit"]:
                return
            self.wait(0.02)
        raise AssertionError(self.view)

    def open(self):
        self.choose("Controls", reaction=self.REACTION)
        self.ready()

    def take(self, label):
        while True:
            index = index_of(self.view, label)
            assert index is not None, outlined(self.view)
            last = len(self.view["outlines"]["items"][index]["labels"]) == 1
            self.pick(index, self.REACTION)
            self.ready()
            if last:
                return

    @property
    def clicks(self):
        """As (action, x, y)."""
        found, where = [], None
        for action, arguments in self.sent:
            if action == "mouse.point_at":
                where = arguments["x"], arguments["y"]
            elif action.startswith("mouse."):
                found.append((action.removeprefix("mouse."), *where))
        return found


def control(name, x, y, role="button", size=(80, 20), **more):
    return Control(name, name, role, (x, y, *size), **more)


class Listed(Tree):
    """It stands in for the helper process too, and answers at once unless it is `hung`."""

    def __init__(self):
        self.window, self.hung, self.covered, self.activated = Listing(), False, (), []
        self.focus = Focus()

    focus = None

    def show(self, *controls, **more):
        self.window = Listing(controls, **{"window": "main", "area": (0, 0, 1000, 700)} | more)

    def change(self, id, **fields):
        controls = (replace(each, **fields) if each.id == id else each for each in self.window.controls)
        self.window = replace(self.window, controls=tuple(controls))

    def listing(self):
        return self.window

    def is_at(self, control, point):
        return control.id not in self.covered

    def activate(self, control):
        self.activated.append(control.id)
        return True

    def submit(self, name, *arguments):
        future = Future()
        future.set_result(None if self.hung else getattr(self, name)(*arguments))
        return future

    def close(self):
        pass
