"""What a class declares, from which its form, its reference and its part of a profile come."""

import inspect
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Annotated, Any

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic.fields import FieldInfo

from emgd.plugin.device import Device
from emgd.plugin.hooks import API_VERSION
from emgd.plugin.interpreter import Interpreter
from emgd.plugin.output import Output, actions_of
from emgd.plugin.settings import Settings, tables_in
from emgd.testing.checks.harness import require

RESERVED = {
    Device: ("plugin", "stale_ms", "call_after_s"),
    Interpreter: ("plugin", "device"),
    Output: ("plugin",),
}
"""The keys of each kind's table that the engine takes. The other kinds have no table of their own."""


def check_declarations(factory: Any, base: Any) -> None:
    name = getattr(factory, "__name__", repr(factory))
    require(
        isinstance(factory, type) and issubclass(factory, base),
        name,
        f"give the check a subclass of emgd.{base.__name__}",
    )
    for problem in _problems(factory, base):
        require(False, name, problem)


def is_name(name: object) -> bool:
    """Whether a profile can use it on either side of a full stop."""
    return isinstance(name, str) and bool(name) and name.isprintable() and "." not in name


def predates_levels(factory: type) -> bool:
    """An interpreter of API 1 may mean other things by `levels`, `measure` and `window`."""
    package = sys.modules.get(factory.__module__.partition(".")[0])
    return issubclass(factory, Interpreter) and getattr(package, "EMGD_API", API_VERSION) == 1


def _problems(factory: Any, base: Any) -> Iterator[str]:
    if inspect.isabstract(factory):
        yield f"implement {' and '.join(sorted(factory.__abstractmethods__))}"
    if not (factory.__doc__ or "").strip():
        yield "give it a docstring; the first line describes it to users"
    if getattr(factory, "Settings", None) or base in RESERVED:
        yield from _of_settings(factory.Settings, RESERVED.get(base, ()))
    own = ("levels", "window") if predates_levels(factory) else ()
    for name, declared in vars(base).items():
        if isinstance(declared, classmethod) and name not in own and not _needs_no_object(factory, name):
            yield f"the engine calls {name}() on the class; make it a @classmethod"
    for name, method in inspect.getmembers(factory, inspect.isfunction):
        is_lazy = inspect.iscoroutinefunction(method) or inspect.isgeneratorfunction(method)
        if (
            is_lazy
            and base in RESERVED
            and name != "process"
            and (hasattr(base, name) or hasattr(method, "emgd_action"))
        ):
            yield f"the body of {name}() would never run; write it without async or yield"
    if (
        base in RESERVED
        and "window" not in own
        and (window := getattr(factory, "window", None))
        and not _is_runnable(window)
    ):
        yield f"`python -m {window}` would not run; make `window` a module, or a package with a __main__"
    if base is Output:
        yield from _of_actions(factory)


def _of_settings(model: Any, reserved: tuple[str, ...]) -> Iterator[str]:
    if not (isinstance(model, type) and issubclass(model, Settings)):
        yield "make its Settings a subclass of emgd.Settings"
        return
    for key, field in model.model_fields.items():
        if (field.alias or key) in reserved:
            yield f"the engine takes the key '{field.alias or key}' for itself; rename that setting"
        if fault := _refusal_of_default(field):
            yield f"the setting '{key}' would refuse its own default ({fault}); mend one or the other"
    for key in _unexplained(model, ()):
        yield f"the setting '{key}' has no help for the editor's form; declare it as emgd.setting(default, help)"


def _needs_no_object(factory: type, method: str) -> bool:
    return callable(getattr(factory, method)) and not inspect.isfunction(
        inspect.getattr_static(factory, method)
    )


def _refusal_of_default(field: FieldInfo) -> str:
    """pydantic never checks a default, but does when the editor's form sends it back."""
    if field.metadata and isinstance(field.default, int | float | str):
        limited: Any = Annotated[field.annotation, *field.metadata]
        try:
            TypeAdapter(limited).validate_python(field.default)
        except ValidationError as error:
            return error.errors()[0]["msg"]
    return ""


def _unexplained(model: type[BaseModel], within: tuple[type, ...]) -> Iterator[str]:
    for key, field in model.model_fields.items():
        if not (field.description or "").strip():
            yield key
        for table in tables_in(field.annotation):
            if table not in (*within, model):
                yield from (f"{key}.{inner}" for inner in _unexplained(table, (*within, model)))


def _of_actions(factory: Any) -> Iterator[str]:
    actions = actions_of(factory)
    if not actions and (factory.observe, factory.sense) == (Output.observe, Output.sense):
        yield "it offers nothing; mark a method with @emgd.action"
    for name, spec in actions.items():
        if hasattr(Output, name):
            yield f"the engine calls {name}() for its own ends; rename that action"
        if not spec.help:
            yield f"give the action '{name}' a docstring; the first line describes it to users"
        if spec.continuous and "level" not in inspect.signature(getattr(factory, name)).parameters:
            yield f"give the continuous action '{name}' a parameter named level"
        for key, field in spec.arguments.model_fields.items():
            if key == "action":
                yield f"a binding takes the key 'action' for itself; rename that argument of '{name}'"
            if field.annotation is Any:
                yield f"annotate the argument '{key}' of '{name}', so that a profile's value is checked"


def _is_runnable(module: str) -> bool:
    try:
        spec = find_spec(module)
        return bool(spec and (spec.submodule_search_locations is None or find_spec(f"{module}.__main__")))
    except (ImportError, AttributeError):  # the latter for what is no text
        return False
