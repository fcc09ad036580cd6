"""Icons, as the glyphs of the Material Design Icons font that QtAwesome brings. Without it keys have only labels."""

import json
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtGui import QFont, QFontDatabase


def glyph(name: str) -> str:
    """Empty if there is no such icon."""
    code = _font()[1].get(name) if name else None
    return chr(int(code, 16)) if code else ""


def icon_font(size: int) -> QFont:
    font = QFont(_font()[0])
    font.setPixelSize(max(size, 1))
    return font


@cache
def _font() -> tuple[str, dict[str, str]]:
    # Importing QtAwesome would load a dozen fonts, and on Windows install them for the user.
    if (spec := find_spec("qtawesome")) and spec.submodule_search_locations:
        folder = Path(next(iter(spec.submodule_search_locations)), "fonts")
        with suppress(OSError, ValueError):
            [font], [names] = (
                list(folder.glob(f"materialdesignicons6-*.{kind}")) for kind in ("ttf", "json")
            )
            [family, *__] = QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFont(str(font)))
            return family, json.loads(names.read_bytes())
    return "", {}
