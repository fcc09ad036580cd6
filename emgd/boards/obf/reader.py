"""From a file to boards, with an account of whatever could not be brought in."""

import json
import re
import secrets
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from pydantic import ValidationError

from emgd.boards import media
from emgd.boards.cell import LONGEST_TEXT
from emgd.boards.library import BoardSet
from emgd.boards.model import (
    LONGEST_WORDS,
    MOST_BOARDS,
    MOST_BUTTONS,
    MOST_STEPS,
    Board,
    Button,
    Step,
    credit_line,
)
from emgd.boards.obf import values
from emgd.boards.obf.grid import Grid, Placed, grid_of
from emgd.boards.obf.package import Json, Package, opened
from emgd.boards.steps import refusal
from emgd.errors import EmgdError
from emgd.i18n import translate as _

EXAMPLES = 3
_ONLY_ACTIONS = re.compile(r"(\+[^\s&]{1,20}|:[a-z][\w-]{2,30})( ?&& ?[+:][^\s&]+)*")
_ADDS_WORDS = ("ext_coughdrop_add_to_vocalization", "ext_coughdrop_add_vocalization")


class DamagedMedia(EmgdError):
    """A picture or sound was refused. The set can be read without it."""


@dataclass
class Reading(BoardSet):
    cells: int = 0
    """The buttons that stand on a grid."""
    pictures: int = 0
    """The images whose data is in the file."""
    losses: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    """For each kind of thing that was left out, where."""

    def summary(self) -> list[str]:
        """What there is, under which licences, and a line for each kind of loss."""
        counts = _(
            "{title}. Boards: {boards}. Cells: {cells}. Pictures: {pictures}.",
            title=self.boards[0].title,
            boards=len(self.boards),
            cells=self.cells,
            pictures=self.pictures,
        )
        licences = credit_line([*(board.licence for board in self.boards), *self.credits.values()])
        lines = [counts, _("Licences: {licences:.400}", licences=licences or _("none stated"))]
        lines += [_("Not brought in:")] * bool(self.losses)
        for what, places in self.losses.items():
            examples = [place[:60] for place in dict.fromkeys(places)]
            shown = "; ".join(examples[:EXAMPLES]) + ("; …" if examples[EXAMPLES:] else "")
            lines.append(f"  {what}: {len(places)} ({shown})")
        return lines


def read(path: Path, *, skip_damaged: bool = False) -> Reading:
    """Nothing is fetched, and nothing is written."""
    with opened(path) as package:
        return _Reader(package, skip_damaged).read()


class _Reader:
    def __init__(self, package: Package, skip_damaged: bool) -> None:
        self._package, self._skip_damaged, self._result = package, skip_damaged, Reading()
        self._ids = {key: secrets.token_hex(8) for key in package.boards}
        self._known: dict[tuple[str, str, str], str] = {}
        self._by_name: dict[tuple[str, str], str] = {}
        for id, path in package.listed("boards").items():
            if key := package.find(path):
                self._by_name["id", values.text(id)] = key
            else:
                self._lose(_("Boards that are listed but are not in the file"), values.text(id))
        for key, board in package.boards.items():
            for kind in ("id", "url", "data_url", "name"):
                if name := values.text(board.get(kind)):
                    self._by_name.setdefault((kind, name), key)

    def read(self) -> Reading:
        package, result, boards = self._package, self._result, {}
        for key, board in package.boards.items():
            try:
                grid = grid_of(board)
                result.cells += len({id(each.button) for each in grid.placed})
                if len(package.boards) > MOST_BOARDS or result.cells > MOST_BUTTONS:
                    cause = _(
                        "over {boards:,} boards or {cells:,} cells", boards=MOST_BOARDS, cells=MOST_BUTTONS
                    )
                    raise EmgdError(cause, remedy=_("export fewer boards at a time"))
                boards[key] = self._board(key, board, grid)
            except EmgdError as error:
                raise (error.at(key) if package.manifest or len(package.boards) > 1 else error) from None
        linked = {button.link for board in boards.values() for button in board.buttons}
        unlinked = (key for key, board in boards.items() if board.id not in linked)
        root = package.find(package.manifest.get("root")) or next(unlinked, next(iter(boards)))
        result.boards = [boards.pop(root).but(listed=True), *boards.values()]
        result.pictures = sum(not media.is_sound(name) for name in result.files)
        return result

    def _board(self, key: str, board: Json, grid: Grid) -> Board:
        title = self._translated(board, board.get("name")) or values.text(PurePosixPath(key).stem)
        files = {
            kind: {values.text(each.get("id")): each for each in values.records(board.get(kind))}
            for kind in ("images", "sounds")
        }
        ordered = sorted(grid.placed, key=lambda each: (each.row, each.column))
        buttons = [self._button(key, board, title, placed, files) for placed in ordered]
        standing, wanted = (
            {id(each.button) for each in ordered},
            {values.text(e.button.get("id")) for e in ordered},
        )
        for button in values.records(board.get("buttons")):
            if id(button) not in standing and values.text(button.get("id")) not in wanted:
                self._lose(_("Buttons that stand on no grid"), f"{title}: {values.text(button.get('label'))}")
        used = {values.text(each.button.get("image_id")) for each in ordered}
        spare = [
            self._file("images", key, id, each) for id, each in files["images"].items() if id not in used
        ]
        if grid.rearranged:
            self._lose(_("Grids that were too long or wide, whose cells were rearranged in order"), title)
        scan = board.get("ext_emgd_scan")
        return Board(
            id=self._ids[key],
            title=title[:LONGEST_TEXT],
            rows=grid.rows,
            columns=grid.columns,
            buttons=tuple(buttons),
            scan=scan if scan in ("columns", "cells") else "rows",
            strip=values.flag(board.get("ext_emgd_strip", True)),
            quiet=values.flag(board.get("ext_emgd_quiet")),
            stay=values.flag(board.get("ext_emgd_stay", True)),
            listed=values.flag(board.get("ext_emgd_listed")),
            locale=values.text(board.get("locale"))[:20],
            description=values.text(board.get("description_html"))[:10_000],
            licence=values.licence(board.get("license")),
            spare=tuple(filter(None, spare)),
        )

    def _button(self, key: str, board: Json, title: str, placed: Placed, files: dict[str, Json]) -> Button:
        button = placed.button
        label, words = (self._translated(board, button.get(name)) for name in ("label", "vocalization"))
        place = f"{title}: {label or words or values.text(button.get('id'))}"
        link, written = self._link(key, button, place), button.get("actions") or button.get("action") or []
        actions = [each for each in (written if isinstance(written, list) else [written]) if each]
        # CoughDrop has also written its actions where the words belong.
        if not actions and "ext_emgd_scan" not in board and _ONLY_ACTIONS.fullmatch(words):
            actions, words = [each.strip() for each in words.split("&&")], ""
        if not (link or actions) or any(values.flag(button.get(name)) for name in _ADDS_WORDS):
            words = words or label
        words = values.text(button.get("ext_emgd_words", words))
        if len(label) > LONGEST_TEXT or len(words) > LONGEST_WORDS:
            self._lose(_("Texts that were shortened"), place)
        if any(
            button.get(name) for name in ("url", "video", "ext_coughdrop_apps", "ext_coughdrop_integration")
        ):
            self._lose(_("Web pages and programs, which a cell never opens"), place)
        picture, sound = (
            self._wanted(kind, key, values.text(button.get(name)), files[kind], place)
            for kind, name in (("images", "image_id"), ("sounds", "sound_id"))
        )
        return Button(
            row=placed.row,
            column=placed.column,
            rows=placed.rows,
            columns=placed.columns,
            label=label[:LONGEST_TEXT],
            words=words[:LONGEST_WORDS],
            cue=values.text(button.get("ext_emgd_cue"))[:LONGEST_TEXT],
            picture=picture,
            sound=sound,
            fill=values.colour(button.get("background_color")),
            border=values.colour(button.get("border_color")),
            link=link,
            steps=self._steps(actions, place),
            hidden=values.flag(button.get("hidden")),
        )

    def _translated(self, board: Json, written: object) -> str:
        """A label may be only a key to the board's `strings`."""
        strings, locale = values.table(board.get("strings")), values.text(board.get("locale"))
        name = values.text(written)
        own = strings.get(locale) or strings.get(locale[:2])
        fallback = next(iter(strings.values()), None) if name.startswith(":") else None
        return values.text(values.table(own or fallback).get(name)) or name

    def _link(self, key: str, button: Json, place: str) -> str:
        if not (target := button.get("load_board")) or values.flag(button.get("ext_coughdrop_link_disabled")):
            return ""
        names = target if isinstance(target, dict) else {"id": target, "path": target}
        found = self._package.find(names.get("path"), key)
        for kind in ("id", "url", "data_url", "name"):
            found = found or self._by_name.get((kind, values.text(names.get(kind))))
        if found not in self._ids:
            self._lose(_("Links to boards that are not in the file"), place)
        return self._ids.get(found or "", "")

    def _steps(self, actions: list[object], place: str) -> tuple[Step, ...]:
        steps = []
        for number, action in enumerate(actions):
            if number < MOST_STEPS and (step := _step(action)):
                steps.append(step)
            else:
                self._lose(_("Actions that emgd does not have"), f"{values.text(action)[:30]} – {place}")
        if reason := refusal(steps):
            self._lose(_("Actions that were refused, since {reason}", reason=reason), place)
            return ()
        return tuple(steps)

    def _wanted(self, kind: str, key: str, id: str, records: Json, place: str) -> str:
        if not id:
            return ""
        record = records.get(id, {})
        if name := self._file(kind, key, id, record, place):
            return name
        if name is None:
            is_address = any(record.get(each) for each in ("url", "data_url", "symbol"))
            what = {
                ("images", True): _("Pictures that are only addresses or names, which emgd never fetches"),
                ("images", False): _("Pictures that are not in the file"),
                ("sounds", True): _("Sounds that are only addresses, which emgd never fetches"),
                ("sounds", False): _("Sounds that are not in the file"),
            }
            self._lose(what[kind, is_address], place)
        return ""

    def _file(self, kind: str, key: str, id: str, record: Json, place: str = "") -> str | None:
        """Its name among the set's files. None if it is not there, and empty if it was left out."""
        package, result = self._package, self._result
        try:
            content = values.embedded(record)
        except ValueError:
            content = b""
        path = None
        if content is None:
            path = package.find(record.get("path"), key) or package.find(package.listed(kind).get(id))
            if not path:
                return None
            if (kind, id, path) in self._known:
                return self._known[kind, id, path]
            if not (content := package.read(path)):  # its program failed to fetch it
                return None
        try:
            name, result.files[name] = (media.picture if kind == "images" else media.sound)(content, id)
        except EmgdError as error:
            if not (self._skip_damaged or isinstance(error, media.UnknownKind)):
                raise DamagedMedia(error.cause, remedy=error.remedy, place=path or place or id) from None
            self._lose(_("Left out, since {reason}", reason=error.cause), place or id)
            name = ""
        if name and (licence := values.licence(record.get("license"))):
            result.credits[name] = licence
        if path:
            self._known[kind, id, path] = name
        return name

    def _lose(self, what: str, place: str) -> None:
        self._result.losses[what].append(place)


def _step(action: object) -> Step | None:
    if not isinstance(action, str):
        return None
    try:
        if action.startswith(values.OUR_ACTION):
            name, __, arguments = action.removeprefix(values.OUR_ACTION).partition(" ")
            step = Step(action=name, arguments=json.loads(arguments or "{}"))
            return Step.model_validate_json(step.model_dump_json())  # only what can be stored
    except (ValidationError, ValueError, RecursionError):
        return None
    if action.startswith("+") and action[1:]:
        letters = " " * (action[1] == " ") + values.text(action[1:])
        letters += " " * (action.endswith(" ") and letters != " ")
        return Step(action="spell", arguments={"text": letters[:LONGEST_TEXT] or " "})
    if (name := action.strip().lower()) == ":space":
        return Step(action="spell", arguments={"text": " "})
    return Step(action=values.ACTIONS[name]) if name in values.ACTIONS else None
