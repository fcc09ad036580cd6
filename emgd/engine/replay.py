"""A recording through the same pipeline and router as live signal, as fast as possible and acting on nothing."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack

from emgd.clock import Clock
from emgd.engine.contexts import context_for, unwatched
from emgd.engine.devices import Block
from emgd.engine.interpreters import interpret
from emgd.engine.pipeline import Detected, Pipeline
from emgd.engine.router import Routed, Router
from emgd.errors import EmgdError, describe
from emgd.plugin.interpreter import Interpreter
from emgd.profile.model import DAEMON, Profile
from emgd.recordings import Recording


def replay(
    recording: Recording, profile: Profile, device: str, notify: Callable[[str], None]
) -> Iterator[Routed]:
    """The events of a recording that stands in for `device`."""
    signal = recording.signal
    pipeline, router = Pipeline(profile, device, signal), Router(profile)
    interpreters: dict[str, Interpreter] = {}

    def set_aside(name: str, error: BaseException) -> None:
        interpreters.pop(name, None)
        notify(f"Interpreter '{name}' is set aside: {describe(error)}")

    with ExitStack() as stack:
        for name, part in profile.interpreters.items():
            if device in part.keys.devices:
                try:
                    if not part.keys.only_device:
                        raise EmgdError("it reads several devices, and a recording stands in for one")
                    context = unwatched(context_for(part, profile.path.parent, Clock(), notify))
                    interpreters[name] = part.factory(part.settings, context)
                    stack.callback(interpreters[name].close)
                    interpreters[name].open(signal)
                except (Exception, SystemExit) as error:
                    set_aside(name, error)
        if not pipeline.sites and not interpreters:
            wanted = any(device in part.keys.devices for part in profile.interpreters.values())
            remedy = "mend what was set aside" if wanted else "add a site and calibrate it"
            raise EmgdError(f"{profile.path}: nothing reads device '{device}'; {remedy}")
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
                        f"At {detected.event.t:.3f} s, site '{detected.event.source}' is out of use: {detected.fault}"
                    )
