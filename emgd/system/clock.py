"""Time, as an object that tests can replace."""

import sys
import time


class Clock:
    """Seconds that never run backwards and that go on during suspend, so that old signal looks old."""

    def now(self) -> float:
        if sys.platform == "linux":
            return time.clock_gettime(time.CLOCK_BOOTTIME)
        elif sys.platform == "darwin":  # noqa: RET505 (mypy follows the platform only through elif)
            return time.clock_gettime(time.CLOCK_MONOTONIC)
        else:
            return time.perf_counter()

    def sleep(self, seconds: float) -> None:
        time.sleep(max(seconds, 0))
