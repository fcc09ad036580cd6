"""Ando et al.'s method: the fingers type the live row, and other movements choose rows and modifiers."""

from collections.abc import Sequence

from emgd import OutputContext
from emgd import translate as _
from emgd_virtual_keyboard.keymap import MODIFIERS, ROW, RowMap
from emgd_virtual_keyboard.view import Board, Cell, label_of

MOVEMENTS_A_LINE = 4


class Rows:
    """No key is ever held down: modifiers join the next key as a chord."""

    def __init__(self, keymap: RowMap, events: Sequence[str], context: OutputContext) -> None:
        self._map, self._events, self._context = keymap, events, context
        self._row = self._home = next(iter(keymap.rows))
        self._modifiers: set[str] = set()

    def take(self, event: str) -> None:
        key = self._keys().get(event, "")
        if key.startswith(ROW):
            row = key.removeprefix(ROW)
            self._row = self._home if row == self._row else row
        elif key in MODIFIERS:
            self._modifiers ^= {key}
            if event in self._map.fingers:
                self._row = self._home
        elif key:
            self._send(key)
            self.lapse()

    def lapse(self) -> None:
        self._row, self._modifiers = self._home, set()

    reset = lapse

    def board(self) -> Board:
        cells = [self._cell(event, key) for event, key in self._keys().items()]
        panels = []
        for arm in dict.fromkeys(cell["event"].partition(".")[0] for cell in cells):
            mine = [cell for cell in cells if cell["event"].startswith(f"{arm}.")]
            fingers = [cell for cell in mine if cell["event"] in self._map.fingers]
            others = mine[len(fingers) :]
            lines = [
                others[start : start + MOVEMENTS_A_LINE] for start in range(0, len(others), MOVEMENTS_A_LINE)
            ]
            panels.append([fingers, *lines] if fingers else lines)
        flags = [label_of(name) for name in MODIFIERS if name in self._modifiers]
        return {"title": _row_label(self._row), "flags": flags, "panels": panels}

    def _keys(self) -> dict[str, str]:
        return dict(zip(self._map.fingers, self._map.rows[self._row], strict=True)) | self._map.movements

    def _character(self, key: str) -> str | None:
        """What the key types now, if that is text."""
        if len(key) != 1 or self._modifiers - {"shift"}:
            return None
        return self._map.shifted(key) if self._modifiers else key

    def _send(self, key: str) -> None:
        if character := self._character(key):
            self._context.send("keyboard.type", text=character)
            return
        chord = [*(name for name in MODIFIERS if name in self._modifiers and f"{name}+" not in key), key]
        self._context.send("keyboard.press", key="+".join(chord))
        if key == "backspace":
            self._context.count("corrections")

    def _cell(self, event: str, key: str) -> Cell:
        if event not in self._events:
            return {"event": event, "label": "", "kind": "control", "on": False}
        if key.startswith(ROW):
            row = key.removeprefix(ROW)
            return {"event": event, "label": _row_label(row), "kind": "control", "on": row == self._row}
        label = self._character(key) or label_of(key)
        return {
            "event": event,
            "label": label,
            "kind": "text" if len(key) == 1 else "control",
            "on": key in self._modifiers,
        }


def _row_label(row: str) -> str:
    return _("{name} row", name=row.capitalize())
