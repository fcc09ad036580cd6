"""`emgd controls`."""

import json
import time
from contextlib import suppress
from typing import Annotated

import typer

from emgd import translate as _
from emgd_controls.control import Listing
from emgd_controls.trees import open_tree
from emgd_controls.trees.base import NoAnswer, Tree

PATIENCE_S = 6.0
"""For a program that is still filling in its tree."""


def controls(as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False) -> None:
    """List what can be chosen in the focused window, in the pointer's coordinates."""
    listing = _patiently(open_tree())
    if as_json:
        sides = ("x", "y", "width", "height")
        rows = [
            {"name": each.name, "role": each.role, **dict(zip(sides, each.place or [None] * 4, strict=True))}
            for each in listing.controls
        ]
        print(json.dumps(rows))
    elif not listing.controls:
        print(_("The focused window lists no controls."))
    else:
        for each in listing.controls:
            place = "{},{} {}x{}".format(*each.place) if each.place else ""
            print(f"{each.role:10} {place:20} {each.name}")


def _patiently(tree: Tree) -> Listing:
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        with suppress(NoAnswer):
            if (listing := tree.listing()).complete:
                return listing
        time.sleep(0.2)
    return tree.listing()
