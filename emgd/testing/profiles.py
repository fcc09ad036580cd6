"""Setting a profile's text up to run over a signal: its plugins, its device and its calibration."""

import tempfile
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np

from emgd.errors import EmgdError, suggest
from emgd.plugin.base import Context
from emgd.plugin.device import Device, EndOfSignal, Samples
from emgd.profile.edit import with_calibration
from emgd.profile.model import Part, Profile
from emgd.profile.parse import parse
from emgd.recordings import Recording
from emgd.testing.clips import Clip
from emgd.testing.host import Host, context_for
from emgd.testing.outcome import Outcome
from emgd.testing.plugins import registry_with
from emgd.testing.runner import Runner

MAX_EMPTY_READS = 100


def run_profile(
    text: str,
    *plugins: object,
    recording: Recording | None = None,
    seconds: float = 10.0,
    device: str | None = None,
    folder: Path | None = None,
) -> Outcome:
    """Run a profile through emgd's own detectors and dispatcher, at once and in this thread.

    `plugins` are modules, installed or not. Their outputs and the `Recorder` really act. The actions of bundled
    outputs are only listed, so nothing is clicked or typed. A plugin's exception is raised here.

    The signal is `recording`, or else `seconds` read from the profile's device, which must be of `plugins` or
    not `live`. Name the `device` if there are several. A site without thresholds is calibrated on a `Clip`'s
    opening rest and its first contraction. `folder` is the profile's.
    """
    registry, own = registry_with(plugins)
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        folder, notices = folder or scratch, list[str]()
        profile = parse(text, folder / "profile.toml", registry)
        known = profile.devices_read
        if (device := device or (known[0] if len(known) == 1 else "")) not in known:
            raise EmgdError(f"give the `device` that a site or interpreter reads; {suggest(device, known)}")
        if not recording:
            if (part := profile.devices[device]).live and part.factory not in own:
                raise EmgdError(f"device '{device}' is a real sensor; give a `recording` to stand in for it")
            host = Host(folder, notices=notices)
            context = context_for(part.factory, host, name=device, data_folder=scratch / "device")
            recording = _record(part, context, seconds)
        profile = parse(_calibrated(profile, device, recording), profile.path, registry)
        return Runner(profile, scratch / "data", notices).play(recording, device, acting=own)


def _record(part: Part[Device], context: Context, seconds: float) -> Clip:
    with closing(part.factory(part.settings, context)) as device:
        signal = device.open()
        blocks: list[Samples] = [np.empty((0, len(signal.channels)))]
        wanted, count, empty = round(seconds * signal.rate), 0, 0
        while count < wanted:
            try:
                block = np.array(device.read(), dtype=np.float64)
            except EndOfSignal:
                break
            if (empty := 0 if len(block) else empty + 1) > MAX_EMPTY_READS:
                raise EmgdError(f"device '{part.name}' gives no samples; have it wait by `context.clock`")
            if len(block):
                blocks.append(block)
                count += len(block)
    return Clip(np.concatenate(blocks)[:wanted], signal)


def _calibrated(profile: Profile, device: str, recording: Recording) -> str:
    text, known = profile.text, recording.contractions if isinstance(recording, Clip) else ()
    for name, site in profile.sites_on(device):
        if site.calibration:
            continue
        channels = (None, *(column + 1 for column in site.derive(recording.signal).channels))
        if not (first := next((each for each in known if each.channel in channels), None)):
            raise EmgdError(
                f"site '{name}' is not calibrated; give it rest, active, on and off, "
                "or give a clip that has a contraction on its channel"
            )
        rest, active = recording.read(0, known[0].start), recording.read(first.start, first.stop)
        text = with_calibration(text, name, site.calibrate(rest, active, recording.signal))
    return text
