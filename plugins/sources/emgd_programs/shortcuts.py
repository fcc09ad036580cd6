"""Keys that are only a program's own shortcuts: for a browser, a player, the clipboard and reading."""

import re
from dataclasses import dataclass, replace

from emgd import translate as _
from emgd.boards import Cell
from emgd.selection import Action, Menu, Target
from emgd_programs.installed import SYSTEM

LEAVE = Action("leave")
BROWSERS = {
    "firefox", "librewolf", "chromium", "chrome", "msedge", "edge", "brave", "vivaldi",
    "opera", "safari", "epiphany", "falkon",
}  # fmt: skip
PLAYERS = {
    "vlc", "mpv", "totem", "celluloid", "rhythmbox", "spotify", "audacious",
    "elisa", "parole", "wmplayer", "music", "quicktime",
}  # fmt: skip

Row = tuple[Cell, ...]


@dataclass(frozen=True, kw_only=True)
class Link(Cell):
    """It opens a further menu."""

    to: Menu


def rows(*cells: Row, prompt: str, stay: bool = False) -> Menu:
    groups = [
        Target(cue=", ".join(cell.cue or cell.label for cell in row if cell.label), members=row)
        for row in cells
    ]
    return Menu(groups, prompt=prompt, stay=stay)


def question(prompt: str, yes: Cell) -> Menu:
    """Yes takes two well-timed presses, so that no run of stray ones reaches it."""
    no = Cell(_("Keep it open"), (LEAVE,), f"{prompt} {_('Keep it open')}", icon="arrow-left")
    return rows((no,), (replace(no, cue=""), replace(yes, label=_("Close it"), name="no")), prompt=prompt)


def for_program(program: str) -> tuple[Row, Row]:
    """What is wanted most while it has the focus, and the links to the other pages."""
    words = set(re.findall("[a-z]+", program.lower()))
    read = Link(_("Read"), icon="book-open-variant", to=_reading())
    clipboard = Link(_("Clipboard"), icon="clipboard-text", to=_clipboard())
    media = Link(_("Media"), icon="play-pause", to=_media())
    browser = Link(_("Browser"), icon="web", to=_browser())
    if words & BROWSERS:
        return (_back(), read, _address(), _next_tab(), browser), (clipboard, media)
    if words & PLAYERS:
        return (*_playing(), media), (clipboard, read, browser)
    save = _key(_("Save"), "content-save", "ctrl+s")
    return (_paste(), read, _copy(), save, _undo()), (clipboard, media, browser)


def _key(label: str, icon: str, *chords: str, mac: str = "", leaves: bool = False) -> Cell:
    if SYSTEM == "darwin":
        chords = tuple(mac.split() or (chord.replace("ctrl", "super") for chord in chords))
    presses = (Action("press", {"key": chord}) for chord in chords)
    return Cell(label, (*presses, *[LEAVE] * leaves), icon=icon)


def _back() -> Cell:
    return _key(_("Go back"), "arrow-left", "alt+left", mac="super+[")


def _address() -> Cell:
    return _key(_("Address"), "form-textbox", "ctrl+l", leaves=True)


def _next_tab() -> Cell:
    return _key(_("Next tab"), "tab", "ctrl+page_down", mac="ctrl+tab")


def _copy() -> Cell:
    return _key(_("Copy"), "content-copy", "ctrl+c", leaves=True)


def _paste() -> Cell:
    return _key(_("Paste"), "content-paste", "ctrl+v", leaves=True)


def _undo() -> Cell:
    return _key(_("Undo"), "undo-variant", "ctrl+z")


def _done() -> Cell:
    return Cell(_("Done"), (LEAVE,), icon="keyboard")


def _playing() -> Row:
    return (
        _key(_("Play or pause"), "play-pause", "play_pause"),
        _key(_("Quieter"), "volume-minus", "volume_down"),
        _key(_("Louder"), "volume-plus", "volume_up"),
        _key(_("Next track"), "skip-next", "next_track"),
    )


def _reading() -> Menu:
    """A program's own Page Down knows how much it shows, and so skips nothing."""
    keys = (
        replace(_key(_("Next page"), "chevron-double-down", "page_down"), likelihood=20),
        _key(_("Previous page"), "chevron-double-up", "page_up"),
    )
    return Menu(keys, "columns", stay=True, strip=True)


def _browser() -> Menu:
    close = question(_("Close this tab?"), _key("", "close", "ctrl+w", leaves=True))
    return rows(
        (_back(), _key(_("Go forward"), "arrow-right", "alt+right", mac="super+]"), _done()),
        (
            _next_tab(),
            _key(_("Previous tab"), "tab", "ctrl+page_up", mac="ctrl+shift+tab"),
            _key(_("New tab"), "tab-plus", "ctrl+t", leaves=True),
        ),
        (
            _address(),
            _key(_("Find"), "magnify", "ctrl+f", leaves=True),
            _key(_("Reload"), "reload", "ctrl+r"),
        ),
        (
            _key(_("Zoom in"), "magnify-plus", "ctrl+plus"),
            _key(_("Zoom out"), "magnify-minus", "ctrl+-"),
            _key(_("Bookmark"), "star", "ctrl+d", leaves=True),
        ),
        (
            _key(_("Reopen tab"), "restore", "ctrl+shift+t"),
            Link(_("Close tab"), icon="tab-remove", to=close),
            Cell(),
        ),
        prompt=_("Browser"),
        stay=True,
    )


def _media() -> Menu:
    """There is no Mute: it would silence the user's own voice, and they might not notice."""
    play, quieter, louder, following = _playing()
    return rows(
        (play, _done()),
        (quieter, louder),
        (following, _key(_("Previous track"), "skip-previous", "previous_track")),
        (_key(_("Skip forward"), "fast-forward", "right"), _key(_("Skip back"), "rewind", "left")),
        (
            _key(_("Full screen"), "fullscreen", "f"),
            _key(_("Leave full screen"), "fullscreen-exit", "escape"),
        ),
        prompt=_("Media"),
        stay=True,
    )


def _clipboard() -> Menu:
    return rows(
        (_copy(), _paste(), _key(_("Cut"), "content-cut", "ctrl+x", leaves=True)),
        (
            _key(
                _("Select line"), "format-line-style", "home", "shift+end", mac="super+left super+shift+right"
            ),
            Cell(_("Line at pointer"), (Action("click"),) * 3, icon="cursor-default-click"),
            _key(_("Select all"), "select-all", "ctrl+a"),
        ),
        (
            _key(_("Select word left"), "chevron-left", "ctrl+shift+left", mac="alt+shift+left"),
            _key(_("Select word right"), "chevron-right", "ctrl+shift+right", mac="alt+shift+right"),
            _undo(),
        ),
        (
            _key(_("Select up"), "chevron-up", "shift+up"),
            _key(_("Select down"), "chevron-down", "shift+down"),
            _done(),
        ),
        prompt=_("Clipboard"),
        stay=True,
    )
