"""A recording through the same pipeline and router as live signal, as fast as possible and acting on nothing."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack

from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.plugin.interpreter import Interpreter
from emgd.profile.model import DAEMON, Profile
from emgd.recordings import Recording
from emgd.runtime.dispatch.pipeline import Detected, Pipeline
from emgd.runtime.dispatch.router import Routed, Router
from emgd.runtime.workers.contexts import context_for, unwatched
from emgd.runtime.workers.devices import Block
from emgd.runtime.workers.interpreters import interpret
from emgd.system.clock import Clock


def replay(
    recording: Recording, profile: Profile, device: str, notify: Callable[[str], None]
) -> Iterator[Routed]:
    """The events of a recording that stands in for `device`."""
    signal = recording.signal
    pipeline, router = Pipeline(profile, device, signal), Router(profile)
    interpreters: dict[str, Interpreter] = {}

    def set_aside(name: str, error: BaseException) -> None:
        interpreters.pop(name, None)
        notify(_("Interpreter '{name}' is set aside: {error}", name=name, error=describe(error)))

    with ExitStack() as stack:
        for name, part in profile.interpreters.items():
            if device in part.keys.devices:
                try:
                    if not part.keys.only_device:
                        raise EmgdError(_("it reads several devices, and a recording stands in for one"))
                    context = unwatched(context_for(part, profile.path.parent, Clock(), notify))
                    interpreters[name] = part.factory(part.settings, context)
                    stack.callback(interpreters[name].close)
                    interpreters[name].open(signal)
                except (Exception, SystemExit) as error:
                    set_aside(name, error)
        if not pipeline.sites and not interpreters:
            wanted = any(device in part.keys.devices for part in profile.interpreters.values())
            remedy = "mend what was set aside" if wanted else "add a site and calibrate it"
            raise EmgdError(
                _("nothing reads device '{device}'", device=device), remedy=remedy, place=profile.path
            )
        for samples in recording.blocks():
            last_s = pipeline.t + (len(samples) - 1) / signal.rate
            found = pipeline.process(samples, last_s)
            for name, interpreter in list(interpreters.items()):
                try:
                    found += map(
                        Detected,
                        interpret(interpreter, name, Block(signal, samples.copy(), last_s), pipeline.t),
                    )
                except (Exception, SystemExit) as error:
                    set_aside(name, error)
            for detected in sorted(found, key=lambda detected: detected.event.t):
                if routed := router.route(detected):
                    if routed.binding and routed.binding.output == DAEMON:
                        router.apply(routed.binding)
                    yield routed
                elif detected.fault and detected.event.source in profile.sites:
                    notify(
                        _(
                            "At {t:.3f} s, site '{source}' is out of use: {fault}",
                            t=detected.event.t,
                            source=detected.event.source,
                            fault=detected.fault,
                        )
                    )
