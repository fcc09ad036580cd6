"""With real processes in place of the system's players."""

import wave
from pathlib import Path

import numpy as np
import pytest

from emgd import EmgdError, Event, Situation
from emgd.testing import Host
from emgd_sound.sound import STUCK, Sound
from tests.support.desktop import opened
from tests.support.witness import wait_until

MODES = ("default", "typing")


@pytest.fixture
def host(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    return Host(tmp_path, situation=Situation(modes=MODES))


def install(host, name, then="exit 0"):
    (host.folder / name).write_text(f'#!/bin/sh\necho "$$ $1" >> "$0.log"\n{then}\n')
    (host.folder / name).chmod(0o755)
    log = host.folder / f"{name}.log"
    log.touch()
    return lambda: [line.split(" ", 1) for line in log.read_text().splitlines()]


def finish(sound):
    wait_until(lambda: sound.tick() is None)


def happen(sound, kind):
    sound.context.clock.sleep(1)
    now = sound.context.clock.now()
    sound.observe(Event("arm", kind, now, now, now))
    finish(sound)


def test_presses_and_changes_each_have_their_own_cue(host):
    played = install(host, "aplay")
    with opened(host, Sound) as sound:
        for change in ({}, {"paused": True}, {}, {"mode": "typing"}, {}):
            host.situation = Situation(modes=MODES, **change)
            finish(sound)
            happen(sound, "press")
            happen(sound, "release")
    files = [Path(file) for _, file in played()]
    assert " ".join(file.stem for file in files) == "press pause wake press mode2 press mode1 press"
    assert len({file.read_bytes() for file in files}) == 5


def test_the_press_that_changed_the_mode_does_not_cut_off_its_cue(host):
    played = install(host, "aplay")
    with opened(host, Sound) as sound:
        host.situation = Situation(modes=MODES, mode="typing")
        sound.tick()
        sound.observe(Event("arm", "press", 0, 0, 0))
        finish(sound)
    assert [Path(file).stem for _, file in played()] == ["mode2"]


def test_pitch_and_volume(host):
    played = install(host, "aplay")
    for pitch, volume in ((440, 25), (2000, 100)):
        with opened(host, Sound, pitch=pitch, volume=volume) as sound:
            sound.beep()
            finish(sound)
        with wave.open(played()[-1][1]) as file:
            rate, samples = file.getframerate(), np.frombuffer(file.readframes(-1), "<i2")
        assert np.abs(np.fft.rfft(samples, rate)).argmax() == pytest.approx(pitch, abs=3)
        assert samples.max() / 327.67 == pytest.approx(volume, abs=1)


def test_a_hung_player_neither_blocks_nor_piles_up(host):
    played = install(host, "aplay", "exec /bin/sleep 100")

    def alive():
        return [pid for pid, _ in played() if Path("/proc", pid).exists()]

    with opened(host, Sound) as sound:
        for _ in range(30):
            sound.beep()
            assert len(alive()) <= 1
        host.clock.sleep(STUCK + 1)
        finish(sound)
        assert not alive() and len(host.notices) == 1


def test_a_failing_player_gives_way_to_the_next(host):
    broken, working = install(host, "pw-play", "exit 1"), install(host, "aplay")
    with opened(host, Sound) as sound:
        happen(sound, "press")
        happen(sound, "press")
    assert (len(broken()), len(working()), host.notices) == (1, 2, [])


def test_when_all_fail_the_user_is_told_once(host):
    install(host, "paplay", "exit 1")
    install(host, "aplay", "exit 1")
    with opened(host, Sound) as sound:
        for _ in range(3):
            happen(sound, "press")
    assert ["cannot play" in notice for notice in host.notices] == [True]


def test_without_a_player(host):
    with pytest.raises(EmgdError, match="alsa-utils"), opened(host, Sound):
        pass
    assert host.make(Sound).check()[0].state == "problem"
