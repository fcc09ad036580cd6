"""A recording through the same dispatcher as live signal, as fast as possible and acting on nothing."""

import heapq
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing
from itertools import starmap
from operator import itemgetter

from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.plugin.device import Samples
from emgd.profile.model import Profile
from emgd.recordings import Recording
from emgd.runtime.dispatch.dispatcher import Dispatcher, DispatchListener
from emgd.runtime.dispatch.pipeline import Detected
from emgd.runtime.dispatch.playback import JoinedInterpreter, Playback
from emgd.runtime.dispatch.router import Routed
from emgd.runtime.workers.contexts import context_for, unwatched
from emgd.system.clock import Clock

TURN_S = 0.05


class _Log(DispatchListener):
    """Events and sites' faults, in the order in which they came."""

    def __init__(self, profile: Profile) -> None:
        self.entries: deque[Routed | str] = deque()
        self._sites = profile.sites

    def on_event(self, routed: Routed) -> None:
        self.entries.append(routed)

    def on_detected(self, detected: Detected) -> None:
        event = detected.event
        if detected.fault and event.kind == "fault" and event.source in self._sites:
            values = {"t": event.t, "site": event.source, "fault": detected.fault}
            self.entries.append(_("At {t:.3f} s, site '{site}' is out of use: {fault}", **values))


def replay(
    recording: Recording, profile: Profile, device: str, notify: Callable[[str], None]
) -> Iterator[Routed]:
    """The events of a recording that stands in for `device`."""
    return replay_together({device: recording}, profile, notify)


def replay_together(
    recordings: Mapping[str, Recording], profile: Profile, notify: Callable[[str], None]
) -> Iterator[Routed]:
    """The events of recordings that began at one moment, each standing in for the device that it is under."""

    def set_aside(name: str, error: BaseException) -> None:
        notify(_("Interpreter '{name}' is set aside: {error}", name=name, error=describe(error)))

    log = _Log(profile)
    dispatcher = Dispatcher(profile, log)
    playbacks = {
        name: Playback(dispatcher, name, each.signal, set_aside) for name, each in recordings.items()
    }
    wanted = {name: part for device in recordings for name, part in profile.interpreters_on(device)}
    with ExitStack() as stack:
        for name, part in wanted.items():
            try:
                if lacking := [device for device in part.keys.devices if device not in recordings]:
                    cause = _("it also reads {devices}", devices=", ".join(lacking))
                    raise EmgdError(cause, remedy=_("give a recording for each device"))
                context = unwatched(context_for(part, profile.path.parent, Clock(), notify))
                interpreter = stack.enter_context(closing(part.factory(part.settings, context)))
                if part.keys.only_device:
                    playbacks[part.keys.only_device].add(name, interpreter)
                else:
                    joined = JoinedInterpreter(part, interpreter)
                    for device in part.keys.devices:
                        playbacks[device].share(name, joined)
            except (Exception, SystemExit) as error:
                set_aside(name, error)
        for device, playback in playbacks.items():
            if not playback.pipeline.sites and not playback.interpreters:
                remedy = _("mend what was set aside") if wanted else _("add a site and calibrate it")
                cause = _("nothing reads device '{device}'", device=device)
                raise EmgdError(cause, remedy=remedy, place=profile.path)
        for device, samples in _in_turn(recordings):
            playbacks[device].feed(samples)
            while log.entries:
                if isinstance(entry := log.entries.popleft(), str):
                    notify(entry)
                else:
                    yield entry


def _in_turn(recordings: Mapping[str, Recording]) -> Iterator[tuple[str, Samples]]:
    """Several recordings take turns in short pieces, so that their events stay in order."""

    def pieces(device: str, recording: Recording) -> Iterator[tuple[float, str, Samples]]:
        rate, count = recording.signal.rate, 0
        for block in recording.blocks():
            size = max(round(TURN_S * rate) if len(recordings) > 1 else len(block), 1)
            for start in range(0, len(block), size):
                count += len(piece := block[start : start + size])
                yield count / rate, device, piece

    for _end_s, device, samples in heapq.merge(*starmap(pieces, recordings.items()), key=itemgetter(0)):
        yield device, samples
