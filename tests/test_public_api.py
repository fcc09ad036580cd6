"""Every hook and public name is documented and tested. tests/compatibility keeps the released ones."""

import ast
import inspect
import re
from collections import defaultdict
from functools import cache, cached_property
from itertools import pairwise
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType

import pytest

import emgd
from emgd.models import Model
from emgd.plugin.hooks import Hooks
from emgd.plugin.registry import BASES, Registry
from tests.support import api, uses

ROOT = Path(__file__).parents[1]
HOOKS = [name for name in vars(Hooks) if name.startswith("emgd_")]
SOURCES = [
    path
    for path in (ROOT / "tests").rglob("*.py")
    if not {"benchmarks", "compatibility"} & set(path.relative_to(ROOT).parts) and path != Path(__file__)
]


def text(path):
    return path.read_text(encoding="utf-8")


def has_docstring(thing):
    """Its own: not a parent's, nor the signature that a dataclass is given."""
    return bool(thing.__doc__) and not thing.__doc__.startswith(f"{thing.__name__}(")


def constant_has_docstring(module, name):
    """A string straight after its assignment, where editors look for one."""
    imports = ast.walk(ast.parse(text(ROOT / module.replace(".", "/") / "__init__.py")))
    home = next(
        n.module for n in imports if isinstance(n, ast.ImportFrom) and name in (a.name for a in n.names)
    )
    return any(
        re.match(rf"{name}\b", ast.unparse(node)) and isinstance(after, ast.Expr)
        for node, after in pairwise(ast.parse(text(ROOT / f"{home.replace('.', '/')}.py")).body)
    )


def test_everything_public_has_a_docstring():
    lacking = [hook for hook in HOOKS if not getattr(Hooks, hook).__doc__]
    for module, name, thing in api.names():
        if not (has_docstring(thing) if api.is_ours(thing) else constant_has_docstring(module, name)):
            lacking.append(f"{module}.{name}")
        for member in api.members(thing):
            kind = inspect.getattr_static(thing, member, None)
            is_code = inspect.isfunction(kind) or isinstance(kind, property | cached_property | classmethod)
            if is_code and not inspect.getdoc(getattr(thing, member)):
                lacking.append(f"{module}.{name}.{member}")
    assert lacking == []


def test_the_guide_names_everything_public():
    """A library's names stand in its own table, since two libraries may share a name."""
    flags = re.DOTALL | re.MULTILINE
    pages = {
        path.name: re.sub(r"^```.*?^```", "", text(path), flags=flags) for path in ROOT.glob("docs/*.md")
    }
    tables = defaultdict(str)
    for module, rows in re.findall(
        r"^\| `(emgd\.\w+)` (\|.*?)(?:\n\n|\Z)", "\n\n".join(pages.values()), flags
    ):
        tables[module] += rows
    bases = (emgd.Device, emgd.Interpreter, emgd.Output, emgd.OutputContext, emgd.InterpreterContext)
    wanted = [(module, name) for module, name, _ in api.names()]
    wanted += [
        ("emgd", member) for base in (*bases, emgd.Reading, emgd.Fitting) for member in api.members(base)
    ]
    wanted += [("emgd", hook) for hook in HOOKS]

    @cache
    def named(module):
        code = re.findall(r"`([^`]+)`", pages["plugins.md"] if module == "emgd" else tables[module])
        return set(re.findall(r"\w+", " ".join(code)))

    assert [f"{module}.{name}" for module, name in wanted if name not in named(module)] == []


def test_a_test_uses_every_public_name():
    # Small numbers are shared objects, so a constant must match by its name too.
    used = {
        (id(thing), api.is_ours(thing) or name) for path in SOURCES for name, thing in uses.used(text(path))
    }
    unused = [
        (m, name) for m, name, thing in api.names() if (id(thing), api.is_ours(thing) or name) not in used
    ]
    assert [f"{module}.{name}" for module, name in unused] == []


@pytest.mark.parametrize(
    ("source", "counts"),
    [
        ("import emgd\ndef test(): emgd.suggest('a', [])", True),
        ("from emgd.errors import suggest as hint\ndef test(): hint('a', [])", True),
        ("from emgd import errors\ndef test(): assert list(map(errors.suggest, 'a', [[]]))", True),
        ("PROGRAM = '''\n  import emgd\n  emgd.suggest('a', [])'''", True),
        ("PROGRAM = 'from emgd import suggest'", False),
        ("from emgd import suggest", False),
        ("from emgd import suggest\ndef test(): suggest", False),
        ("from emgd import suggest\ndef test(): assert suggest", False),
        ("from emgd import suggest\ndef test(): assert suggest.__doc__", False),
        ("from emgd import suggest\nNAMES = [suggest]", False),
        ("from emgd import suggest\ndef test(x: list[suggest]) -> suggest: y: suggest = 1", False),
        ("import emgd\ndef test(): print('emgd.suggest()')  # emgd.suggest()", False),
        ("from elsewhere import suggest\ndef test(): suggest('a', [])", False),
    ],
)
def test_a_mention_is_no_use(source, counts):
    assert any(thing is emgd.suggest for _, thing in uses.used(source)) is counts


@pytest.mark.parametrize("hook", HOOKS)
def test_every_hook_is_loaded_from_a_plugin(hook):
    kind = hook.removeprefix("emgd_")
    if kind == "commands":
        toy = emgd.Command("toy", "Plays.", "toy:play")
        offers = [toy]
    elif kind == "pages":
        offers = {"toy": (toy := "toy:Page")}
    elif kind == "models":
        toy = Model("toy", "voice", "A toy", "CC0")
        offers = {"toy": toy}
    else:
        toy = type("Toy", (resolve_name(BASES[kind]),), {})
        offers = {"toy": toy}
    plugin = ModuleType("toy")
    vars(plugin).update({"EMGD_API": emgd.API_VERSION, hook: emgd.hookimpl(lambda: offers)})
    registry = Registry({"toy": plugin}).load_all()
    assert registry.offers(kind) == {"toy": toy} and registry.installed[0].offers == {kind: ["toy"]}
