"""The picture of the `caution` slider."""

import matplotlib as mpl
from matplotlib.figure import Figure

from tests.benchmarks.switch_tally import MAX_DELAY, MAX_FALSE

BLUE, GREEN = "#1f5fa8", "#e2f1e0"
TICKS = [0.1, 0.2, 0.5, 1, 2, 5]


def draw(cautions, tallies, path):
    cleans, falses, _, delays = zip(*(tally.figures() for tally in tallies), strict=True)
    figure = Figure(figsize=(7.2, 4.2), layout="constrained")
    axes = figure.subplots()
    axes.fill_between([0, MAX_DELAY], TICKS[0], MAX_FALSE, color=GREEN)
    axes.text(2, 0.92 * MAX_FALSE, "Within the targets", va="top", color="#2c6326")
    axes.plot(delays, falses, "o-", color=BLUE)
    for caution, clean, false, delay in list(zip(cautions, cleans, falses, delays, strict=True))[::2]:
        default = caution == 0.5
        text = f"caution {caution:g}{' (default)' * bool(default)}\n{clean:.1f}% one press"
        weight = "bold" if default else "normal"
        axes.annotate(
            text, (delay, false), (6, 12 if default else 5), textcoords="offset points", size=9, weight=weight
        )
    axes.set(xlabel="Median delay of a press, ms", ylabel="False presses a minute", yscale="log")
    axes.set(xlim=(0, 1.22 * max(delays)), ylim=(TICKS[0], TICKS[-1]), yticks=TICKS, yticklabels=TICKS)
    axes.minorticks_off()
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "emgd"}):
        figure.savefig(path, metadata={"Date": None})
