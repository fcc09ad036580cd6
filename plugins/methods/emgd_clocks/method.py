"""Each press is evidence for the clocks that were near noon, and a target wins once it is sure enough."""

from collections.abc import Iterator, Sequence

import numpy as np

from emgd import translate as _
from emgd.selection import BACK, Choice, Dial, Menu, Method, Route, Timing
from emgd_clocks.phases import noons
from emgd_clocks.press_model import Floats, PressModel

STEPS_A_TURN = 2.6
SURE = 0.995
FEWEST_PRESSES = 2
"""So that no single twitch can choose, however likely the target."""
MEANT = 0.8
"""How likely the user is to want any target at all, before their first press."""
FIRST_TAKEN, LATER_TAKEN = 0.4, 0.7
"""How likely they are to press at a given noon of their clock: at first they are still looking for it."""
EVEN_SHARE, BACK_SHARE = 0.03, 0.08
"""Of the prior: what is shared out evenly, so that no target is out of reach, and what the way back has."""
IN_THE_RUNNING = 0.1
"""Of the leader's probability. Any press may be a stray, so with much less every clock would stay bright."""
FORGET_TURNS = 3
"""Presses that are not followed up for so long were strays, or the user has changed their mind."""
MOST_PRESSES = 20
_CORRECTIONS = ("undo", "delete", "delete_word")


class Clocks(Method):
    """Every target has a clock. The user tenses at its noon, usually two or three times."""

    title = "Clocks"
    uses_likelihood = has_dials = True

    def __init__(self, timing: Timing, menu: Menu) -> None:
        super().__init__(timing, menu)
        self._routes: list[Route] = []
        self._weights = np.zeros(0)
        """Of each route, and last of the user's wanting none of them."""
        self._errors: list[Floats] = []
        """For each press so far, its distance from every clock's noon."""
        self._idle_spells = 0
        self._began = 0.0
        self._before_last: PressModel | None = None

    @classmethod
    def lesson(cls) -> Sequence[str]:
        return (
            _("Tense each time that the star's hand points up."),
            _("Watch only the star's clock. Its hand jumps after each try."),
            _("Bright clocks are still in the running. Go on until the star wins."),
        )

    @property
    def _model(self) -> PressModel:
        return PressModel.of(self.timing.learned, self._period)

    @property
    def _period(self) -> float:
        return STEPS_A_TURN * self.timing.step

    def stop(self) -> None:
        super().stop()
        self._errors, self._idle_spells = [], 0

    def advance(self, now: float) -> None:
        if not self.frame:
            self._begin(now)
        elif self._errors:
            self._learn(self._model.strayed(len(self._errors), now - self._began))
            self._begin(now)
        else:
            self._idle_spells += 1
            loops = self.timing.page_loops if self.menu.is_page else self.timing.loops
            if not loops or self.menu.strip or self._idle_spells < loops:
                self.show(BACK, now, FORGET_TURNS * self._period, self.frame.dials)
            elif self.menu.is_page or not self.menu.parent:
                self.wait(now)
            else:
                self.start(self.menu.parent, now)

    def select(self, began: float, now: float) -> Choice | None:
        frame = self.seen_at(began)
        if not frame or not self.frame or frame.dials is not self.frame.dials:
            return None
        # So soon after the hands have jumped, it is a bounce, or was aimed at where they stood before.
        if self._errors and began < frame.since + self.timing.rest:
            return None
        model, period = self._model, frame.dials[self._routes[0]].period
        errors = model.errors(began - np.array([frame.dials[route].noon for route in self._routes]), period)
        self._weigh(model, errors, (began - frame.since) / period)
        self._errors.append(errors)
        self._idle_spells = 0
        best = int(self._weights[:-1].argmax())
        if self._weights[best] >= SURE and len(self._errors) >= FEWEST_PRESSES:
            self._won(best, now)
            return Choice(frame, self._routes[best])
        if len(self._errors) < MOST_PRESSES:
            self._deal(now)
        else:
            self._begin(now)
        return None

    def _begin(self, now: float) -> None:
        offered = dict(_offered(self.menu))
        prior = np.array([*offered.values()], float).clip(1e-9)
        prior = (1 - EVEN_SHARE) * prior / prior.sum() + EVEN_SHARE / len(prior)
        self._routes = [*offered]
        if self.menu.parent:
            self._routes, prior = [*offered, BACK], np.append(prior * (1 - BACK_SHARE), BACK_SHARE)
        self._weights = np.append(prior * MEANT, 1 - MEANT)
        self._errors, self._began = [], now
        self._deal(now)

    def _weigh(self, model: PressModel, errors: Floats, turns: float) -> None:
        """Bayes' rule. Whatever the user wants, the press may be a stray, so it can rule nothing out."""
        taken = LATER_TAKEN if self._errors else FIRST_TAKEN
        let_pass = (1 - taken) ** max(turns - 1, 0)
        likelihoods = let_pass * (taken * model.density(errors) + model.stray_rate)
        weights = self._weights * np.append(likelihoods, model.stray_rate)
        self._weights = weights / weights.sum()

    def _deal(self, now: float) -> None:
        period, shares = self._period, self._weights[:-1] / self._weights[:-1].sum()
        # The soonest noon leaves time to relax and to find the hand again.
        times = now + self.timing.rest + self.timing.step + noons(shares, period, self._model.clock_spread)
        bright = shares >= IN_THE_RUNNING * shares.max() if self._errors else np.zeros(len(shares), bool)
        dials = {
            route: Dial(float(noon), period, bool(leading))
            for route, noon, leading in zip(self._routes, times, bright, strict=True)
        }
        self.show(BACK, now, (FORGET_TURNS + 0.5) * period, dials)

    def _won(self, best: int, now: float) -> None:
        """A choice that is then undone may have been another clock's, so it teaches nothing."""
        route, model = self._routes[best], self._model
        errors = np.array([each[best] for each in self._errors])
        if route and self._before_last:
            menu, index = self.menu.follow(route)
            if menu.targets[index].does(*_CORRECTIONS):
                errors += model.clock_late - self._before_last.clock_late
                model = self._before_last
        self._before_last = model
        self._learn(model.taught(errors.tolist(), now - self._began))

    def _learn(self, model: PressModel) -> None:
        self.timing.learned.update(model.stored)


def _offered(menu: Menu) -> Iterator[tuple[Route, float]]:
    """What the window shows: the keys of each row, or whatever has a place of its own."""
    for index in menu.indices:
        target = menu.targets[index]
        if target.members and not target.place:
            for at, member in enumerate(target.members):
                if member.selectable:
                    yield (index, at), target.likelihood * member.likelihood
        else:
            yield (index,), target.likelihood
