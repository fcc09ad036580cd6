"""From a press to outlines on the screen, and the seconds to a link: python -m tests.benchmarks.controls

The crosshair, which asks no program anything, is the baseline. It runs in a network namespace of its own, and
needs Debian's firefox-esr, mousepad and gnome-calculator.
"""

import os
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean, median
from unittest import mock

import psutil

from emgd import Client
from emgd_controls import source
from emgd_controls.trees import open_tree
from emgd_controls.trees.base import NoAnswer
from emgd_scanning.overlay.outlines import UNLIT
from tests.support import firefox
from tests.support.controls import Listed, User, outlined
from tests.support.daemon import Daemon, profile_text, write_profile
from tests.support.overlay import Eyes, colours, floating, place_of
from tests.support.sensor import PtySensor
from tests.support.session import desktop, end
from tests.support.witness import wait_until

TARGET_MS, TARGET_S, TRIES = 300, 20, 5
LAYOUT = """version = 1
[pages.home]
groups = ["<controls>", "<crosshair>", "<controls> <crosshair>"]
[keys]
controls = { source = "controls" }
crosshair = { source = "crosshair" }
"""
BODY = """
[outputs.mouse]
[outputs.keyboard]
[outputs.scanning]
layout = "two.toml"
method = "step"
prediction = false
[modes.default]
"forearm.press" = "scanning.select"
"forearm.hold" = "scanning.next"
"""
LIT = "#ffdd55"
ALONE, CROSSHAIR, IN_A_ROW = range(3)
"""The layout's rows. In the shipped layouts the key is in a row, and the listing begins as that is entered."""


def do(action):
    Client().request("do", action=f"scanning.{action}")


def until_drawn(eyes, server, steps):
    """Milliseconds from the choice until the window has its new shape and colours, and how many targets."""
    if eyes.view["status"] == "waiting":
        do("select")
    wait_until(lambda: eyes.view["page"] and eyes.view["lit"])
    for _ in range(steps):
        do("next")
    if steps == IN_A_ROW:
        time.sleep(0.5)
        do("select")
    time.sleep(1.7 if steps == IN_A_ROW else 0.7)  # the light's time to reach a row's second key
    window, began = floating(server), time.monotonic()
    small = place_of(window)
    do("select")
    while True:
        view = eyes.view
        if (view["pointer"] or outlined(view)) and place_of(window) != small:
            places = [
                item["places"][0] for item in view.get("outlines", {"items": []})["items"] if item["places"]
            ]
            x, y, width, height = places[0] if places else (*place_of(window)[:2], 200, 200)
            if colours(server, max(x - 4, 0), max(y - 4, 0), min(width, 200), min(height, 8)) & {
                LIT,
                UNLIT,
            }:
                break
        assert time.monotonic() < began + 10, view
        time.sleep(0.004)
    took = 1000 * (time.monotonic() - began)
    do("back")
    if view["pointer"] and steps != CROSSHAIR:  # the program did not answer
        return float("inf"), 0
    return took, len(view["outlines"]["keep_clear"]) if steps != CROSSHAIR else 0


def seconds_to_links(listing, folder):
    """For a user who reacts in 0.5 s at the default pace: from the first page, and from the link before."""
    window, firsts, laters, presses = Listed(), [], [], []
    window.window = listing
    with mock.patch.object(source, "Queries", lambda now: window):
        for link in (each.name for each in listing.controls if each.role == "link"):
            user = User(folder, keys_by_use=True)
            user.wait(0)
            user.open()
            opened = user.clock.now()
            user.take(link)
            # With suggestions there is one more row to pass.
            firsts.append(user.clock.now() + 1)
            laters.append(user.clock.now() - opened)
            presses.append(user.presses)
    print(
        f"{len(firsts)} links: at most {max(presses)} presses, {mean(firsts):.1f} s on average "
        f"and {max(firsts):.1f} s at "
        f"most from the first page; {mean(laters):.1f} s for each one after it (simulated user)"
    )
    return max(presses) <= 5 and mean(firsts) <= TARGET_S


def complete(tree, fewest):
    try:
        listing = tree.listing()
    except NoAnswer:
        return None
    return listing.complete and len(listing.controls) >= fewest and listing


def main():
    with tempfile.TemporaryDirectory() as name, desktop() as session, PtySensor(name) as sensor:
        home, met = Path(name), True
        os.environ |= session.env | firefox.ENV | {"EMGD_HOME": name}
        firefox.set_up(session.home, "about:blank")
        for count in (60, 4000):
            (home / f"{count}.html").write_text(firefox.links(count))
        write_profile("mine", profile_text(sensor.port, BODY)).with_name("two.toml").write_text(LAYOUT)
        programs = {
            "Mousepad (GTK 3)": (["mousepad"], 7),
            "Calculator (GTK 4)": (["gnome-calculator"], 25),
            "A Qt form": ([sys.executable, "tests/support/programs/qt.py"], 7),
            "Firefox, 60 links": (["firefox-esr", str(home / "60.html")], 60),
            "Firefox, 4,000 links": (["firefox-esr", str(home / "4000.html")], 60),
        }
        with Daemon("--profile", "mine") as daemon, session.display.connect() as server:
            engine, tree = psutil.Process(daemon.wait_ready()["engine_pid"]), open_tree()
            with Eyes() as eyes:
                for title, (command, fewest) in programs.items():
                    process = session.start(command, stdin=-1)
                    listing = wait_until(lambda fewest=fewest: complete(tree, fewest), 90)
                    time.sleep(5)
                    tries = [[until_drawn(eyes, server, row) for row in range(3)] for _ in range(TRIES)]
                    alone, baseline, in_a_row = (median(each[row][0] for each in tries) for row in range(3))
                    print(
                        f"{title:22}{tries[-1][ALONE][1]:3} targets  {in_a_row:4.0f} ms from a row, "
                        f"{alone:4.0f} ms with no notice; the crosshair {baseline:.0f} ms"
                    )
                    met &= in_a_row <= TARGET_MS
                    if title.endswith(" 60 links"):
                        sixty = listing
                    if title.endswith("4,000 links"):
                        (helper,) = (
                            each for each in engine.children() if "emgd_controls" in str(each.cmdline())
                        )
                        share, size = helper.cpu_percent(10), helper.memory_info().rss / 1e6
                        print(f"Following the focus: {share:.1f}% of a core, {size:.0f} MB")
                    end(process)
        print(f"Load average {os.getloadavg()[0]:.1f}")
        return seconds_to_links(sixty, home) and met


if __name__ == "__main__":
    sys.path.append(str(Path(__file__).parents[2] / "packaging"))
    from try_computer import offline

    sys.exit(
        not main() if firefox.is_offline() else offline(sys.executable, "-m", "tests.benchmarks.controls")
    )
