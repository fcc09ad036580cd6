"""Who may import whom. The layers themselves are in pyproject.toml."""

import ast
from pathlib import Path

import pytest
from importlinter.cli import lint_imports

import emgd
from tests.support import api

ROOT = Path(__file__).parents[1]
PUBLIC = set(api.MODULES) - {"emgd.testing"}


def imports(folder):
    """Of emgd's and its plugins' modules, as (module, name or None)."""
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((alias.name, None) for alias in node.names if alias.name.startswith("emgd"))
            elif isinstance(node, ast.ImportFrom) and (node.module or "").startswith("emgd"):
                yield from ((node.module, alias.name) for alias in node.names)


def test_the_layers_hold():
    assert lint_imports(str(ROOT / "pyproject.toml"), no_cache=True) == 0


def test_emgd_imports_no_plugin():
    assert not [module for module, _ in imports(ROOT / "emgd") if module.startswith("emgd_")]


@pytest.mark.parametrize("library", ["dsp", "gestures"])
def test_a_signal_library_imports_nothing_of_emgd_but_errors_and_their_wording(library):
    imported = {".".join(module.split(".")[:2]) for module, _ in imports(ROOT / "emgd" / library)}
    assert imported - {"emgd.errors", "emgd.i18n"} == {f"emgd.{library}"}


def test_bundled_plugins_import_only_what_is_public():
    plugins = list(ROOT.glob("plugins/*/emgd_*"))
    assert plugins
    for plugin in plugins:
        for module, name in imports(plugin):
            if module.partition(".")[0] != plugin.name:
                assert module in PUBLIC, (plugin.name, module)
                assert module != "emgd" or name is None or name in emgd.__all__ or f"emgd.{name}" in PUBLIC
