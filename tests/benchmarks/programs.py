"""Presses for windows, the browser and reading, with a real Firefox: python -m tests.benchmarks.programs [PICTURES]

The real keyboard, its window and its keys work Firefox under Openbox at 1366x768, with no network. The user
is simulated: they never err, and press half a second after a key lights, on a simulated clock. The page
reports which of its lines lie clear of the keyboard, so any line that was never shown is counted.
"""

import os
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from emgd.testing import Host
from emgd_desktop.keyboard import Keyboard
from emgd_desktop.mouse import Mouse
from emgd_scanning.settings import NEW_PROFILE
from tests.plugins.scanning.overlay.test_window import overlay
from tests.support import firefox
from tests.support.overlay import floating, place_of
from tests.support.programs import choose, focused, open_window, windows
from tests.support.scanning import Rig
from tests.support.session import desktop
from tests.support.witness import wait_until

REACTION_S, LINES, LINE = 0.5, 200, 20
PAGE = f"""<!doctype html><body style="margin: 0; font: 16px/{LINE}px sans-serif">
{"<br>".join(f"Line {number}" for number in range(LINES))}<script>
let frames = 0;
const report = () => {{
  document.title = ["At", location.hash || "#", scrollY, mozInnerScreenY, innerHeight, frames++].join(" ");
  setTimeout(() => requestAnimationFrame(report), 100);
}};
report();
</script>"""


class User:
    def __init__(self, session, server, engine, place):
        self.session, self.server, self.engine, self.place = session, server, engine, place
        self.rig = Rig(session.home, **NEW_PROFILE | {"auto_tune": False, "prediction": True, "place": place})
        self.outputs = {kind.kind: Host(session.home).make(kind) for kind in (Keyboard, Mouse)}
        for output in self.outputs.values():
            output.open()
        self.look()

    def look(self):
        """Pass on what the keyboard has sent, and let its window and the desktop catch up."""
        while self.rig.sent:
            action, arguments = self.rig.sent.pop(0)
            getattr(self.outputs[action.split(".")[0]], action.split(".")[1])(**arguments)
        self.engine.show(self.rig.view | {"lit": self.rig.view["lit"] or {"index": 0, "seconds": None}})
        time.sleep(1.2)
        self.rig.told = {"uncovered": self.engine.beats[-1]["uncovered"]}

    def do(self, *labels):
        for label in labels:
            choose(self.rig, label, reaction=REACTION_S)
        self.look()

    @contextmanager
    def act(self, name):
        presses, began = self.rig.presses, self.rig.clock.now()
        yield
        print(f"{name:40}{self.rig.presses - presses} presses, {self.rig.clock.now() - began:.1f} s")

    def picture(self, name):
        for folder in sys.argv[1:]:
            self.session.screenshot(Path(folder, f"{self.place}-{name}.png"))

    def lines_shown(self):
        """Once the page has stood still for several of its own frames, however busy the computer is."""
        first_seen = {}

        def still():
            *state, frame = map(float, focused().split()[2:6])
            return frame > first_seen.setdefault(tuple(state), frame) + 5 and state

        scrolled, top, height = wait_until(still, 60)
        _, y, _, high = place_of(floating(self.server))
        starts = {number: top + number * LINE - scrolled for number in range(LINES)}
        return {
            n for n, at in starts.items() if top <= at <= top + height - LINE and not y - LINE < at < y + high
        }

    def read(self, name, turn):
        """Until the page moves no further."""
        seen, last, turns = set(), None, -1
        while (shown := self.lines_shown()) != last:
            seen, last, turns = seen | shown, shown, turns + 1
            turn()
            self.look()
        skipped = len(set(range(max(seen))) - seen)
        print(
            f"{name:40}{turns} turns, {skipped} lines skipped, {LINES - 1 - max(seen)} left under the keyboard"
        )
        self.outputs["keyboard"].press("home")
        return skipped


def run(place):
    with desktop() as session, session.display.connect() as server:
        os.environ.update(session.env | firefox.ENV, EMGD_HOME=str(session.home))
        (page := session.home / "page.html").write_text(PAGE)
        firefox.set_up(session.home, page.as_uri())
        with overlay(session.display) as engine:
            return work(User(session, server, engine, place), page)


def work(user, page):
    print(
        f"place = {user.place}: the keyboard takes {place_of(floating(user.server))[3] / 768:.0%} of the height"
    )
    titles = [f"Letter {number}" for number in range(5)]
    for title in titles:
        open_window(user.server, title)
    with user.act("Start Firefox"):
        user.do("Programs", "Firefox ESR")
    wait_until(lambda: (focused() or "").startswith("At #"), 120)
    if not next(iter(windows().values())).maximised:
        user.do("Programs", "Maximise")
    user.picture("keyboard")
    user.do("Programs")
    user.picture("programs")
    user.do("Address")
    user.outputs["keyboard"].type(f"{page.as_uri()}#second\n")
    wait_until(lambda: focused().startswith("At #second"))
    with user.act("Browser back"):
        user.do("Programs", "Go back")
    wait_until(lambda: focused().startswith("At # "))

    with user.act("Begin to read"):
        user.do("Programs", "Read")
    user.picture("reading")
    skipped = user.read(
        "Reading, at 1 press after 45 s each", lambda: (user.rig.wait(45), user.rig.do("select"))
    )
    user.rig.pick("back")
    user.outputs["mouse"].move_to(683, 200)
    user.do("More", "Mouse")
    skipped += user.read("Scrolling on the Mouse page", lambda: choose(user.rig, "Scroll down"))
    user.do("ABC")

    for number, title in enumerate(reversed(titles), 1):
        with user.act(f"Window {number} of 5 others"):
            user.do("Programs", title)
        assert focused() == title
    choose(user.rig, "Programs")
    user.do(next(label for label in user.rig.labels() if label.startswith("At #")))
    with user.act("Close a window"):
        user.do("Programs", "Close", "Close it")
    wait_until(lambda: set(windows()) == set(titles))
    user.rig.output.close()
    return skipped


if __name__ == "__main__":
    if firefox.is_offline() and (place := os.environ.get("EMGD_PLACE")):
        sys.exit(run(place) > 0)
    sys.path.append(str(Path(__file__).parents[2] / "packaging"))
    from try_computer import offline

    again = (sys.executable, "-m", "tests.benchmarks.programs", *sys.argv[1:])
    sys.exit(max(offline("env", f"EMGD_PLACE={place}", *again) for place in ("bottom-docked", "bottom")))
