"""Simulated users take the assessment's tests."""

import math
from dataclasses import replace
from pathlib import Path
from random import Random

from emgd.assessment.keyboard_tests import ScanTest, TypingTest
from emgd.assessment.keyboards import Keyboard
from emgd.assessment.results import ScanResult, SwitchResult, TypingResult
from emgd.assessment.switch_test import SwitchTest
from emgd.plugin.registry import Registry
from emgd.profile.parse import parse
from emgd.selection import Simulation, simulated_users
from emgd.selection.simulation import DETECTION_S, TWITCH_S
from emgd_scanning.typist import Untypable, wanted

TEMPLATE = (Path(__file__).parents[2] / "profiles" / "talk.toml").read_text(encoding="utf-8")
CALIBRATED = "rest = 1.0\nactive = 20.0\non = 6.0\noff = 4.0\n"
ONE_MUSCLE = TEMPLATE.replace("[sites.muscle]\n", f"[sites.muscle]\n{CALIBRATED}")
TWO_MUSCLES = f'{ONE_MUSCLE}\n[sites.jaw]\ndevice = "sensor"\nchannel = 2\n{CALIBRATED}'
FRAME_S = 0.02


REGISTRY = Registry().load_all()


def profile_of(text=ONE_MUSCLE):
    return parse(text, Path("ann.toml"), REGISTRY)


def user_called(name, **changes):
    return replace(simulated_users()[name], **changes)


def switch_test(user, seed=0, site="muscle", cues=12, strength=lambda number: 1.0, **conditions):
    """A press lasts half of the user's recovery, as in `Simulation`."""
    random, test = (
        Random(seed),
        SwitchTest(SwitchResult(site=site, muscle=site.capitalize(), **conditions), 0, cues, seed),
    )

    def varied(mean, spread):
        variance = math.log1p((spread / mean) ** 2)
        return mean * random.lognormvariate(-variance / 2, math.sqrt(variance))

    now, begins, ends, cued = 0.0, math.inf, None, False
    while not test.done:
        now += FRAME_S
        if test.state == "go" and not cued and random.random() >= user.missed:
            begins = now + varied(user.reaction, user.spread)
        cued = test.state == "go"
        if ends is None and now >= begins + DETECTION_S:
            test.select(begins, now)
            begins, ends = math.inf, now + varied(user.recovery / 2, user.recovery / 8)
        elif ends is None and random.random() < user.strays / 60 * FRAME_S:
            test.select(now - DETECTION_S, now)
            ends = now + TWITCH_S
        elif ends is not None and now >= ends:
            test.release(now, now)
            ends = None
        test.tick(now, strength(test.result.count))
    return test.result


def scan_test(profile, user, seed=0, site="muscle", method="auto", step=1.0):
    sandbox = Keyboard.of(profile).sandbox(suggestions=False, method=method, step=step)
    test, simulation = (
        ScanTest(ScanResult(site=site, muscle=site.capitalize(), method=method, step=step), sandbox, 0),
        Simulation(user, seed),
    )
    while not test.done:
        simulation.advance(test, lambda: test.wanted)
    return test.result


def typing_test(profile, user, seed=0, site="muscle", method="auto", step=1.0, phrases=None):
    """Without suggestions, which take a while to load."""
    sandbox = Keyboard.of(profile).sandbox(suggestions=False, method=method, step=step)
    result = TypingResult(site=site, muscle=site.capitalize(), method=method, step=step)
    test, simulation = TypingTest(result, sandbox, 0, phrases or sandbox.phrases[:1]), Simulation(user, seed)

    def aim():
        try:
            return wanted(sandbox.keyboard, test.phrase, caseless=True)
        except (Untypable, KeyError):
            return ()

    while not test.done and simulation.now < 900:
        simulation.advance(test, aim)
    test.stop(simulation.now)
    return result
