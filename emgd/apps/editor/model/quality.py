"""Plain verdicts on a signal, and its spectrum."""

from typing import Literal, NamedTuple

import numpy as np
from scipy.signal import welch

from emgd import dsp
from emgd.apps.doctor.signal import MOST_CLIPPED, MOST_HUM, MOST_MISSING
from emgd.calibration.recognition import SLOWEST_RAW_HZ, counting, piles_up_at_zero, too_slow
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
    kinds = [counting(channel) for channel in recent.T]
    if all(kinds):
        return Verdict(
            "problem", _("The sensor sends only a clock or a counter. Check what its sketch prints.")
        )
    # A sketch's clock is no fault, and calibration passes over it.
    judged = {
        number: _verdict(x, signal, envelope) for number, x in enumerate(recent.T, 1) if not kinds[number - 1]
    }
    verdicts = list(judged.values())
    if (slow := too_slow(signal, envelope=True)) and any(each.tone == "good" for each in verdicts):
        return Verdict("warning", " ".join(slow))
    poor = [(number, verdict) for number, verdict in judged.items() if verdict.tone != "good"]
    if not poor or len(verdicts) == 1:
        return verdicts[0]
    numbers = ", ".join(str(number) for number, verdict in poor if verdict == poor[0][1])
    text = _("Channel {numbers}: {verdict}", numbers=numbers, verdict=poor[0][1].text)
    if good := [str(number) for number, verdict in judged.items() if verdict.tone == "good"]:
        text = (
            _("Channel {numbers}: {verdict}", numbers=", ".join(good), verdict=_("The signal looks good."))
            + " "
            + text
        )
    return Verdict("warning" if good else poor[0][1].tone, text)


def _verdict(x: Samples, signal: Signal, envelope: bool) -> Verdict:
    if not np.any(x) and len(signal.channels) == 1:
        text = _(
            "The signal is flat at zero. Some sketches rest there, so tense the muscle. "
            "If it stays flat, check the electrodes, their leads and the power."
        )
        return Verdict("warning", text)
    smooth = envelope or signal.rate < SLOWEST_RAW_HZ or piles_up_at_zero(x)
    return _judge(dsp.assess(x, signal.rate, smooth, signal.limits))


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
