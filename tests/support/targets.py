"""A benchmark's figures, each beside its target."""

import os
import sys


class Targets:
    """As a context, it ends the process with status 1 if one was missed."""

    def __init__(self):
        self.missed = []

    def at_most(self, name, figure, target, unit="", note=""):
        self._judge(name, figure, f"at most {target:g}", figure <= target, unit, note)

    def at_least(self, name, figure, target, unit="", note=""):
        self._judge(name, figure, f"at least {target:g}", figure >= target, unit, note)

    def _judge(self, name, figure, target, met, unit, note):
        self.missed += [] if met else [name]
        digits = 2 if figure % 1 and abs(figure) < 100 else 0
        line = f"{name:<58}{figure:7.{digits}f} {unit:<6}{target:<14}{'met' if met else 'MISSED':<7}{note}"
        print(line.rstrip(), flush=True)

    def __enter__(self):
        return self

    def __exit__(self, error, *_):
        if not error:
            print(f"load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
            if self.missed:
                sys.exit(1)
