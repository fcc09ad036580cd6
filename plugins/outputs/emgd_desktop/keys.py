"""What each system calls the keys of `emgd.writing.KEY_NAMES`."""

import unicodedata
from typing import NamedTuple


class Codes(NamedTuple):
    keysym: int
    linux: int
    windows: int
    macos: int | None


_LINUX_F = [*range(59, 69), 87, 88, *range(183, 195)]
_MACOS_F = [122, 120, 99, 118, 96, 97, 98, 100, 101, 109, 103, 111, 105, 107, 113, 106, 64, 79, 80, 90]

NAMED = {
    "shift": Codes(0xFFE1, 42, 0xA0, 56),
    "ctrl": Codes(0xFFE3, 29, 0xA2, 59),
    "alt": Codes(0xFFE9, 56, 0xA4, 58),
    "altgr": Codes(0xFE03, 100, 0xA5, 61),
    "super": Codes(0xFFEB, 125, 0x5B, 55),
    "space": Codes(0x20, 57, 0x20, 49),
    "enter": Codes(0xFF0D, 28, 0x0D, 36),
    "tab": Codes(0xFF09, 15, 0x09, 48),
    "escape": Codes(0xFF1B, 1, 0x1B, 53),
    "backspace": Codes(0xFF08, 14, 0x08, 51),
    "delete": Codes(0xFFFF, 111, 0x2E, 117),
    "insert": Codes(0xFF63, 110, 0x2D, None),
    "home": Codes(0xFF50, 102, 0x24, 115),
    "end": Codes(0xFF57, 107, 0x23, 119),
    "page_up": Codes(0xFF55, 104, 0x21, 116),
    "page_down": Codes(0xFF56, 109, 0x22, 121),
    "left": Codes(0xFF51, 105, 0x25, 123),
    "up": Codes(0xFF52, 103, 0x26, 126),
    "right": Codes(0xFF53, 106, 0x27, 124),
    "down": Codes(0xFF54, 108, 0x28, 125),
    "menu": Codes(0xFF67, 127, 0x5D, None),
    "print_screen": Codes(0xFF61, 99, 0x2C, None),
    "pause": Codes(0xFF13, 119, 0x13, None),
    "caps_lock": Codes(0xFFE5, 58, 0x14, 57),
    "num_lock": Codes(0xFF7F, 69, 0x90, None),
    "scroll_lock": Codes(0xFF14, 70, 0x91, None),
    "volume_up": Codes(0x1008FF13, 115, 0xAF, None),
    "volume_down": Codes(0x1008FF11, 114, 0xAE, None),
    "mute": Codes(0x1008FF12, 113, 0xAD, None),
    "play_pause": Codes(0x1008FF14, 164, 0xB3, None),
    "stop": Codes(0x1008FF15, 166, 0xB2, None),
    "previous_track": Codes(0x1008FF16, 165, 0xB1, None),
    "next_track": Codes(0x1008FF17, 163, 0xB0, None),
    "browser_back": Codes(0x1008FF26, 158, 0xA6, None),
    "browser_forward": Codes(0x1008FF27, 159, 0xA7, None),
    "henkan": Codes(0xFF23, 92, 0x1C, None),
    "muhenkan": Codes(0xFF22, 94, 0x1D, None),
    "zenkaku_hankaku": Codes(0xFF2A, 85, 0x19, None),
    "kana": Codes(0xFF27, 93, 0x15, 104),
    "eisu": Codes(0xFF30, 123, 0xF0, 102),
} | {
    f"f{n + 1}": Codes(0xFFBE + n, _LINUX_F[n], 0x70 + n, _MACOS_F[n] if n < 20 else None) for n in range(24)
}

WHITESPACE = {" ": "space", "\n": "enter", "\t": "tab"}


def keysym(key: str) -> int:
    """X's number for a named key or a character. Wayland uses the same."""
    if key in NAMED:
        return NAMED[key].keysym
    return ord(key) if ord(key) < 0x100 else 0x1000000 + ord(key)


def is_typable(character: str) -> bool:
    return character in WHITESPACE or unicodedata.category(character) not in ("Cc", "Cs")
