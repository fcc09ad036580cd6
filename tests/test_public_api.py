"""Every hook and public name is documented and tested. tests/compatibility keeps the released ones."""

import ast
import inspect
import re
from functools import cache, cached_property
from itertools import pairwise
from pathlib import Path

import emgd
from emgd.plugin.hooks import Hooks
from tests.support import api

ROOT = Path(__file__).parents[1]
HOOKS = [name for name in vars(Hooks) if name.startswith("emgd_")]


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
    page = re.sub(r"^```.*?^```", "", text(ROOT / "docs/plugins.md"), flags=re.DOTALL | re.MULTILINE)
    tables = dict(re.findall(r"^\| `(emgd\.\w+)` (\|.*?)(?:\n\n|\Z)", page, flags=re.DOTALL | re.MULTILINE))
    bases = (emgd.Device, emgd.Interpreter, emgd.Output, emgd.OutputContext, emgd.InterpreterContext)
    wanted = [(module, name) for module, name, _ in api.names()]
    wanted += [
        ("emgd", member) for base in (*bases, emgd.Reading, emgd.Fitting) for member in api.members(base)
    ]
    wanted += [("emgd", hook) for hook in HOOKS]

    @cache
    def named(module):
        code = re.findall(r"`([^`]+)`", page if module == "emgd" else tables[module])
        return set(re.findall(r"\w+", " ".join(code)))

    assert [f"{module}.{name}" for module, name in wanted if name not in named(module)] == []


def test_a_test_uses_every_public_name_and_hook():
    used = set()
    for path in (ROOT / "tests").rglob("*.py"):
        if "benchmarks" not in path.parts:
            source = text(path)
            used |= set(re.findall(r"def (emgd_\w+)\(", source))
            for module, imported in re.findall(
                r"^ *from (emgd[\w.]*) import (\([^)]*\)|.*)", source, re.MULTILINE
            ):
                home = next((each for each in api.MODULES[1:] if module.startswith(each)), "emgd")
                used |= {f"{home}.{name}" for name in re.findall(r"\w+", imported)}
            for home, name in re.findall(r"\b(?=(\w+)\.(\w+))", source):
                used.add(f"emgd.{name}" if home == "emgd" else f"emgd.{home}.{name}")
    wanted = [*HOOKS, *(f"{module}.{name}" for module, name, _ in api.names())]
    assert [name for name in wanted if name not in used] == []
