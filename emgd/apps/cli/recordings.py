"""`emgd record` and `emgd replay`."""

from __future__ import annotations

import math
import signal
import threading
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emgd.apps.cli.common import (
    DeviceOption,
    JsonOption,
    ProfileOption,
    RateOption,
    event_line,
    load_profile,
    say,
)
from emgd.errors import EmgdError
from emgd.i18n import plural
from emgd.i18n import translate as _

if TYPE_CHECKING:
    from emgd.client.feed import Feed
    from emgd.plugin.device import Samples
    from emgd.profile.model import Profile
    from emgd.recordings import Writer
    from emgd.runtime.dispatch.block import Block


def record(
    file: Annotated[
        Path, typer.Argument(help="The file to write: .csv, or .edf or .bdf with the events too.")
    ],
    profile: ProfileOption = None,
    device: DeviceOption = None,
    seconds: Annotated[
        float | None, typer.Option(help="Stop after this long. Otherwise press Ctrl-C.")
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")] = False,
) -> None:
    """Record a sensor's samples. It works beside the running daemon too."""
    from emgd.client.feed import Feed, first_block
    from emgd.recordings import Writer

    if seconds is not None and not 0 < seconds < 1e9:
        raise EmgdError(_("--seconds {seconds:g}: give a length above zero", seconds=seconds))
    loaded, __ = load_profile(profile)
    name = loaded.choose("device", device, loaded.devices)
    stopping = threading.Event()
    with Feed(loaded.devices[name], loaded.path.parent) as feed:
        first = first_block(feed, name)
        wanted = max(round(seconds * first.signal.rate), 1) if seconds else math.inf
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *__: stopping.set())
        with Writer(file, first.signal, overwrite=overwrite) as writer:
            say(_("Recording '{name}' into {file}. Ctrl-C ends it.", name=name, file=file))
            _save(_arriving(feed, first, name, wanted, stopping), writer, loaded, name)
    print(
        plural(
            "Saved {seconds:.1f} s ({count} sample) in {file}",
            "Saved {seconds:.1f} s ({count} samples) in {file}",
            writer.samples,
            seconds=writer.samples / first.signal.rate,
            file=file,
        )
    )


def _arriving(
    feed: Feed, first: Block, name: str, wanted: float, stopping: threading.Event
) -> Iterator[Samples]:
    block: Block | None = first
    told = None
    while wanted and not stopping.is_set():
        if block and block.signal != first.signal:
            cause = _("sensor '{name}' changed its channels or rate", name=name)
            raise EmgdError(cause, remedy=_("the file holds all before that"))
        if block:
            samples = block.samples[: int(min(wanted, len(block.samples)))]
            wanted -= len(samples)
            # The first block holds seconds, and a write that meets a full disk is lost whole.
            step = math.ceil(0.05 * block.signal.rate)
            yield from (samples[start : start + step] for start in range(0, len(samples), step))
        elif feed.status["state"] == "ended":
            break
        elif (fault := feed.status["fault"]) and fault != told:
            say(_("Waiting for sensor '{name}': {value}", name=name, value=(told := fault)))
        block = feed.read(0.2)


def _save(arriving: Iterator[Samples], writer: Writer, profile: Profile, device: str) -> None:
    """The events come from `replay` itself, so that the file will give the same ones."""
    from emgd.recordings import Recording
    from emgd.runtime.replay import replay

    class Live(Recording):
        path, signal, begun = writer.path, writer.signal, False

        def blocks(self) -> Generator[Samples, None, None]:
            self.begun = True
            for samples in arriving:
                yield samples
                writer.write(samples)  # after its events, which then share its record

    live = Live()
    try:
        for routed in replay(live, profile, device, say) if writer.keeps_annotations else ():
            writer.annotate(routed.event.t, routed.event.name)
    except EmgdError as error:
        if live.begun:
            raise
        say(_("No events will be noted: {error}", error=error))
    for samples in arriving:
        writer.write(samples)


def replay(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="The recording, or one for each device, begun together."),
    ],
    profile: ProfileOption = None,
    device: Annotated[
        list[str] | None,
        typer.Option(
            help="The profile's device, if it has several: once for each file, or else in its order."
        ),
    ] = None,
    rate: RateOption = None,
    as_json: JsonOption = False,
) -> None:
    """Print the events and actions that a recording gives, as fast as possible. It acts on nothing."""
    from emgd.profile.advice import require_usable
    from emgd.recordings import open_recording
    from emgd.runtime.replay import replay_together

    loaded = require_usable(load_profile(profile)[0])
    names = _replayed_devices(loaded, device or [], len(files))
    recordings = {name: open_recording(file, rate) for name, file in zip(names, files, strict=True)}
    count = 0
    for routed in replay_together(recordings, loaded, say):
        print(event_line(routed.as_json(), as_json))
        count += 1
    if not as_json:
        say(plural("{count} event", "{count} events", count))


def _replayed_devices(profile: Profile, given: list[str], files: int) -> list[str]:
    if files == 1:
        return [profile.replayed_device(given[-1] if given else None)]
    read = [name for name in profile.devices if name in profile.devices_read]
    names = [profile.replayed_device(name) for name in given] or read
    if len(names) != files or len(set(names)) != files:
        cause = _("{count} recordings cannot stand in for {devices}", count=files, devices=", ".join(names))
        remedy = _("give one for each device, and name each once with --device")
        raise EmgdError(cause, remedy=remedy, place=profile.path)
    return names
