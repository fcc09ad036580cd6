"""emgd's public names, and what can be done with each."""

import inspect
from importlib import import_module

LIBRARIES = (
    *("audio", "boards", "dsp", "gestures", "prediction", "recordings", "report", "selection", "testing"),
    *("desktop", "models", "training", "ui", "writing"),
)
MODULES = ["emgd", *(f"emgd.{name}" for name in LIBRARIES)]


def names():
    """As (module's name, name, object)."""
    for module in map(import_module, MODULES):
        yield from ((module.__name__, name, getattr(module, name)) for name in module.__all__)


def is_ours(thing):
    return (
        inspect.isclass(thing) or inspect.isfunction(inspect.unwrap(thing))
    ) and thing.__module__.startswith("emgd.")


def members(thing):
    """What emgd itself gives a class: methods, properties, constants and fields."""
    owners = [owner for owner in thing.__mro__ if is_ours(owner)] if inspect.isclass(thing) else []
    found = {name for owner in owners for name in (*vars(owner), *inspect.get_annotations(owner))}
    return sorted(name for name in found if not name.startswith(("_", "model_", "staticMeta")))
