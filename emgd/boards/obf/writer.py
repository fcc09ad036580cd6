"""From boards to a file. No permission is ever written."""

import io
import json
import zipfile
from base64 import b64encode
from collections.abc import Collection as Several
from contextlib import suppress
from pathlib import Path

from emgd.boards.library import Library
from emgd.boards.model import Board, Button, Step
from emgd.boards.obf.package import Json
from emgd.boards.obf.values import ACTIONS, OUR_ACTION
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.files import write_atomically

FORMAT = "open-board-0.1"
_TYPES = {"svg": "image/svg+xml", "jpg": "image/jpeg", "mp3": "audio/mpeg"}


def write(library: Library, path: Path, first: Board | None = None) -> list[Board]:
    """All the boards, or `first` and those that it leads to. An .obf file holds only one. Gives those written."""
    collection, alone = library.read(), path.suffix.lower() == ".obf"
    if first:
        boards = [first] if alone else collection.reached_from(first)
    else:
        boards = sorted(collection.boards, key=lambda board: (board.id != collection.start, not board.listed))
    if not boards:
        raise EmgdError(_("this person has no boards"), remedy=_("make or import one first"))
    if alone and len(boards) > 1:
        raise EmgdError(
            _("an .obf file holds one board"), remedy=_("name an .obz file, or one board"), place=path
        )
    files = {}
    for name in {name for board in boards for name in (*board.pictures, *board.sounds)}:
        with suppress(FileNotFoundError):
            files[name] = (library.media / name).read_bytes()
    titles, documents = {board.id: board.title for board in collection.boards}, {}
    for board in boards:
        document = documents[board.id] = _board(board, titles, files)
        for kind, names in (("images", board.pictures), ("sounds", board.sounds)):
            document[kind] = [
                _media(kind, name, files[name], collection.credits.get(name), alone)
                for name in names
                if name in files
            ]
    write_atomically(path, _dumped(documents[boards[0].id]) if alone else _zipped(documents, files))
    return boards


def _zipped(documents: dict[str, Json], files: dict[str, bytes]) -> bytes:
    paths = {"boards": {id: _path(id) for id in documents}}
    for kind in ("images", "sounds"):
        paths[kind] = {each["id"]: each["path"] for document in documents.values() for each in document[kind]}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        root = _path(next(iter(documents)))
        archive.writestr("manifest.json", _dumped({"format": FORMAT, "root": root, "paths": paths}))
        for id, document in documents.items():
            archive.writestr(_path(id), _dumped(document))
        for name, place in (paths["images"] | paths["sounds"]).items():
            archive.writestr(place, files[name])
    return packed.getvalue()


def _path(id: str) -> str:
    return f"boards/{id if id.isascii() and id.isalnum() else id.encode().hex()}.obf"


def _dumped(document: Json) -> str:
    return json.dumps(document, ensure_ascii=False, indent=1)


def _board(board: Board, titles: dict[str, str], files: Several[str]) -> Json:
    ids = {(button.row, button.column): f"{board.id}-{n}" for n, button in enumerate(board.buttons, 1)}
    order = [[ids.get((row, column)) for column in range(board.columns)] for row in range(board.rows)]
    buttons = [{"id": ids[each.row, each.column]} | _button(each, titles, files) for each in board.buttons]
    # The grid has no way to say that a button is larger, and positions must be given for all or none.
    if any(button.rows * button.columns > 1 for button in board.buttons):
        for written, button in zip(buttons, board.buttons, strict=True):
            written |= {"left": button.column / board.columns, "width": button.columns / board.columns}
            written |= {"top": button.row / board.rows, "height": button.rows / board.rows}
    optional = {"locale": board.locale, "description_html": board.description, "license": board.licence}
    return {
        "format": FORMAT,
        "id": board.id,
        "name": board.title,
        **{key: value for key, value in optional.items() if value},
        **{f"ext_emgd_{key}": getattr(board, key) for key in ("scan", "strip", "quiet", "stay", "listed")},
        "grid": {"rows": board.rows, "columns": board.columns, "order": order},
        "buttons": buttons,
    }


def _button(button: Button, titles: dict[str, str], files: Several[str]) -> Json:
    link, actions = button.link, [_action(step) for step in button.steps]
    says_label = link not in titles and not actions
    optional = {
        "vocalization": "" if says_label and button.words == button.label else button.words,
        "image_id": button.picture in files and button.picture,
        "sound_id": button.sound in files and button.sound,
        "background_color": _rgb(button.fill),
        "border_color": _rgb(button.border),
        "load_board": link in titles and {"id": link, "name": titles[link], "path": _path(link)},
        "action": actions and actions[0],
        "actions": len(actions) > 1 and actions,
        "hidden": button.hidden,
        "ext_emgd_cue": button.cue,
    }
    silent = {"ext_emgd_words": ""} if says_label and not button.words else {}
    return {"label": button.label} | {key: value for key, value in optional.items() if value} | silent


def _action(step: Step) -> str:
    if step.action == "spell" and isinstance(letters := step.arguments.get("text"), str):
        return ":space" if letters == " " else f"+{letters}"
    usual = {ours: theirs for theirs, ours in ACTIONS.items()}
    arguments = f" {json.dumps(step.arguments, ensure_ascii=False)}" if step.arguments else ""
    return usual.get(step.action, f"{OUR_ACTION}{step.action}{arguments}")


def _rgb(colour: str) -> str:
    return colour and "rgb({}, {}, {})".format(*bytes.fromhex(colour[1:]))


def _media(kind: str, name: str, content: bytes, licence: dict[str, str] | None, alone: bool) -> Json:
    ending = name.rpartition(".")[2]
    type = _TYPES.get(ending, f"{'image' if kind == 'images' else 'audio'}/{ending}")
    where = (
        {"data": f"data:{type};base64,{b64encode(content).decode()}"} if alone else {"path": f"{kind}/{name}"}
    )
    size = _size(content, ending) if kind == "images" else {}
    return {"id": name, "content_type": type} | size | where | ({"license": licence} if licence else {})


def _size(content: bytes, ending: str) -> Json:
    """The format asks for one, even of a drawing."""
    from PIL import Image

    width = height = 300
    if ending != "svg":
        with suppress(OSError):
            width, height = Image.open(io.BytesIO(content)).size
    return {"width": width, "height": height}
