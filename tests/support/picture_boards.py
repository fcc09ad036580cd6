"""Boards, and files of them as other programs write them."""

import io
import json
import zipfile
from base64 import b64encode

from PIL import Image

from emgd import Person
from emgd.boards import Board, Library
from emgd.boards.library import BoardSet
from emgd.boards.model import Button, Step

SVG = b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle cx="4" cy="4" r="4" fill="red"/></svg>'


def image(colour="red", size=(40, 30), kind="PNG", **options):
    Image.new("RGB", size, colour).save(content := io.BytesIO(), kind, **options)
    return content.getvalue()


def uri(content, type="image/png"):
    return f"data:{type};base64,{b64encode(content).decode()}"


def obf(*buttons, **more):
    """One row of them."""
    buttons = [{"id": number} | button for number, button in enumerate(buttons)]
    grid = {"rows": 1, "columns": len(buttons), "order": [[button["id"] for button in buttons]]}
    return {"format": "open-board-0.1", "id": "one", "name": "One", "buttons": buttons, "grid": grid} | more


def saved(path, document):
    path.write_text(json.dumps(document), encoding="utf-8")
    return path


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, json.dumps(content) if isinstance(content, dict) else content)
    return path


def doing(label, *steps, **more):
    """A step is a name, or a name and its arguments."""
    steps = [(step, {}) if isinstance(step, str) else step for step in steps]
    return {"label": label, "steps": [Step(action=name, arguments=given) for name, given in steps]} | more


def board(*lines, **more):
    """A cell is a word, or a button's fields."""
    buttons = [
        Button(row=row, column=column, **({"label": cell, "words": cell} if isinstance(cell, str) else cell))
        for row, line in enumerate(lines)
        for column, cell in enumerate(line)
        if cell
    ]
    return Board(rows=len(lines), columns=max(map(len, lines)), buttons=buttons, **{"title": "Mine"} | more)


def give(*boards, start=True, allow=False):
    """To the computer's owner."""
    (library := Library(Person())).add(BoardSet(list(boards)), start=start)
    if allow:
        library.allow(library.held())
    return library
