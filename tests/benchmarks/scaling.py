"""The engine's CPU against channels times rate, up to ten times the usual: python -m tests.benchmarks.scaling

The real daemon reads text on a pseudo-terminal every 4 ms, with a site on every channel. The step from five
to ten times is judged too, since the fixed cost of waking would hide a faster growth before it.
"""

from tests.support.race import contractions, cpu_s, profile, track
from tests.support.targets import Targets

WARM_S, SECONDS = 1.5, 3
USUAL = (2, 1000)
SERIES = {"channels": [(10, 1000), (20, 1000)], "rate": [(2, 5000), (2, 10_000)]}


def share_of_a_core(channels, rate):
    with track() as place:
        signal = contractions(WARM_S + SECONDS, 2.0, rate=rate, channels=channels)
        lane = place.lane(signal, rate // 250, rate)
        daemon = place.daemon(profile(lane.port, rate=rate, channels=channels))
        pid, race = daemon.status()["engine_pid"], place.race()
        race.run(WARM_S)
        before, told = cpu_s(pid), len(daemon.notices)
        race.run(WARM_S + SECONDS)
        share = (cpu_s(pid) - before) / SECONDS
        assert len(race.clicks["left"]) >= SECONDS and not daemon.notices[told:], daemon.notices
    return share


def main():
    with Targets() as targets:
        usual = share_of_a_core(*USUAL)
        for name, sizes in SERIES.items():
            five, ten = (share_of_a_core(*size) for size in sizes)
            for label, more, less, target in (("usual", ten, usual, 10), ("five times", ten, five, 2)):
                note = f"{more:.1%} of a core against {less:.1%}"
                targets.at_most(f"ten times the {name}, over {label}", more / less, target, "times", note)


if __name__ == "__main__":
    main()
