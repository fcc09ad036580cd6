"""Ando et al.'s method: the fingers type the live row, and other movements choose rows and modifiers."""

from collections.abc import Callable, Sequence

from emgd import OutputContext
from emgd import translate as _
from emgd.writing import MODIFIERS, Message
from emgd_virtual_keyboard.keymap import ROW, RowMap
from emgd_virtual_keyboard.view import Board, Cell, label_of

MOVEMENTS_A_LINE = 4


class Rows:
    """No key is ever held down: modifiers join the next key as a chord."""

    def __init__(
        self,
        keymap: RowMap,
        events: Sequence[str],
        context: OutputContext,
        message: Message,
        slipped: Callable[[], None],
    ) -> None:
        """`slipped` is told when the user undoes a gesture, which may then have been misread."""
        self._map, self._events, self._context = keymap, events, context
        self._row = self._home = next(iter(keymap.rows))
        self._message, self._slipped = message, slipped

    def take(self, event: str) -> None:
        key = self._keys().get(event, "")
        if key.startswith(ROW):
            row = key.removeprefix(ROW)
            if self._row != self._home:
                self._slipped()
            self._row = self._home if row == self._row else row
        elif key in MODIFIERS:
            if key in self._message.modifiers:
                self._slipped()
            waiting = self._message.modifiers.keys() ^ {key}
            self._message.modifiers = {name: False for name in MODIFIERS if name in waiting}
            if event in self._map.fingers:
                self._row = self._home
        elif key:
            self._send(key)
            self.lapse()

    def lapse(self) -> None:
        self._row, self._message.modifiers = self._home, {}

    def saved(self) -> Callable[[], None]:
        """What puts back the row and the modifiers as they are now."""
        state = self._row, dict(self._message.modifiers)

        def restore() -> None:
            self._row, self._message.modifiers = state

        return restore

    def reset(self) -> None:
        self.lapse()
        self._message.end()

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
        flags = [label_of(name) for name in self._message.modifiers]
        return {"title": _row_label(self._row), "flags": flags, "panels": panels}

    def _keys(self) -> dict[str, str]:
        return dict(zip(self._map.fingers, self._map.rows[self._row], strict=True)) | self._map.movements

    def _character(self, key: str) -> str | None:
        """What the key types now, if that is text."""
        if len(key) != 1 or self._message.shortcut:
            return None
        return self._map.shifted(key) if self._message.modifiers else key

    def _send(self, key: str) -> None:
        if character := self._character(key):
            self._message.modifiers.clear()  # the map has applied Shift
            self._message.type(character)
            return
        self._message.press(key)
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
            "on": key in self._message.modifiers,
        }


def _row_label(row: str) -> str:
    return _("{name} row", name=row.capitalize())
