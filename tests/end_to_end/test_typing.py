"""The whole computer from one muscle: simulated EMG on a serial port, `emgd run`, and a real desktop."""

import os
import signal
import time
from contextlib import contextmanager, suppress

import pytest

from emgd import Client
from emgd_scanning.reader import leads_to, writes
from tests.support.background import repeating
from tests.support.daemon import Daemon, alive, profile_text, write_profile
from tests.support.overlay import FIELD, Eyes, Form, floating, place_of, window_manager
from tests.support.witness import wait_until

SENTENCE = "it is hot"
PROFILE = """
[outputs.mouse]
[outputs.keyboard]
[outputs.speech]
[outputs.scanning]
step = 0.3
first_delay = 0.1
rest = 0.35
page_loops = 0
pointer_accuracy = 40
prediction = {prediction}

[modes.default]
"forearm.press" = "scanning.select"

[always]
"forearm.help" = "speech.alarm"
"""
# This user is quicker than any person, and must not be taken for a loose lead.
SITE = 'patterns = { help = "long long" }\nstorm_presses = 20'


@contextmanager
def running(sensor, env, *, prediction=False):
    body = PROFILE.format(prediction=str(prediction).lower())
    write_profile("mine", profile_text(sensor.port, body, site=SITE))
    with Daemon("--profile", "mine", env=env) as daemon:
        daemon.wait_ready()
        with Eyes() as eyes:
            wait_until(lambda: eyes.view["status"] == "scanning", 60)
            yield daemon, eyes


def work(sensor, eyes, wanted, done):
    """Contract whenever `wanted(view)`. It decides afresh at each light, so it mends its own slips."""
    judged, deadline = None, time.monotonic() + 150
    while not done():
        assert time.monotonic() < deadline, eyes.view
        view = eyes.view
        if view["status"] == "paused":  # two slips can reach the Rest key
            Client().request("resume")
        elif view["lit"] and view["lit"]["id"] != judged:
            judged = view["lit"]["id"]
            if wanted(view):
                sensor.contract(0.15)
                sensor.rest(0.15)
        time.sleep(0.01)


def key(label):
    return lambda cell: cell["label"] == label


def inside(x, y, rectangle):
    left, top, width, height = rectangle
    return left <= x < left + width and top <= y < top + height


def aims(view, x, y):
    if not (pointer := view["pointer"]):
        return leads_to(view, key("Point"))
    right = next((number for number, band in enumerate(pointer["bands"]) if inside(x, y, band)), None)
    if pointer["keys"][0] == "Click here" and inside(*pointer["bands"][0][:2], FIELD):
        right = 0
    return view["lit"]["index"] == right


@pytest.mark.timeout(300)
def test_emg_alone_points_at_a_field_clicks_it_and_types_a_sentence(sensor, display):
    with (
        window_manager(display),
        display.connect() as server,
        Form(display) as form,
        running(sensor, display.env, prediction=True) as (_, eyes),
    ):

        def on_field():
            pointer = server.screen().root.query_pointer()
            return inside(pointer.root_x, pointer.root_y, FIELD)

        def wanted(view):
            seen = form.seen()
            if seen["focus"] == 1:
                return writes(view, seen["texts"][1], SENTENCE + " ")
            if not on_field():
                return aims(view, FIELD[0] + 30, FIELD[1] + 25)
            if view["page"] and not any(
                cell["label"] == "Click" for g in view["page"]["groups"] for cell in g
            ):
                return leads_to(view, lambda cell: cell["label"] in ("More", "Mouse"))
            return leads_to(view, key("Click"))

        assert not on_field() and form.seen()["focus"] == 0
        work(sensor, eyes, wanted, lambda: form.seen()["texts"][1].rstrip() == SENTENCE)
        # The keyboard was over the field all along, and neither kept the click nor took the focus.
        assert inside(*FIELD[:2], place_of(floating(server)))
        assert form.seen()["focus"] == 1


def signalled(daemon, number):
    """The overlay, and each one that is started in its place."""

    def send():
        if (status := daemon.status()) and (pid := status["outputs"]["scanning"]["window_pid"]):
            with suppress(ProcessLookupError):
                os.kill(pid, number)

    send()
    return repeating(send, 0.05)


@contextmanager
def unmapped(server):
    """Meanwhile it is inside an unmapped window, or it would be back at once."""
    root, window = server.screen().root, wait_until(lambda: floating(server))
    x, y, *_ = place_of(window)
    window.reparent(root.create_window(0, 0, 1, 1, 0, 0), x, y)
    server.sync()
    yield
    server.grab_server()
    window.unmap()
    window.reparent(root, x, y)
    server.ungrab_server()
    server.sync()


def test_nothing_is_typed_while_the_overlay_is_away_and_it_comes_back(sensor, display, witness):
    with running(sensor, display.env) as (daemon, eyes), display.connect() as server:
        for away in (signalled(daemon, signal.SIGKILL), signalled(daemon, signal.SIGSTOP), unmapped(server)):
            # From a row, so that the one light which the user may really have seen types nothing.
            wait_until(
                lambda: (view := eyes.view)["lit"] and view["page"] and view["page"]["entered"] is None
            )
            with away:
                before, enough = witness.text, len(daemon.named("forearm.press")) + 3
                while len(daemon.named("forearm.press")) < enough:  # blindly, at a pace that would type
                    sensor.contract(0.15)
                    sensor.rest(0.45)
                wait_until(lambda: eyes.view["status"] == "unseen")
                assert witness.text == before
            work(sensor, eyes, lambda view: leads_to(view, key("t")), lambda was=before: witness.text != was)


def test_the_call_for_help_sounds_while_paused_and_the_muscle_silences_it(sensor, display, tmp_path):
    player = tmp_path / "bin/pw-play"
    player.parent.mkdir()
    player.write_text('#!/bin/sh\necho $$ > "$0.pid"\nexec sleep 100\n')
    player.chmod(0o755)
    pid = player.with_suffix(".pid")

    def pattern(daemon):
        count = len(daemon.named("forearm.help"))
        for _ in range(8):  # on a busy machine a gap in the signal may spoil it
            for _ in range(2):
                sensor.contract(1.0)
                sensor.rest(0.4)
            sensor.rest(2.0)
            if len(daemon.named("forearm.help")) > count:
                return
        pytest.fail("the pattern was never recognised")

    with running(sensor, display.env | {"PATH": f"{player.parent}:{os.environ['PATH']}"}) as (daemon, eyes):
        Client().request("pause")
        pattern(daemon)
        daemon.wait_notice("Help is needed")
        siren = int(wait_until(lambda: pid.exists() and pid.read_text()))
        assert (eyes.view["status"], wait_until(lambda: eyes.view["call"])) == ("paused", "Calling for help")
        Client().request("resume")
        Client().request("pause")
        sensor.rest(1.0)
        assert alive(siren)
        pattern(daemon)
        wait_until(lambda: not alive(siren), 3)

        # Awake, the keyboard offers a Stop, and one contraction on it is not enough.
        Client().request("resume")
        Client().request("do", action="speech.alarm")
        wait_until(lambda: eyes.view["call"] == "Calling for help")

        def stop(view):
            return leads_to(view, key("Stop the call"))

        work(sensor, eyes, stop, lambda: eyes.view["page"]["name"] == "stop_call")
        assert daemon.status()["call"]
        work(sensor, eyes, stop, lambda: not eyes.view["call"])
        assert not daemon.status()["call"]
