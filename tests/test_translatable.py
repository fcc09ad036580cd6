"""No error, notice, finding or printed line is given English that a catalogue cannot reach."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOR_PROGRAMMERS = [
    ROOT / "emgd" / name for name in ("testing", "apps/translations", "apps/scaffold/templates")
]
PROSE = re.compile(r"[A-Za-z]{2,}[,.:;]? +[A-Za-z'`{]|[}'`][,.:;]? +[A-Za-z]{2,}")


def is_prose(text):
    return PROSE.search(re.sub(r"^emgd:? ", "", text))


def name_of(node):
    return getattr(node, "id", None) or getattr(node, "attr", "")


def error_classes(trees):
    classes = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
    found = {"EmgdError"}
    while more := {each.name for each in classes if found & set(map(name_of, each.bases))} - found:
        found |= more
    return found


def untranslated(tree, errors):
    """The line and text of each. A name stands for whatever its file assigns to it."""
    assigned = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign | ast.NamedExpr):
            for target in getattr(node, "targets", None) or [node.target]:
                if isinstance(target, ast.Name):
                    assigned.setdefault(target.id, []).append(node.value)

    def texts(node, seen=()):
        match node:
            case ast.Constant(value=str(text)):
                yield node.lineno, text
            case ast.JoinedStr(values=parts):
                yield node.lineno, "".join(p.value if isinstance(p, ast.Constant) else "{}" for p in parts)
            case ast.Name(id=name) if name not in seen:
                for value in assigned.get(name, ()):
                    yield from texts(value, (*seen, name))
            case ast.IfExp(body=one, orelse=other) | ast.BinOp(left=one, right=other):
                yield from (*texts(one, seen), *texts(other, seen))
            case ast.BoolOp(values=values):
                yield from (text for value in values for text in texts(value, seen))
            case ast.Call(func=ast.Attribute(value=template, attr="format")):
                yield from texts(template, seen)
            case ast.Call(func=ast.Name(id="_"), args=[ast.JoinedStr() as filled_too_soon, *_]):
                yield from texts(filled_too_soon, seen)

    for call in ast.walk(tree):
        if isinstance(call, ast.Call):
            name = name_of(call.func)
            if name in errors or name in ("Finding", "notify", "_notify", "print"):
                # A finding's subject is translated where it is printed, and a place or command is a name.
                given = call.args[2:] if name == "Finding" else call.args
                given = [
                    *given,
                    *(
                        each.value
                        for each in call.keywords
                        if each.arg not in ("subject", "place", "command")
                    ),
                ]
                yield from (found for node in given for found in texts(node) if is_prose(found[1]))


def test_errors_notices_and_findings_are_translatable():
    paths = [path for top in ("emgd", "plugins") for path in (ROOT / top).rglob("*.py")]
    trees = {
        path: ast.parse(path.read_bytes()) for path in paths if not set(FOR_PROGRAMMERS) & set(path.parents)
    }
    errors = error_classes(trees.values())
    found = {
        f"{path.relative_to(ROOT)}:{line}: {text}"
        for path, tree in trees.items()
        for line, text in untranslated(tree, errors)
    }
    assert not found, "\n".join(sorted(found))


@pytest.mark.parametrize(
    ("source", "count"),
    [
        ("EmgdError(_('it is flat'), remedy=_('check it'), place=f'line {n}')", 0),
        ("Finding('serial port', 'ok', f'{port}: {state}')", 0),
        ("emgd.EmgdError(_('it is flat'), remedy='check it')", 1),
        ("EmgdError(_(f'{site} is flat'))", 1),
        ("print(f'Profiles in {folder}')", 1),
        ("class Flat(EmgdError): pass\nFlat(fault or 'it is flat')", 1),
        ("context.notify(f'{name} stopped' if lost else 'Sensor {} is back'.format(name))", 2),
        ("remedy = 'Plug it in.'\nFinding('port', 'problem', _('there is none'), remedy)", 1),
    ],
)
def test_the_check_finds_english(source, count):
    tree = ast.parse(source)
    assert len(list(untranslated(tree, error_classes([tree])))) == count
