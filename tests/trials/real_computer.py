"""Firefox and an editor, by simulated EMG on a serial port alone. packaging/try_computer.py runs it."""

import os
import threading
import time
import tomllib
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs

import pytest
import tomlkit

from emgd.selection import Focus
from emgd_controls.trees import open_tree
from emgd_controls.trees.base import NoAnswer
from emgd_scanning.reader import leads_to, writes
from tests.support import firefox
from tests.support.background import need
from tests.support.controls import index_of, outlined
from tests.support.daemon import Daemon, profile_text, write_profile
from tests.support.overlay import Eyes
from tests.support.sensor import PtySensor
from tests.support.session import desktop
from tests.support.witness import wait_until

ROOT = Path(__file__).parents[2]
LINES, RECEIPT = 90, "Your order is number 4711"
# It reports every line that is wholly on the screen.
STORY = f"""<title>Story</title>{"".join(f"<p id={n}>Line {n} of a long story.</p>" for n in range(LINES))}
<form method=post><p><label>Name <input name=name></label><p><label>Town <input name=town value="Port "></label>
<p><label>Password <input name=password type=password></label><p><button>Send</button></form>
<script>setInterval(() => fetch("/seen?" + [...document.querySelectorAll("p[id]")].filter(p => {{
const r = p.getBoundingClientRect(); return r.top >= 0 && r.bottom <= innerHeight }}).map(p => p.id)), 700)</script>"""


class Site(BaseHTTPRequestHandler):
    seen, posted = set(), []

    def do_GET(self):
        path, _, query = self.path.partition("?")
        if path == "/seen":
            self.seen.update(map(int, filter(None, query.split(","))))
        self.answer(
            {"/": firefox.links(60, columns=5).replace('"#', '"/story?'), "/story": STORY}.get(path, "")
        )

    def do_POST(self):
        self.posted.append(parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        self.answer(f'<title>Thanks</title><p style="font-size: 40px; margin: 0">{RECEIPT}</p><p>Goodbye.')

    def answer(self, page):
        self.send_response(200)
        self.send_header("Content-Type", "text/html; charset=utf-8")
        self.end_headers()
        self.wfile.write(page.encode())

    def log_message(self, *_):
        pass


class User:
    """They see only what the keyboard shows, and can only contract."""

    def __init__(self, sensor, eyes, session):
        self.sensor, self.eyes, self.session, self.presses, self.acts = sensor, eyes, session, 0, []
        self._log = []
        self._judged, self.wakes = None, 0
        """Presses that only start a light which has stopped, as while a program starts."""

    def press_when(self, wanted):
        """Gives the view that they pressed on."""
        deadline = time.monotonic() + 90
        assert len(self._log) < 40, "they are getting nowhere"
        while True:
            view = self.eyes.view
            assert time.monotonic() < deadline, view
            fresh = view["lit"] and view["lit"]["id"] != self._judged
            self._judged = view["lit"]["id"] if fresh else self._judged
            if view["status"] == "waiting" or (fresh and wanted(view)):
                time.sleep(0.15)
                self.presses += 1
                self.wakes += not fresh
                self._log.append(_lit(view) if fresh else "(start)")
                self.sensor.contract(0.15)
                self.sensor.rest(0.25)
                if fresh:
                    return view
            time.sleep(0.01)

    def key(self, label):
        while True:
            view = self.press_when(lambda view: leads_to(view, lambda cell: cell["label"] == label))
            page, index = view["page"], view["lit"]["index"]
            if page and index is not None:
                keys = (
                    [each for each in page["groups"][index] if each["label"]]
                    if page["entered"] is None
                    else []
                )
                if len(keys) < 2:
                    return

    def control(self, label, screenshot=None):
        """If the outlines have gone meanwhile, they open them again, and those presses count."""

        def wanted(view):
            if "outlines" not in view:
                return leads_to(view, lambda cell: cell["label"] == "Controls")
            return outlined(view) not in ([], ["Point"]) and view["lit"]["index"] == index_of(view, label)

        while True:
            view = self.press_when(wanted)
            if "outlines" in view and (index := view["lit"]["index"]) is not None:
                if view["outlines"]["items"][index]["labels"] == [label]:
                    return
                if screenshot:
                    time.sleep(0.4)
                    self.session.screenshot(ROOT / f"dist/computer-{screenshot}.png")
                    screenshot = None

    def point(self, x, y):
        """At a line of text, so near enough will do."""

        def aims(view):
            bands, keys = view["pointer"]["bands"], view["pointer"]["keys"]
            if "Click here" in keys:
                at, down = bands[keys.index("Click here")][:2]
                if abs(at - x) < 150 and abs(down - y) < 18:
                    return view["lit"]["index"] == keys.index("Click here")
            inside = (n for n, (a, b, w, h) in enumerate(bands) if a <= x < a + w and b <= y < b + h)
            return view["lit"]["index"] == next(inside, None)

        while True:
            view = self.press_when(lambda view: view["pointer"] and aims(view))
            if view["pointer"]["keys"][view["lit"]["index"]]:
                return

    def write(self, text):
        def typed(view):
            return view["text"][view["finished"] :]

        wait_until(lambda: self.eyes.view["page"] and not typed(self.eyes.view))
        while typed(self.eyes.view).rstrip() != text:
            self.press_when(lambda view: writes(view, typed(view), text + " "))

    @contextmanager
    def act(self, name, most=None):
        before = self.presses - self.wakes
        try:
            yield
        finally:
            self.session.screenshot(ROOT / f"dist/computer-{len(self.acts):02}.png")
            print(f"{self.presses - self.wakes - before:3}  {name}: {', '.join(self._log)}", flush=True)
            self._log = []
        self.acts.append((name, self.presses - self.wakes - before, most))


def _lit(view):
    index, page = view["lit"]["index"], view["page"]
    if index is None or view["pointer"]:
        return "back" if index is None else view["pointer"]["keys"][index] or "band"
    if page:
        cells = page["groups"][index] if page["entered"] is None else [page["groups"][page["entered"]][index]]
        return cells[0]["label"] if len(cells) == 1 else "row"
    labels = view["outlines"]["items"][index]["labels"]
    return labels[0] if len(labels) == 1 else "group"


def profile(port):
    """The shipped template's keyboard, at a steady pace."""
    template = tomllib.loads((ROOT / "profiles/keyboard.toml").read_text(encoding="utf-8"))
    template["outputs"]["scanning"] |= {
        "step": float(os.environ.get("EMGD_TRIAL_STEP", 1)),
        "auto_tune": False,
    }
    modes = {"default": {"forearm.press": "scanning.select"}}
    return profile_text(
        port, tomlkit.dumps({"outputs": template["outputs"], "modes": modes}), site="storm_presses = 20"
    )


@pytest.mark.timeout(1500)
def test_a_user_browses_sends_a_form_and_pastes_its_answer(tmp_path, monkeypatch):
    need("firefox-esr")
    need("mousepad")
    (ROOT / "dist").mkdir(exist_ok=True)
    with (
        desktop() as session,
        PtySensor(tmp_path) as sensor,
        ThreadingHTTPServer(("127.0.0.1", 0), Site) as site,
    ):
        firefox.set_up(session.home, f"http://127.0.0.1:{site.server_port}/")
        threading.Thread(target=site.serve_forever, daemon=True).start()
        write_profile("mine", profile(sensor.port))
        with Daemon("--profile", "mine", env=session.env | firefox.ENV) as daemon:
            daemon.wait_ready(but=("speech",))
            for name in ("DISPLAY", "DBUS_SESSION_BUS_ADDRESS"):
                monkeypatch.setenv(name, session.env[name])
            with Eyes() as eyes:
                user = User(sensor, eyes, session)
                run(user, open_tree())
            assert len(daemon.named("forearm.press")) == user.presses
            print(f"{user.presses:3}  in all, of which {user.wakes} started the light again")
    assert [act for act in user.acts if act[2] and act[1] > act[2]] == []


def run(user, tree):
    """The `tree` is the judge's, who also waits for the programs to start."""

    def shown(name):
        with suppress(NoAnswer):
            return next((each for each in tree.listing().controls if each.name == name), None)

    def focus():
        with suppress(NoAnswer):
            return tree.focus()
        return Focus()

    with user.act("Start Firefox from the launcher"):
        user.key("Programs")
        user.key("Firefox ESR")
        wait_until(lambda: shown("story 0"), 60)
    with user.act("Follow a link, among 60", most=5):
        user.key("Controls")
        user.control("story 31", screenshot="links")
        wait_until(lambda: Site.seen)
    with user.act("Go from the outlines to reading"):
        user.key("Programs")
        user.key("Read")
    with user.act("Read a long page"):
        pages = 0
        while not (shown("Send") and LINES - 1 in Site.seen):
            user.key("Next page")
            pages += 1
            wait_until(lambda: (user.eyes.view["lit"] or {}).get("index") == 1)
        assert Site.seen == set(range(LINES))
    assert user.acts[-1][1] == pages
    with user.act("Leave reading, and scroll the form into view"):
        user.key("Controls")
        while not shown("Send"):
            user.control("Scroll down")
            time.sleep(1)
    with user.act("The form's first field"):
        user.control("Name")
    with user.act("Type Ann"):
        user.write("Ann")
    with user.act("The next field", most=3):
        user.key("Controls")
        user.control("Town")
    with user.act("Type side"):
        user.write("side")
    with user.act("The next field, a password", most=3):
        user.key("Controls")
        user.control("Password")
        wait_until(lambda: user.eyes.view["private"])
    with user.act("Type two letters of it"):
        for letter in "xq":
            user.key(letter)
        assert user.eyes.view["text"].endswith("\n••")
    with user.act("Send the form", most=3):
        user.key("Controls")
        user.control("Send")
        (form,) = wait_until(lambda: Site.posted)
        assert {name: value.strip() for name, (value,) in form.items()} == {
            "name": "Ann",
            "town": "Port side",
            "password": "xq",
        }
    with user.act("Point at a line of the answer"):
        user.control("Point")
        user.point(200, tree.listing().area[1] + 30)
    with user.act("Select it and copy it"):
        for label in ("Programs", "Clipboard", "Line at pointer", "Copy"):
            user.key(label)
    with user.act("Start the editor"):
        user.key("Programs")
        user.key("Mousepad")
        wait_until(lambda: focus().program == "mousepad", 60)
    with user.act("Paste"):
        user.key("Programs")
        user.key("Paste")
        wait_until(lambda: (focus().text or "").strip() == RECEIPT)
