"""Fukuoka's task in closed loop: a simulated user watches the keyboard and tenses a recorded muscle."""

from dataclasses import dataclass

import numpy as np

from emgd import Event
from emgd.dsp import Filter, Iemg, calibrate
from emgd_scanning.typist import plain, wanted
from tests.support.sites import emg, make_site

# The paper does not print its sentence. This one has as many kana, with every kind of mark.
TEXT = (
    "きょうはあさからあめがふっていたので、まどのそばでゆっくりほんをよみました。"
    "ごごにはともだちがきて、いっしょにこーひーをのみながらりょこうのはなしをしました。"
    "らいねんのはるには、かぞくとでんしゃでうみをみにいってさんぽがしたいです。"
).translate(dict.fromkeys(map(ord, "、。"))) + "たのしみだ"
BURST_S = 0.35
FADE_S = 0.03
BLOCK_S = 0.02


@dataclass
class Muscle:
    rate: float
    rest: np.ndarray
    active: np.ndarray
    bursts: list

    @classmethod
    def simulated(cls):
        bursts = [emg(BURST_S, [(0, BURST_S)], gain=8 + seed, seed=seed) for seed in range(10)]
        return cls(1000, emg(10, seed=20), emg(2, [(0, 2)], seed=21), bursts)

    @classmethod
    def recorded(cls, recording):
        """The beginning of each real contraction, over the recording's own rest."""
        length = round(BURST_S * recording.rate)
        bursts = [recording.x[start : start + length] for start, _ in recording.contractions]
        return cls(recording.rate, recording.rest, recording.active, [b for b in bursts if len(b) == length])


@dataclass
class Trial:
    typed: str
    seconds: float
    presses: int
    corrections: int
    """Uses of Undo: the paper's measure."""
    wrong_groups: int
    """Uses of the way back, which leave no mark on the text."""
    iemg: float
    """The mean over the trial, in the recording's units."""
    iemg_share: float
    """The same, as a share of the calibrating contraction's."""


def trial(rig, muscle, reaction_s, spread_s, seed=0, text=TEXT):
    """Reaction times are log-normal. The user presses even when that will be too late."""
    rng, rate, clock = np.random.default_rng(seed), muscle.rate, rig.clock
    site = make_site(calibrate(muscle.rest, muscle.active, rate), rate)
    start, fade = clock.now(), round(FADE_S * rate)
    x = np.resize(np.r_[muscle.rest, muscle.rest[::-1]], round(30 * len(text) * rate))
    at = busy_until = presses = wrong_groups = 0
    corrections, answered = 0, None
    while rig.field != text and at < len(x) - 10 * rate:
        lit = rig.view["lit"]
        ready = at >= busy_until and (lit["id"] != answered if lit else rig.view["status"] == "waiting")
        if ready and (not lit or lit["index"] == next(iter(wanted(rig.output.keyboard, text)), None)):
            burst = muscle.bursts[rng.integers(len(muscle.bursts))]
            onset = at + round(reaction_s * rng.lognormal(0, spread_s / reaction_s) * rate)
            ramp = np.minimum(np.arange(len(burst), 0, -1) / fade, 1)
            x[onset : onset + len(burst)] += ramp * (burst - x[onset : onset + len(burst)])
            busy_until, answered = onset + len(burst), lit and lit["id"]
        # While nothing is under way, the signal can go in one block to the next move of the light.
        seconds = BLOCK_S if at < busy_until else rig.due - clock.now()
        block = x[at : at + max(int(np.ceil(seconds * rate)), 1)]
        at += len(block)
        clock.sleep(start + at / rate - clock.now())
        events = [event for event in site.process(block[:, None]) if event.kind == "press"]
        if events or clock.now() >= rig.due:
            rig.settle()
        for event in events:
            before, menu = rig.field, rig.output.keyboard.menu
            rig.output.select(
                Event("arm", "press", event.sample / rate, clock.now(), start + event.onset / rate)
            )
            rig.settle()
            presses += 1
            corrections += len(rig.field) < len(before) or (
                rig.field != before and not _leads_to(before, text)
            )
            wrong_groups += rig.output.keyboard.menu is menu.parent

    def iemg(signal):
        return float(Iemg(rate).process(Filter(rate, highpass=20).process(signal)).mean())

    mean = iemg(x[:at])
    return Trial(rig.field, at / rate, presses, corrections, wrong_groups, mean, mean / iemg(muscle.active))


def _leads_to(typed, text):
    """Right so far, but perhaps for the last kana's mark."""
    return text.startswith(typed) or (
        text.startswith(typed[:-1]) and typed[-1] == plain(text[len(typed) - 1 :][:1])
    )
