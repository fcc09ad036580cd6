"""Presses and seconds for the acts of a conversation, on the real scanner and a simulated clock.

python -m tests.benchmarks.talking [LAYOUT]

The simulated user never errs, knows where every key is, and presses half a second after it lights.
"""

import os
import sys
import tempfile
from pathlib import Path
from statistics import median

from tests.support.scanning import Rig

REACTION_S = 0.5


def cost(rig, *labels, writing=False):
    """From just after a key. `writing` is in the middle of a word, when the scan begins at the suggestions."""
    keyboard = rig.output.keyboard
    keyboard.state.spoken.load("")
    if writing:
        rig.choose(next(cell.label for cell in keyboard.layout.home.cells if cell.does("type")))
    else:
        keyboard.start(rig.clock.now())
        rig.settle()
    presses, began = rig.presses, rig.clock.now()
    rig.choose(*labels, reaction=REACTION_S)
    result = rig.presses - presses, rig.clock.now() - began
    rig.output.release_all()
    rig.settle()
    return result


def report(act, *columns):
    cells = [f"{max(p for p, _ in costs)} presses, " + spread([s for _, s in costs]) for costs in columns]
    print(f"{act:34}" + "".join(f"{cell:46}" for cell in cells))


def spread(seconds):
    return (
        f"{seconds[0]:.1f} s"
        if len(seconds) == 1
        else f"median {median(seconds):.1f} s, most {max(seconds):.1f} s"
    )


def main(layout="en"):
    with tempfile.TemporaryDirectory() as home:
        os.environ["EMGD_HOME"] = home
        rig = Rig(Path(home), layout=layout, use="talk", prediction=True, learning=False)
        label = {name: cell.label for name, cell in rig.output.keyboard.layout.keys.items()}
        topics = rig.output.keyboard.layout.topics.values()
        acts = {name: [[label[name]]] for name in ("yes", "no", "wait", "hush", "speak")}
        phrases = [[label["topics"], topic.label, phrase] for topic in topics for phrase in topic.phrases]
        acts[f"each of {len(phrases)} phrases"] = phrases
        acts["keep"] = [[label["talk_more"], label["keep"]]]
        acts["recalibrate"] = [[label["talk_more"], label["recalibrate"]]]
        print(f"{'':34}{'With no message':46}In the middle of a word")
        for act, routes in acts.items():
            report(
                act, *([cost(rig, *route, writing=writing) for route in routes] for writing in (False, True))
            )
        rig.output.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
