"""A `[pairs.NAME]` table, and the DSP object that it stands for."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from emgd import dsp
from emgd.dsp.pair import TOGETHER_MS, WAIT_MS
from emgd.dsp.pair_calibration import PRIMARY
from emgd.dsp.pair_rule import COMMANDS
from emgd.errors import suggest
from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal
from emgd.plugin.settings import Settings, setting
from emgd.profile.problems import Place, Problem
from emgd.profile.site import SiteSettings

EVENTS = (*COMMANDS, "release")
SIDES = ("left", "right")

Sites = Mapping[str, SiteSettings]
Takes = Mapping[str, tuple[Samples, Samples]]
"""The rest and the contraction that each site was calibrated from, with all the device's channels."""


def _primary(side: str) -> Any:
    help = f"The {side} muscle gives a command above this share of its calibrating contraction."
    return setting(
        100 * PRIMARY,
        help,
        unit="%",
        ge=10,
        le=150,
        title=f"{side.capitalize()} command above",
        group="Thresholds",
    )


def _auxiliary(side: str) -> Any:
    help = f"The {side} muscle is relaxed below this. Between its two thresholds, the decision waits."
    return setting(
        None, help, unit="%", ge=1, le=100, title=f"{side.capitalize()} relaxed below", group="Thresholds"
    )


def _crosstalk(side: str) -> Any:
    help = f"What the {side} sensor reads while only the other muscle works. It is allowed for."
    return setting(None, help, unit="%", ge=0, le=80, title=f"Cross-talk on the {side}", group="Advanced")


class PairSettings(Settings):
    """Two muscles that give three commands: left, right and both."""

    left: str = setting(help="The one that gives the left command.", title="Left muscle")
    right: str = setting(help="It must be on the same sensor.", title="Right muscle")
    method: Literal["adaptive", "plain"] = setting(
        "adaptive",
        "Adaptive allows for tiredness, cross-talk and the heartbeat.",
        title="Detector",
        group="Research",
        labels={"adaptive": "Adaptive: emgd's own", "plain": "Double thresholds, as in the paper"},
    )
    left_primary: float = _primary("left")
    left_auxiliary: float | None = _auxiliary("left")
    left_crosstalk: float | None = _crosstalk("left")
    right_primary: float = _primary("right")
    right_auxiliary: float | None = _auxiliary("right")
    right_crosstalk: float | None = _crosstalk("right")
    together_ms: float = setting(
        TOGETHER_MS,
        "One muscle waits this long for the other to join in.",
        unit="ms",
        ge=0,
        le=1000,
        title="Time to join in",
        group="Timing",
    )
    wait_ms: float = setting(
        WAIT_MS,
        "A motion that is still unclear after this long gives no command.",
        unit="ms",
        ge=100,
        le=3000,
        title="Give up after",
        group="Timing",
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for side in SIDES:
            if (getattr(self, f"{side}_auxiliary") or 0) >= getattr(self, f"{side}_primary"):
                cause = _(
                    "{side}_auxiliary must be below {side}_primary; lower it, or calibrate again", side=side
                )
                raise ValueError(cause)
        if self.wait_ms <= self.together_ms:
            raise ValueError(_("wait_ms must be longer than together_ms; raise it"))
        return self

    @property
    def sites(self) -> tuple[str, str]:
        return self.left, self.right

    def check(self, sites: Sites, place: Place) -> None:
        for side, name in zip(SIDES, self.sites, strict=True):
            if name not in sites:
                hint = suggest(name, sites) if sites else _("add a [sites.{name}] table", name=name)
                raise Problem((*place, side), _("there is no site '{name}'", name=name), remedy=hint)
        left, right = sites[self.left], sites[self.right]
        if left.device != right.device:
            cause = _("'{left}' and '{right}' are on different devices", left=self.left, right=self.right)
            remedy = _("put both sensors on one")
        elif left is not right and not (left.calibration and right.calibration):
            return  # calibration may yet change a site's channel or kind, one site at a time
        elif left.channels == right.channels:
            cause = _("left and right read the same channel")
            remedy = _("give each a site with a channel of its own")
        elif left.envelope != right.envelope:
            cause = _("one site is an envelope and the other is raw")
            remedy = _("use two sensors of one kind")
        else:
            return
        raise Problem((*place, "right"), cause, remedy=remedy)

    def sides(self, sites: Sites) -> list[dsp.Side] | None:
        """The thresholds, with the usual ones for any not given. None until both sites are calibrated."""
        found = []
        for side, name in zip(SIDES, self.sites, strict=True):
            if not (calibration := sites[name].calibration):
                return None
            usual = dsp.usual_side(calibration, envelope=sites[name].envelope, plain=self.method == "plain")
            primary, auxiliary, crosstalk = (getattr(self, f"{side}_{key}") for key in asdict(usual))
            found.append(
                dsp.Side(
                    primary / 100,
                    auxiliary / 100 if auxiliary else min(usual.auxiliary, 0.7 * primary / 100),
                    usual.crosstalk if crosstalk is None else crosstalk / 100,
                )
            )
        return found

    def build(self, sites: Sites, signal: Signal) -> dsp.Pair | None:
        """The running pair, or None until both its sites are calibrated."""
        if not (sides := self.sides(sites)):
            return None
        return dsp.Pair(
            [site for name in self.sites if (site := sites[name].build(signal))],
            sides,
            signal.rate,
            envelope=sites[self.left].envelope,
            plain=self.method == "plain",
            together_ms=self.together_ms,
            wait_ms=self.wait_ms,
            strict=any(sites[n].min_contraction_ms or sites[n].ignore_repeat_ms for n in self.sites),
        )

    def calibrate(self, sites: Sites, takes: Takes, signal: Signal) -> dict[str, int]:
        """Keys for this table, from the takes of one of its sites or both. Only what they show is given."""
        calibrations = [c for name in self.sites if (c := sites[name].calibration)]
        rests = [takes[name][0] for name in self.sites if name in takes]
        if len(calibrations) < len(SIDES) or not rests or self.method == "plain":
            return {}
        derivations = [sites[name].derive(signal) for name in self.sites]

        def derived(samples: Samples) -> Samples:
            return np.column_stack([derive(samples) for derive in derivations])

        contractions = [derived(takes[name][1]) if name in takes else None for name in self.sites]
        found, measured = dsp.calibrate_pair(
            calibrations, derived(rests[0]), contractions, signal.rate, envelope=sites[self.left].envelope
        )
        return {
            f"{side}_{key}": round(100 * share)
            for side, thresholds, leak_known in zip(SIDES, found, measured, strict=True)
            for key, share in asdict(thresholds).items()
            if key != "crosstalk" or leak_known
        }
