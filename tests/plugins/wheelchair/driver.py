"""A simulated driver, who sees only the published picture and has only shoulders, or else arrow keys."""

import heapq
import math
from itertools import product

from emgd_wheelchair.arena import GOAL, SIZE, START, Course

GRID = 30
LIMIT_S = 400
PAUSE_S = 0.6


def corners(course):
    """Of a short way with few turns, along the middle of what is free."""
    free = {place for place in product(range(GRID, SIZE, GRID), repeat=2) if course.clearance(*place) >= 12}
    queue, seen = [(0, START, (0, -1), ())], set()
    while True:
        cost, place, way, turns = heapq.heappop(queue)
        if place == GOAL:
            return [*turns, place]
        if (place, way) not in seen:
            seen.add((place, way))
            for step in ((0, 1), (0, -1), (1, 0), (-1, 0)):
                if (there := (place[0] + GRID * step[0], place[1] + GRID * step[1])) in free:
                    turn = step != way
                    heapq.heappush(
                        queue, (cost + 1 + 4 * turn, there, step, (*turns, place) if turn else turns)
                    )


class Driver:
    """`go(direction, until)` is all that differs between the ways of driving."""

    def __init__(self, rig):
        self.rig, self._deadline = rig, rig.clock.now() + LIMIT_S

    @property
    def arena(self):
        assert self.rig.clock.now() < self._deadline, "the driver is lost"
        return self.rig.view["arena"]

    def finish(self):
        for corner in corners(Course(tuple(self.arena["blocks"]))):
            self._dependents(corner)
        return self.arena["run"] if self.arena["finished"] else None

    def _dependents(self, corner):
        def ahead_and_aside():
            x, y, angle = (
                corner[0] - self.arena["x"],
                corner[1] - self.arena["y"],
                math.radians(self.arena["heading"]),
            )
            return x * math.sin(angle) - y * math.cos(angle), x * math.cos(angle) + y * math.sin(angle)

        def bearing():
            return math.degrees(math.atan2(*reversed(ahead_and_aside())))

        def off_course():
            return abs(bearing()) > 5 and abs(ahead_and_aside()[1]) > 4

        def arrived():
            return self.arena["finished"] or math.hypot(*ahead_and_aside()) < 10

        while not arrived():
            if (error := bearing()) and (off_course() or abs(error) > 90):
                # Let go early, by more after a long turn, which ends at speed.
                side, early = math.copysign(1, error), min(abs(error) * self.lead, 14)
                self.go("right" if side > 0 else "left", lambda s=side, e=early: s * bearing() <= e)
            else:
                self.go(
                    "forward", lambda: self.arena["finished"] or ahead_and_aside()[0] < 5 or self._near_wall()
                )

    def _near_wall(self):
        arena, course = self.arena, Course(tuple(self.arena["blocks"]))
        angle = math.radians(arena["heading"])
        return course.clearance(arena["x"] + 12 * math.sin(angle), arena["y"] - 12 * math.cos(angle)) < 1


class ByKeyboard(Driver):
    lead = 0

    def go(self, direction, until):
        while not until():
            self._wait([direction], 0.02)
        self._wait([], PAUSE_S)

    def _wait(self, keys, seconds):
        self.rig.output.hear({"shown_at": None, "keys": keys})
        self.rig.clock.sleep(seconds)
        self.rig.output.tick()


class ByShoulder(Driver):
    lead = 0.4

    def __init__(self, body):
        super().__init__(body.rig)
        self.body = body

    def go(self, direction, until):
        getattr(self, f"_{self.rig.output.settings.scheme}")(direction, until)
        self.body.tense(None, PAUSE_S)
        while self.rig.state != "armed" and self.arena:
            self.body.arm()

    def _keep(self, held, until):
        """Until done, or until the chair has stood still for longer than a command takes."""
        still_s = 0
        for _ in range(round(10 / self.body.step_s)):  # ten seconds is tiring enough
            self.body.tense(held)
            still_s = 0 if self.rig.view["directions"] else still_s + self.body.step_s
            if until() or still_s > 1.5:
                return

    def _shrug(self, held):
        self.body.tense(held, 0.5)
        self.body.tense(None, PAUSE_S)

    def _hold(self, direction, until):
        self._keep("both" if direction == "forward" else direction, until)

    def _latched(self, direction, until):
        if self.rig.view["mode"].endswith("rotate") == (direction == "forward"):
            self._shrug("both")
        elif direction != "forward":
            self._keep(direction, until)
        else:
            self.body.tense("right", 0.5)
            self._keep(None, until)
            self.body.tense("left", 0.5)

    def _scan(self, direction, until):
        while self.rig.view["lit"] != direction and self.rig.state == "armed":
            self.body.tense(None)
        self.body.tense(None, 0.3)
        self._keep("left", until)
