"""What a chosen key does, unless it opens a page or a source."""

from collections.abc import Callable
from typing import get_args

from emgd import translate as _
from emgd.boards import LONGEST_TEXT
from emgd.selection import Action
from emgd.writing import Message
from emgd_scanning.preferences import MOST_KEPT, Preferences
from emgd_scanning.tuning import Pace
from emgd_scanning.view import Place

SPEEDS = {"slower": 1.15, "faster": 1 / 1.15}
CLICKS = {"click": "mouse.click", "double_click": "mouse.double", "right_click": "mouse.right"}
SCROLLS = {"scroll_up": -5, "scroll_down": 5}
PASSED_ON = {"alarm": "speech.alarm", "rest": "daemon.pause", "next_mode": "daemon.next_mode"}
REPEATABLE = ("type", "press", "say", "delete", "delete_word", *SCROLLS)


class Effects:
    def __init__(
        self,
        message: Message,
        preferences: Preferences,
        pace: Pace,
        send: Callable[..., None],
        count: Callable[[str], None],
    ) -> None:
        self._message, self._preferences, self._pace = message, preferences, pace
        self._send, self._count = send, count
        self._last: Action | None = None
        """What Repeat repeats."""
        self._was_private = message.private

    def run(self, action: Action) -> str:
        """Gives a short answer to show, or nothing."""
        message = self._message
        message.refresh()
        if message.private != self._was_private:  # Repeat must not give away a password's last key
            self._last, self._was_private = None, message.private
        if action.name == "repeat" and self._last:
            action = self._last
        name, value = action.name, action.value
        if name == "type" and message.shortcut and len(value) == 1 and value.isascii():
            name, value = "press", "space" if value == " " else value.lower()
        if name == "press":
            value = message.chord(value)
            action = Action(name, {"key": value})
        if name in REPEATABLE:
            self._last = action
        match name:
            case "type" | "complete":
                message.type(value, suggested=name == "complete")
            case "press":
                message.press(value)
            case "modifier":
                message.toggle(value)
            case "say":
                self._send("speech.say", text=value)
            case "mode":
                self._send("daemon.mode", name=value)
            case _ if "." in name:
                self._send(name, **action.arguments)
            case _:
                return self._do(name)
        return ""

    def _do(self, command: str) -> str:
        message, preferences = self._message, self._preferences
        if command in ("delete", "delete_word", "undo"):
            self._pace.corrected()
            self._count("corrections")
        match command:
            case "delete":
                message.delete()
            case "delete_word":
                message.delete_word()
            case "undo":
                return "" if message.undo() else _("Nothing to undo")
            case "speak" if message.latest and not message.private:
                self._send("speech.say", text=message.latest)
                message.end()
            case "keep" if message.latest and not message.private:
                return self._keep(message.latest[:LONGEST_TEXT])
            case "new_message":
                message.end()
            case "private":
                message.private = not message.private
            case "move":
                places = get_args(Place)
                preferences.place = places[(places.index(preferences.place) + 1) % len(places)]
            case _ if command in SPEEDS:
                self._pace.scale(SPEEDS[command])
                return _("{seconds:.2f} s", seconds=preferences.step)
            case _ if command in message.language.marks:
                message.mark(command)
            case _ if command in CLICKS:
                message.end()
                self._send(CLICKS[command])
            case _ if command in SCROLLS:
                self._send("mouse.scroll", dy=SCROLLS[command])
            case _ if command in PASSED_ON:
                self._send(PASSED_ON[command])
        return ""

    def _keep(self, phrase: str) -> str:
        """Add a phrase to the user's own, or take it out if it is there."""
        kept = self._preferences.phrases
        others = [other for other in kept if other != phrase]
        self._preferences.phrases = others if phrase in kept else [*others, phrase][-MOST_KEPT:]
        return f"{'−' if phrase in kept else '+'} {phrase}"
