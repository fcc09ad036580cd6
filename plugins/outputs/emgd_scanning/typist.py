"""How to type a text: the next key to choose, judged only from what the window would show."""

import os
import unicodedata
from collections.abc import Callable, Sequence

from emgd.boards import Layout
from emgd.selection import BACK, Menu, Route, Target, route_to
from emgd_scanning.keyboard import Keyboard

_LARGE = dict(zip("ぁぃぅぇぉっゃゅょゎ", "あいうえおつやゆよわ", strict=True))


class Untypable(Exception):
    """The layout has no way to type the next character."""


def finished(typed: str, text: str, *, caseless: bool = False) -> bool:
    """A suggested word leaves its space after it."""
    return (typed.lower() if caseless else typed) in (text, f"{text} ")


def wanted(keyboard: Keyboard, text: str, *, caseless: bool = False) -> Route:
    """What to choose in the menu on offer, to bring the message nearer to `text`, whose case may not matter."""
    menu = keyboard.menu
    page = menu.parent if menu.parent and menu.group is not None else menu
    route = route_to(page, _next_key(keyboard, page, text, str.lower if caseless else str))
    if menu is page:
        return route
    return route[1:] if route[:1] == (menu.group,) else BACK


def _next_key(keyboard: Keyboard, menu: Menu, text: str, seen: Callable[[str], str]) -> Target | None:
    """The suggestion that leads furthest, unless a key would do the same sooner. A mistake is undone."""
    layout, message = keyboard.layout, keyboard.message
    typed, closing = seen(message.text), message.language.closing
    right = len(os.path.commonprefix([typed, text]))  # noqa: RUF071 (they are not paths)
    fits = []
    for (g, k), key in menu.leaves():
        if adds := key.value_of("type", "complete"):
            erase = key.actions[0].arguments.get("erase", 0)
            result = typed[: len(typed) - erase] + seen(message.cased(adds, erase))
            if (reach := _reach(key, result, text, closing)) > right:
                fits.append((-reach, menu.indices.index(g) + menu.enter(g).order.index(k), g, k))
    if fits:
        *_, g, k = min(fits)
        return menu.targets[g].members[k]
    character = text[right : right + 1]
    if extra := typed[right:]:
        for mark, changes in message.language.marks.items():
            if extra == plain(character) and changes.get(extra) == character:
                return _towards(layout, menu, (mark, ""))
        if extra != " ":
            return _towards(layout, menu, ("undo", ""))
        if character not in closing or not message.spare_space:
            return _towards(layout, menu, ("delete", ""), ("undo", ""))
    if seen(message.cased(character.lower())) != character and not message.modifiers and character.isalpha():
        own_key = [("type", character)] * character.isupper()
        return _towards(layout, menu, *own_key, ("modifier", "shift"))
    return _towards(layout, menu, *(("type", c) for c in (character, character.lower(), plain(character))))


def _reach(key: Target, result: str, text: str, closing: Sequence[str]) -> int:
    """How much of `text` is there after the key. A suggestion's space may fall at the end, or before punctuation."""
    if text.startswith(result):
        return len(result)
    words = result.removesuffix(" ")
    fits = key.does("complete") and text.startswith(words) and text[len(words) :][:1] in ("", *closing)
    return len(words) if fits else 0


def plain(kana: str) -> str:
    """The kana from which a mark makes this one."""
    return _LARGE.get(kana) or (unicodedata.normalize("NFD", kana)[0] if "ぁ" <= kana <= "ゔ" else kana)


def _towards(layout: Layout, menu: Menu, *choices: tuple[str, str]) -> Target | None:
    """The key for the first of these actions that has one, or the first step to its page: a link, or back."""
    here = layout.pages[menu.name]
    first_steps: dict[str, Target | None] = {here.name: None}
    pages = [here]
    for page in pages:
        links = [(name, key) for key in page.cells if (name := key.value_of("page"))]
        for name, link in [*links, (layout.home.name, None)]:
            if name not in first_steps:
                first_steps[name] = link if page is here else first_steps[page.name]
                pages.append(layout.pages[name])
    for action, value in choices:
        for page in pages:
            for key in page.cells:
                if key.value_of(action) == value:
                    return key if page is here else first_steps[page.name]
    raise Untypable
