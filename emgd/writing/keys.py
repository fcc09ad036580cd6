"""The names of keys, and how a chord is written."""

import unicodedata

from emgd.errors import EmgdError, nearest
from emgd.i18n import translate as _

MODIFIERS = ("shift", "ctrl", "alt", "altgr", "super")
"""The keys that join another in a chord."""
KEY_NAMES = (
    *MODIFIERS, "space", "enter", "tab", "escape", "backspace", "delete", "insert", "home", "end", "page_up",
    "page_down", "left", "up", "right", "down", "menu", "print_screen", "pause", "caps_lock", "num_lock",
    "scroll_lock", "volume_up", "volume_down", "mute", "play_pause", "stop", "previous_track", "next_track",
    "browser_back", "browser_forward", "henkan", "muhenkan", "zenkaku_hankaku", "kana", "eisu",
    *(f"f{number}" for number in range(1, 25)),
)  # fmt: skip
"""The keys that have a name. Any other is written as its character."""

_WHITESPACE = {" ": "space", "\n": "enter", "\t": "tab"}
_ALIASES = {
    "control": "ctrl",
    "option": "alt",
    "win": "super",
    "cmd": "super",
    "command": "super",
    "return": "enter",
    "esc": "escape",
    "del": "delete",
    "plus": "+",
}
# "Page Up", "pageup" and "page-up" all mean page_up.
_SPELLINGS = {name.replace("_", ""): name for name in KEY_NAMES} | _ALIASES


class UnknownKey(EmgdError, ValueError):
    """No key is written like that. As a `ValueError`, it may be raised in a setting's validator."""


def parse_chord(written: str) -> tuple[str, ...]:
    """The keys of "Ctrl+Shift+T", each one of `KEY_NAMES` or one character. Raises `UnknownKey`."""
    if len(written) == 1:
        return (_key(written),)
    parts = [part.strip() or part.strip(" ") for part in written.split("+")]
    if parts[-2:] == ["", ""]:
        parts[-2:] = ["+"]
    if len(parts) > 1:  # menus print Ctrl+T for what is pressed without Shift
        parts = [part.lower() if len(part.lower()) == len(part) else part for part in parts]
    return tuple(dict.fromkeys(map(_key, parts)))


def _key(word: str) -> str:
    word = unicodedata.normalize("NFC", word) if len(word) > 1 else word
    if word in _WHITESPACE:
        return _WHITESPACE[word]
    if len(word) == 1 and unicodedata.category(word) not in ("Cc", "Cs"):
        return word
    plain = "".join(c for c in word.lower() if c not in " _-")
    if plain in _SPELLINGS:
        return _SPELLINGS[plain]
    if meant := nearest(plain, _SPELLINGS):
        remedy = _("did you mean '{word}'?", word=_SPELLINGS[meant])
    else:
        remedy = _(
            "give one character, a name such as 'enter' or a chord such as 'ctrl+c', or "
            "use keyboard.type for text"
        )
    # The word is not repeated: it may be text that was meant for keyboard.type.
    raise UnknownKey(_("no such key"), remedy=remedy)
