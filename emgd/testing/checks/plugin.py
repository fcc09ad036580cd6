"""The contract of a plugin's module."""

import json
import subprocess
import sys
from inspect import ismethod
from pkgutil import resolve_name
from types import ModuleType

from emgd.errors import describe
from emgd.plugin.hooks import API_VERSION
from emgd.plugin.interpreter import Interpreter
from emgd.plugin.registry import BASES, KINDS, Registry
from emgd.testing.checks.declarations import check_declarations, is_name
from emgd.testing.checks.harness import require

FIRST_KINDS = ("devices", "interpreters", "outputs", "commands")
"""Those of API 1 and 2, whose plugins may use the later hooks' names for their own ends."""
HEAVY = ("PySide6", "pyautogui", "matplotlib", "pandas", "torch", "tensorflow", "sklearn")
SLOW = ("numpy", "pydantic", "scipy", *HEAVY)
IMPORT_PATIENCE_S = 120

# In a new Python, since this one has imported everything already.
_IMPORTER = """
import importlib, json, sys
sys.path[:], names, heavy, kinds = json.loads(sys.argv[1])
def fail_if_loaded(name, step, libraries):
    for library in libraries:
        if library in sys.modules:
            sys.exit(print("\\n" + json.dumps([name, step, library])))
for name, slow in sorted(names.items(), key=lambda pair: -len(pair[1])):  # the strictest first
    importlib.import_module(name)
    fail_if_loaded(name, "import", slow)
for name in names:
    for kind in kinds:
        if hasattr(hook := getattr(sys.modules[name], "emgd_" + kind, None), "emgd_impl"):
            hook()
    fail_if_loaded(name, "hooks", heavy)
print("\\nnull")
"""
_REMEDIES = {
    "import": "importing it loads {}, which slows `emgd --help` for everyone; import its classes inside the hooks",
    "hooks": "its hooks load {}, even for a profile that does not use it; import that in `open`",
}


def check_plugin(*modules: ModuleType) -> None:
    """Check the modules that entry points name: their version, hooks, declarations and weight at import."""
    require(modules, "check_plugin", "give it the module that the plugin's entry point names")
    for module in modules:
        _check_offers(module)
    _check_weight(modules)


def _check_offers(module: ModuleType) -> None:
    name = module.__name__
    require(hasattr(module, "EMGD_API"), name, f"say what it was written for, with EMGD_API = {API_VERSION}")
    for kind in KINDS if module.EMGD_API not in (1, 2) else FIRST_KINDS:
        hook = getattr(module, f"emgd_{kind}", None)
        require(not hook or hasattr(hook, "emgd_impl"), name, f"mark emgd_{kind} with @emgd.hookimpl")
    registry = Registry({name: module}, IMPORT_PATIENCE_S).load_all()
    [installed] = registry.installed
    require(not installed.fault, name, f"emgd would set it aside: {installed.fault}")
    require(any(installed.offers.values()), name, "it offers nothing; add a hook such as emgd_outputs")
    for kind in KINDS:
        for key, offered in registry.offers(kind).items():
            require(
                kind == "models" or (is_name(key) and key != "daemon"),
                name,
                f"a profile cannot use the name {key!r}; change it",
            )
            require(
                installed.api >= 3 or kind in FIRST_KINDS,
                name,
                f"emgd_{kind} came with API 3; set EMGD_API = {API_VERSION}",
            )
            if kind in BASES:
                check_declarations(offered, resolve_name(BASES[kind]))
    for offered in registry.offers("interpreters").values():
        require(
            installed.api >= 2 or not (isinstance(offered.window, str) or _has_levels(offered)),
            name,
            f"emgd ignores the levels and window of {offered.__name__}; set EMGD_API = {API_VERSION}",
        )
    for command in registry.offers("commands").values():
        require(command.help, name, f"give the command '{command.name}' its help")
        try:
            fault = "" if callable(resolve_name(command.target)) else "it is no function or app"
        except Exception as error:
            fault = describe(error)
        require(not fault, name, f"'{command.target}' cannot be run ({fault}); write it as 'module:function'")


def _has_levels(interpreter: type[Interpreter]) -> bool:
    return ismethod(interpreter.levels) and interpreter.measure is not Interpreter.measure


def _check_weight(modules: tuple[ModuleType, ...]) -> None:
    # The guide to API 1 had a plugin's classes beside its hooks, and so numpy and pydantic.
    names = {module.__name__: SLOW if module.EMGD_API >= 2 else HEAVY for module in modules}
    task = json.dumps([sys.path, names, HEAVY, KINDS], default=str)
    done = subprocess.run(
        [sys.executable, "-c", _IMPORTER, task],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=IMPORT_PATIENCE_S,
    )
    last = (done.stderr if done.returncode else done.stdout).strip().rpartition("\n")[2]
    require(not done.returncode, ", ".join(names), f"a new Python cannot import it ({last}); mend that")
    if culprit := json.loads(last):
        name, step, library = culprit
        require(False, name, _REMEDIES[step].format(library))
