"""What of emgd a test's source really uses, by its syntax tree."""

import ast
from contextlib import suppress
from functools import cache
from pkgutil import resolve_name
from textwrap import dedent


def used(source):
    """As (name, object), for what is called, subclassed, raised, caught, compared, passed or read from.

    An import, an annotation, a string, a comment, or a name that stands alone, is only a mention. But a test
    may keep a whole program in a variable, to run it in another process, and what that program uses counts.
    """
    tree = ast.parse(source)
    imported = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported |= {
                a.asname or a.name.split(".")[0]: a.name if a.asname else a.name.split(".")[0]
                for a in node.names
            }
        elif isinstance(node, ast.ImportFrom):
            imported |= {a.asname or a.name: f"{node.module}.{a.name}" for a in node.names}
        elif isinstance(node, ast.Assign) and isinstance(program := getattr(node.value, "value", None), str):
            with suppress(SyntaxError, ValueError):
                yield from used(dedent(program)) if "import " in program else ()
    for node in _operands(tree, in_body=False):
        first, *rest = ast.unparse(node).split(".")
        path = [*imported.get(first, "").split("."), *rest]
        if path[0] == "emgd" and not path[-1].startswith("__"):
            for end in range(2, len(path) + 1):  # `Switch.calibrate` uses `Switch`
                yield from _found(".".join(path[:end]))


@cache
def _found(dotted):
    with suppress(ImportError, AttributeError):
        return [(dotted.rpartition(".")[2], resolve_name(dotted))]
    return []


def _operands(node, in_body):
    """The dotted names that code acts on. Outside functions, only calls, bases and decorators count."""
    for field, value in ast.iter_fields(node):
        if field in ("annotation", "returns"):
            continue
        for child in value if isinstance(value, list) else [value]:
            if not isinstance(child, ast.AST):
                continue
            if not _is_dotted(child):
                yield from _operands(child, in_body or isinstance(node, ast.FunctionDef | ast.Lambda))
            elif field in ("func", "bases", "decorator_list") or (
                in_body and not isinstance(node, ast.Expr | ast.Assert)
            ):
                yield child


def _is_dotted(node):
    return isinstance(node, ast.Name) or (isinstance(node, ast.Attribute) and _is_dotted(node.value))
