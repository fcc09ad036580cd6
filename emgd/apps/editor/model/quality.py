"""Plain verdicts on a signal, and its spectrum."""

from typing import Literal, NamedTuple

import numpy as np
from scipy.signal import welch

from emgd import dsp
from emgd.apps.doctor.signal import MOST_CLIPPED, MOST_HUM, MOST_MISSING
from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal

Tone = Literal["plain", "good", "warning", "problem"]

JUDGED_S = 2.0


class Verdict(NamedTuple):
    tone: Tone
    text: str


def judge(samples: Samples, signal: Signal, envelope: bool) -> Verdict:
    """On the last seconds of all channels. One good channel is enough to go on with."""
    recent = samples[-round(JUDGED_S * signal.rate) :]
    if len(recent) < signal.rate:
        return Verdict("plain", _("Listening…"))
    verdicts = [_judge(dsp.assess(channel, signal.rate, envelope, signal.limits)) for channel in recent.T]
    poor = [(number, verdict) for number, verdict in enumerate(verdicts, 1) if verdict.tone != "good"]
    if not poor or len(verdicts) == 1:
        return verdicts[0]
    numbers = ", ".join(str(number) for number, verdict in poor if verdict == poor[0][1])
    text = _("Channel {numbers}: {verdict}", numbers=numbers, verdict=poor[0][1].text)
    return Verdict("warning" if len(poor) < len(verdicts) else poor[0][1].tone, text)


def _judge(seen: dsp.Assessment) -> Verdict:
    if seen.missing > MOST_MISSING:
        return Verdict("problem", _("Samples are being lost. Check the cable and the battery."))
    if seen.flat:
        return Verdict("problem", _("The signal is flat. Check the electrodes, their leads and the power."))
    if seen.clipped > MOST_CLIPPED:
        return Verdict("problem", _("The signal is clipped. Press each electrode down, or lower the gain."))
    if seen.hum > MOST_HUM:
        return Verdict(
            "warning",
            _(
                "There is much mains hum. Press the reference electrode down, and unplug the laptop's charger."
            ),
        )
    return Verdict("good", _("The signal looks good. It should grow when the muscle tenses."))


def spectrum(channel: Samples, rate: float) -> tuple[Samples, Samples]:
    """Frequencies up to the top of the EMG band, and their power in decibels above the median."""
    good = channel[np.isfinite(channel)]
    if len(good) < 16 or not np.ptp(good):
        return np.empty(0), np.empty(0)
    frequencies, power = welch(good, rate, nperseg=min(len(good), max(round(rate), 16)))
    band = (frequencies > 0) & (frequencies <= 500)
    decibels = 10 * np.log10(power[band] + 1e-300)
    return frequencies[band], decibels - (np.median(decibels) if len(decibels) else 0)
