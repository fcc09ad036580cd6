"""One function for each kind of report. Each writes the page `out`, or raises `EmgdError` or `OSError`.

A long recording takes a while, so a program with windows calls these off its main thread.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from emgd.apps.reports.comparison import comparison_page
from emgd.apps.reports.daily import daily_page
from emgd.apps.reports.response import find_response
from emgd.apps.reports.session import session_page
from emgd.apps.reports.survey import survey
from emgd.apps.reports.sweep import sweep_page
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile.model import Profile
from emgd.recordings import Recording, open_recording
from emgd.report.page import check_destination
from emgd.runtime.daemon.usage_file import UsageFile


def report_recording(
    file: Path, profile: Profile, out: Path, *, rate: float | None = None, device: str | None = None
) -> None:
    """Events, faults, signal-to-noise, effort and fatigue. The recording stands in for `device`."""
    check_destination(out)
    session_page(
        survey(open_recording(file, rate), profile, profile.replayed_device(device)), profile.name
    ).save(out)


def report_comparison(
    first: Path,
    second: Path,
    profile: Profile,
    out: Path,
    *,
    rate: float | None = None,
    device: str | None = None,
) -> None:
    """Effort, signal-to-noise and synchrony of two recordings."""
    check_destination(out)
    device = profile.replayed_device(device)
    notes: list[str] = []
    a, b = (
        survey(each, _fitted(profile, device, each, notes), device) for each in _open([first, second], rate)
    )
    comparison_page(a, b, profile.name, notes).save(out)


def report_daily_use(profile: Profile, out: Path) -> None:
    """What the daemon has counted under this profile."""
    daily_page(*UsageFile(profile.path).read(), profile.name).save(out)


def report_sweep(
    files: Sequence[Path],
    out: Path,
    *,
    rate: float | None = None,
    channel: str | None = None,
    reference: str | None = None,
    amplitude: float | None = None,
) -> None:
    """The frequency response in one recorded sine sweep, or in two overlaid."""
    check_destination(out)
    if not 1 <= len(files) <= 2:
        cause = _("--sweep needs the recording of a sine sweep")
        raise EmgdError(cause, remedy=_("give one, or two to compare"))
    if amplitude is not None and reference is not None:
        cause = _("--reference and --amplitude both say what went into the sensor")
        raise EmgdError(cause, remedy=_("give one"))
    if amplitude is not None and not 1e-30 < amplitude < math.inf:
        cause = _(
            "--amplitude {amplitude:g}: give the oscillator's peak amplitude, above zero", amplitude=amplitude
        )
        raise EmgdError(cause)
    sweep_page([find_response(each, channel, reference, amplitude) for each in _open(files, rate)]).save(out)


def _open(files: Sequence[Path], rate: float | None) -> list[Recording]:
    """Where one of two files shows its own rate, `rate` is for the other alone."""
    own: list[Recording | None] = []
    for file in files:
        try:
            own.append(open_recording(file))
        except EmgdError:
            if rate is None:
                raise
            own.append(None)
    if rate is not None and all(own):
        own = [None] * len(files)
    return [each or open_recording(file, rate) for file, each in zip(files, own, strict=True)]


def _fitted(profile: Profile, device: str, recording: Recording, notes: list[str]) -> Profile:
    """So that a conventional electrode's one channel can be set beside a Laplacian's several."""
    sites = dict(profile.sites_on(device))
    if len(sites) == len(recording.signal.channels) == 1:
        ((name, site),) = sites.items()
        try:
            site.derive(recording.signal)
        except EmgdError:
            note = _("{file} lacks the channels of “{site}”, so its only channel is used as it is.")
            notes.append(note.format(file=recording.path.name, site=name))
            single = site.model_copy(update={"channel": 1, "derivation": "single"})
            return replace(profile, sites=profile.sites | {name: single})
    return profile
