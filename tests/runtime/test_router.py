from pathlib import Path

import pytest

from emgd import Event
from emgd.plugin.registry import Registry
from emgd.profile.parse import parse
from emgd.runtime.dispatch.pipeline import Detected
from emgd.runtime.dispatch.router import Router
from tests.support.daemon import profile_text


def router(bindings):
    return Router(parse(profile_text("port", f"[outputs.mouse]\n{bindings}"), Path("p.toml"), Registry()))


def actions(router, kinds, forced=False):
    done = []
    for kind in kinds.split():
        routed = router.route(Detected(Event("forearm", kind, 0, 0, 0), forced and kind == "release"))
        if routed and routed.binding:
            done.append(f"{routed.event.kind}>{routed.binding.action}")
            if routed.binding.output == "daemon":
                router.apply(routed.binding)
    return " ".join(done)


def test_a_tap_waits_only_where_a_double_is_bound():
    tap = '[modes.a]\n"forearm.tap" = "mouse.click"\n'
    eager, patient = router(tap), router(tap + '"forearm.double" = "mouse.double"')
    assert (actions(eager, "press release tap"), actions(eager, "single")) == ("tap>click", "")
    assert (actions(patient, "press release tap"), actions(patient, "single")) == ("", "tap>click")
    assert actions(patient, "press release tap press release tap double") == "double>double"


def test_the_contraction_that_changes_mode_does_nothing_in_the_new_one():
    both = router("""
        [modes.a]
        "forearm.press" = "daemon.next_mode"
        [modes.b]
        "forearm.release" = "mouse.click"
        "forearm.double" = "mouse.double"
        "forearm.hold" = { action = "daemon.mode", name = "a" }
    """)
    assert actions(both, "press hold release") == "press>next_mode"
    assert actions(both, "press release double") == "release>click"
    assert actions(both, "press hold release") == "hold>mode"
    assert both.mode == "a"


@pytest.mark.parametrize(("action", "done"), [("click", ""), ("release", "release>release")])
def test_a_release_made_by_a_fault_only_lets_go(action, done):
    assert (
        actions(router(f'[always]\n"forearm.release" = "mouse.{action}"'), "press release", forced=True)
        == done
    )


def test_a_pause_ends_only_by_the_pattern_even_if_nothing_binds_it():
    pausing = router('[modes.a]\n"forearm.press" = "mouse.click"\n[always]\n"forearm.hold" = "daemon.pause"')
    assert actions(pausing, "press hold release press hold release") == "press>click hold>pause"
    assert actions(pausing, "wake press") == "wake>wake press>click"


def test_nothing_acts_while_held_off():
    held = router('[modes.a]\n"forearm.press" = "mouse.click"\n"forearm.release" = "mouse.right"')
    held.paused = True
    held.hold_off(True)
    assert actions(held, "press release wake press") == ""
    held.paused = False
    held.hold_off(False)
    assert actions(held, "release press") == "press>click"


def test_a_mode_overrides_always():
    mixed = router('[modes.a]\nforearm.press = "mouse.right"\n[always]\n"forearm.press" = "mouse.click"')
    assert actions(mixed, "press") == "press>right"
