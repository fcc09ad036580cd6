"""Checks of a sensor's signal, from a few seconds of listening."""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace

import numpy as np

from emgd import dsp
from emgd.calibration.recognition import counting, in_words, piles_up_at_zero, too_slow
from emgd.client.feed import Feed, next_block
from emgd.errors import EmgdError
from emgd.i18n import plural
from emgd.i18n import translate as _
from emgd.plugin.base import Finding
from emgd.plugin.device import MAX_RATE, MIN_RATE, Device, Signal
from emgd.profile.model import Part, Profile
from emgd.runtime.dispatch.block import Block

LISTEN_S = 3.0
RATE_TOLERANCE = 0.05
BURST_S = 0.1
MOST_HUM, MOST_CLIPPED, MOST_MISSING = 0.5, 0.01, 0.01


def check_signal(
    part: Part[Device], profile: Profile, *, quietly: bool
) -> Generator[Finding, None, Signal | None]:
    """Returns the signal, if one came. `quietly`: the device has said already why it may not open."""
    # Bursts must be seen to be measured, not dropped as late.
    patient = replace(part, keys=part.keys.model_copy(update={"stale_ms": 5000}))
    with Feed(patient, profile.path.parent) as feed:
        try:
            blocks = [next_block(feed, part.name)]
        except EmgdError as error:
            if not quietly:
                yield Finding.of("signal", "problem", error)
            return None
        signal = blocks[0].signal
        while blocks[-1].arrived - blocks[0].arrived < LISTEN_S and (block := feed.read(LISTEN_S)):
            blocks += [block] if block.signal.channels == signal.channels and not block.gap else []
        stated = getattr(part.settings, part.rate_setting, None) if part.rate_setting else None
        declared = stated or feed.status.get("declared_rate", signal.rate)
    blocks[0] = blocks[0]._replace(signal=replace(signal, rate=declared))
    yield from judge(blocks, part.name, profile)
    return signal


def judge(blocks: Sequence[Block], device: str, profile: Profile) -> Iterator[Finding]:
    signal, samples = blocks[0].signal, np.concatenate([block.samples for block in blocks])
    arrivals = np.array([block.arrived for block in blocks])
    if arrivals[-1] - arrivals[0] < LISTEN_S / 2 or len(blocks) < 3:
        yield Finding(
            "signal",
            "problem",
            _("'{device}' stopped sending", device=device),
            _("Check its cable and its battery."),
        )
        return
    # The slope of a line through all arrivals is hardly moved by bursts.
    rate = float(
        np.polyfit(arrivals - arrivals[0], np.cumsum([len(block.samples) for block in blocks]), 1)[0]
    )
    detail = plural(
        "'{device}' sends {count} sample a second, and {declared:g} are declared",
        "'{device}' sends {count} samples a second, and {declared:g} are declared",
        round(rate),
        device=device,
        declared=signal.rate,
    )
    if abs(rate / signal.rate - 1) <= RATE_TOLERANCE:
        yield Finding("sample rate", "ok", detail)
    else:
        remedy = _(
            "Set `{setting} = {rate:.0f}` in [devices.{device}], or raise the baud rate, then calibrate again.",
            setting=profile.devices[device].rate_setting,
            rate=rate,
            device=device,
        )
        if not profile.devices[device].rate_setting:
            remedy = _("Charge the sensor, and bring it nearer.")
        yield Finding("sample rate", "problem", detail, remedy)
    waits = np.diff(arrivals)
    wait = float(np.sqrt(np.sum(waits**3) / np.sum(waits)))  # what a sample meets, not what a block does
    if wait <= max(BURST_S, 2.5 / min(signal.rate, max(rate, 0.1))):
        yield Finding("delivery", "ok", _("samples come every {wait:.0f} ms", wait=1000 * wait))
    else:
        remedy = _("Lower the USB adapter's latency timer, send each sample as it is taken, or use a cable.")
        detail = _("samples come in bursts {wait:.0f} ms apart, and presses are that late", wait=1000 * wait)
        yield Finding("delivery", "warning", detail, remedy)
    if profile.is_button(device):  # flat is its healthy state
        return
    envelopes = all(site.envelope or not site.calibration for __, site in profile.sites_on(device))
    if slow := too_slow(replace(signal, rate=min(max(rate, MIN_RATE), MAX_RATE)), envelopes):
        yield Finding("sample rate", "warning", slow[0].removesuffix("."), slow[1])
    for name, site in profile.sites_on(device):
        try:
            derived = site.derive(signal)(samples)
        except EmgdError as error:
            yield Finding.of(f"site {name}", "problem", error)
            continue
        limits = signal.limits if site.derivation == "single" else None
        envelope = site.envelope or (not site.calibration and piles_up_at_zero(derived))
        if kind := counting(derived):
            detail = _("the channel of '{site}' is {kind}, not a muscle", site=name, kind=in_words(kind))
            yield Finding("signal", "problem", detail, _("Calibrate, which finds the muscle's channel."))
        elif not derived.any() and site.envelope:
            detail = _(
                "'{site}' is flat at zero, as it would be both at rest and if it had failed", site=name
            )
            yield Finding(
                "signal", "warning", detail, _("Check that tensing the muscle still gives a press.")
            )
        else:
            yield from _quality(name, dsp.assess(derived, max(rate, 1), envelope, limits))


def _quality(site: str, seen: dsp.Assessment) -> Iterator[Finding]:
    if seen.missing > MOST_MISSING:
        detail = _(
            "{share:.0%} of the samples of '{site}' are lost or garbled", share=seen.missing, site=site
        )
        yield Finding("signal", "problem", detail, _("Check the cable, the baud rate and the protocol."))
    if seen.flat:
        yield Finding(
            "signal",
            "problem",
            _("'{site}' is flat", site=site),
            _("Check the channel, the electrodes and the power. If the sketch prints 0 at rest, calibrate."),
        )
        return
    hum = (
        _(
            "{share:.0%} of the power of '{site}' is {mains:g} Hz hum",
            share=seen.hum,
            site=site,
            mains=seen.mains,
        )
        if seen.mains
        else _("none on '{site}'", site=site)
    )
    if seen.hum > MOST_HUM:
        remedy = _(
            "Press the reference electrode down, twist the leads, unplug the charger, then calibrate again."
        )
        yield Finding("hum", "warning", hum, remedy)
    else:
        yield Finding("hum", "ok", hum)
    if seen.clipped > MOST_CLIPPED:
        detail = _("{share:.0%} of the samples of '{site}' are clipped", share=seen.clipped, site=site)
        yield Finding(
            "clipping", "problem", detail, _("Lower the sensor's gain, and check that each electrode sticks.")
        )
    else:
        yield Finding("clipping", "ok", _("none on '{site}'", site=site))
