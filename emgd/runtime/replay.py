"""A recording through the same dispatcher as live signal, as fast as possible and acting on nothing."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing

from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.profile.model import Profile
from emgd.recordings import Recording
from emgd.runtime.dispatch.dispatcher import Dispatcher, DispatchListener
from emgd.runtime.dispatch.pipeline import Detected
from emgd.runtime.dispatch.playback import Playback
from emgd.runtime.dispatch.router import Routed
from emgd.runtime.workers.contexts import context_for, unwatched
from emgd.system.clock import Clock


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

    def set_aside(name: str, error: BaseException) -> None:
        notify(_("Interpreter '{name}' is set aside: {error}", name=name, error=describe(error)))

    log, wanted = _Log(profile), dict(profile.interpreters_on(device))
    playback = Playback(Dispatcher(profile, log), device, recording.signal, set_aside)
    with ExitStack() as stack:
        for name, part in wanted.items():
            try:
                if not part.keys.only_device:
                    raise EmgdError(_("it reads several devices, and a recording stands in for one"))
                context = unwatched(context_for(part, profile.path.parent, Clock(), notify))
                playback.add(name, stack.enter_context(closing(part.factory(part.settings, context))))
            except (Exception, SystemExit) as error:
                set_aside(name, error)
        if not playback.pipeline.sites and not playback.interpreters:
            remedy = _("mend what was set aside") if wanted else _("add a site and calibrate it")
            raise EmgdError(
                _("nothing reads device '{device}'", device=device), remedy=remedy, place=profile.path
            )
        for samples in recording.blocks():
            playback.feed(samples)
            while log.entries:
                if isinstance(entry := log.entries.popleft(), str):
                    notify(entry)
                else:
                    yield entry
