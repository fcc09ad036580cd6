"""CPU beside the barest loop's, and memory, with two sites at 1 kHz: python -m tests.benchmarks.cost

Both read simulated muscles on pseudo-terminals at the same time, and click once a second.
"""

from emgd.prediction import LivePredictor
from tests.support.race import CLICKS, OVERLAY, contractions, cpu_s, family, megabytes, profile, track
from tests.support.targets import Targets

WARM_S, SECONDS, EVERY_S = 2, 6, 2.0
BURSTS = {"singly": 1, "in 4 ms bursts": 4, "in 16 ms bursts": 16}


def cpu(targets, name, burst):
    with track() as place:
        ours, bare = (place.lane(contractions(WARM_S + SECONDS, EVERY_S), burst) for _ in range(2))
        loop, daemon = place.baseline(bare), place.daemon(profile(ours.port, CLICKS))
        pids, race = (daemon.status()["engine_pid"], loop.pid), place.race()
        race.run(WARM_S)
        before = [cpu_s(pid) for pid in pids]
        race.run(WARM_S + SECONDS)
        mine, its = ((cpu_s(pid) - was) / SECONDS for pid, was in zip(pids, before, strict=True))
        assert min(map(len, race.clicks.values())) >= SECONDS, "one of them did not click"
    targets.at_most(
        f"engine's CPU, {name}", mine / its, 3, "times", f"{mine:.1%} of a core against {its:.1%}"
    )


def memory(targets):
    with track() as place:
        # The first start alone builds the model of words, in a process of its own.
        (predictor := LivePredictor("en", print)).loaded.wait()
        predictor.close()
        lane = place.lane(contractions(SECONDS, EVERY_S), 4)
        daemon = place.daemon(profile(lane.port, OVERLAY), tray=True)
        place.race().run(SECONDS)
        status = daemon.status()
        named = {
            "engine": status["engine_pid"],
            "supervisor": daemon.process.pid,
            "tray": daemon.children("emgd.apps.tray")[0],
            "overlay": status["outputs"]["scanning"]["window_pid"],
        }
        targets.at_most("engine's memory (RSS)", megabytes(named["engine"]), 150, "MB")
        rss, pss = (
            sum(megabytes(pid, kind) for pid in family(daemon.process.pid)) for kind in ("Rss", "Pss")
        )
        note = ", ".join(f"{name} {megabytes(pid):.0f}" for name, pid in named.items())
        targets.at_most(
            "all of emgd with tray and overlay (RSS, summed)", rss, 350, "MB", f"{note}; PSS {pss:.0f}"
        )


def main():
    with Targets() as targets:
        for name, burst in BURSTS.items():
            cpu(targets, name, burst)
        memory(targets)


if __name__ == "__main__":
    main()
