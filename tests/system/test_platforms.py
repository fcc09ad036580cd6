"""Whoever ports emgd looks in emgd/system, and in one place in each plugin."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[2]
PLATFORM = {"sys.platform", "os.name", "platform.system"}


def choices(node):
    """The lines that ask which system this is. An `assert` chooses nothing: it only tells mypy."""
    if isinstance(node, ast.ImportFrom):
        yield from (node.lineno for alias in node.names if f"{node.module}.{alias.name}" in PLATFORM)
    elif isinstance(node, ast.Attribute) and ast.unparse(node) in PLATFORM:
        yield node.lineno
    elif not isinstance(node, ast.Assert):
        for child in ast.iter_child_nodes(node):
            yield from choices(child)


def places(folder):
    return [(path, line) for path in folder.rglob("*.py") for line in choices(ast.parse(path.read_bytes()))]


def test_the_core_chooses_by_platform_only_in_its_system_package():
    found = places(ROOT / "emgd")
    assert found and [place for place in found if not place[0].is_relative_to(ROOT / "emgd/system")] == []


def test_each_plugin_chooses_by_platform_in_one_place_at_most():
    found = [places(plugin) for plugin in ROOT.glob("plugins/*/emgd_*")]
    assert any(found) and [each for each in found if len(each) > 1] == []
