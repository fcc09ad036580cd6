"""How to type a text: the next key to choose, judged only from what the window would show."""

import unicodedata
from collections.abc import Sequence

from emgd.boards import Layout
from emgd.selection import BACK, Menu, Route, Target, route_to
from emgd_scanning.keyboard import Keyboard

_LARGE = dict(zip("ぁぃぅぇぉっゃゅょゎ", "あいうえおつやゆよわ", strict=True))


class Untypable(Exception):
    """The layout has no way to type the next character."""


def finished(typed: str, text: str) -> bool:
    """A suggested word leaves its space after it."""
    return typed in (text, f"{text} ")


def wanted(keyboard: Keyboard, text: str) -> Route:
    """What to choose in the menu on offer, to bring the message nearer to `text`."""
    menu = keyboard.menu
    page = menu.parent if menu.parent and menu.group is not None else menu
    route = route_to(page, _next_key(keyboard, page, text))
    if menu is page:
        return route
    return route[1:] if route[:1] == (menu.group,) else BACK


def _next_key(keyboard: Keyboard, menu: Menu, text: str) -> Target | None:
    """The longest suggestion that fits, unless a key would do the same sooner. A mistake is undone."""
    layout, message = keyboard.layout, keyboard.message
    typed, closing = message.text, message.language.closing
    if text.startswith(typed):
        left = text[len(typed) :]
        fits = [
            (-length, menu.indices.index(g) + menu.enter(g).indices.index(k), g, k)
            for (g, k), key in menu.leaves()
            if (adds := key.value_of("type", "complete"))
            and not key.actions[0].arguments.get("erase")
            and (length := _gain(key, message.cased(adds), left, closing))
        ]
        if fits:
            *_, g, k = min(fits)
            return menu.targets[g].members[k]
        character = left[0]
    else:
        character = text[len(typed) - 1 : len(typed)] if text.startswith(typed[:-1]) else ""
        for mark, changes in message.language.marks.items():
            if typed[-1] == plain(character) and changes.get(typed[-1]) == character:
                return _towards(layout, menu, (mark, ""))
        if not (typed[-1] == " " and character in closing):
            return _towards(layout, menu, ("undo", ""))
    if character != character.lower() and not message.modifiers:
        return _towards(layout, menu, ("type", character), ("modifier", "shift"))
    return _towards(layout, menu, *(("type", c) for c in (character, character.lower(), plain(character))))


def _gain(key: Target, adds: str, left: str, closing: Sequence[str]) -> int:
    """How much of `left` the key types. A suggestion's space may fall at the end, or before punctuation."""
    if left.startswith(adds):
        return len(adds)
    word = adds.removesuffix(" ")
    fits = (
        key.does("complete") and left.startswith(word) and left[len(word) : len(word) + 1] in ("", *closing)
    )
    return len(word) if fits else 0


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
