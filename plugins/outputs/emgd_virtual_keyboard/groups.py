"""The one-arm method: a gesture for each letter's group, and then a choice among the words that fit."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal, NamedTuple

from emgd import EmgdError, OutputContext
from emgd import translate as _
from emgd.prediction import LivePredictor
from emgd.writing import Message
from emgd_virtual_keyboard.keymap import CONTROLS, GroupMap
from emgd_virtual_keyboard.view import Board, Cell, label_of
from emgd_virtual_keyboard.words import Words

LONGEST_WORD = 30


class Choice(NamedTuple):
    label: str
    kind: Literal["text", "word", "control"] = "control"
    do: Callable[[], None] = lambda: None


class Page(NamedTuple):
    title: str
    choices: list[Choice]
    """For each gesture but the one that deletes, which always goes back."""


class Groups:
    def __init__(
        self,
        keymap: GroupMap,
        events: Sequence[str],
        context: OutputContext,
        predictor: LivePredictor | None,
        message: Message,
        slipped: Callable[[], None],
    ) -> None:
        """`slipped` is told when the user undoes a gesture, which may then have been misread."""
        if len(events) not in keymap.gestures:
            cause = _(
                "{count} gestures are bound to it, and its map is for {gestures}",
                count=len(events),
                gestures=", ".join(map(str, keymap.gestures)),
            )
            raise EmgdError(cause, remedy=_("bind more or fewer to {name}.gesture", name=context.name))
        self._map, self._context, self._slipped = keymap, context, slipped
        self._keys = dict(zip(events, keymap.gestures[len(events)], strict=True))
        self._slots = [event for event, key in self._keys.items() if key != "delete"]
        self._message, self._words = message, Words(predictor, len(self._slots) - 1)
        self._groups: list[str] = []
        """One for each letter of the word in hand. Nothing is typed until it is chosen or spelt."""
        self._spelt = ""
        self._pages: list[Page] = []

    def take(self, event: str) -> None:
        if choice := self._choices().get(event):
            choice.do()

    def lapse(self) -> None:
        self._pages, self._spelt = [], ""

    def saved(self) -> Callable[[], None]:
        """What puts back the word in hand as it is now."""
        state = list(self._groups), self._spelt, list(self._pages), self._message.capital

        def restore() -> None:
            self._groups, self._spelt, self._pages, self._message.capital = state

        return restore

    def reset(self) -> None:
        """Privacy stays, since a password may be half typed."""
        self.lapse()
        self._groups, self._message.capital = [], False
        self._message.end()

    def board(self) -> Board:
        message, choices = self._message, self._choices()
        cells: list[Cell] = [
            {"event": event, "label": choices[event].label, "kind": choices[event].kind, "on": False}
            for event in self._keys
        ]
        flags = [
            label_of(key) for key, on in (("capital", message.capital), ("private", message.private)) if on
        ]
        return {
            "title": self._pages[-1].title if self._pages else self._title(),
            "flags": flags,
            "panels": [[cells]],
        }

    def _title(self) -> str:
        words = self._offers()[: len(self._slots) - 1]
        offers = "   ".join(self._word(word).label for word in words)
        return f"{'•' * len(self._groups)}   {offers}".strip() or _("Give each letter's group")

    def _choices(self) -> dict[str, Choice]:
        if self._pages:
            offered = dict(zip(self._slots, self._pages[-1].choices, strict=False))
            nothing, back = Choice(""), Choice(_("Back"), "control", self._back)
            return {
                event: offered.get(event, nothing) if event in self._slots else back for event in self._keys
            }
        words = self._offers()
        controls = {
            "word": self._word(words[0]) if words else self._spelling(),
            "choose": self._words_page(_("Choose"), words, 0),
            "delete": Choice(_("Delete"), "control", self._delete),
        }
        return {
            event: controls[key] if key in CONTROLS else Choice(key, "text", partial(self._add, key))
            for event, key in self._keys.items()
        }

    def _offers(self) -> list[str]:
        message = self._message
        words = [] if message.private else self._words.offer(message.text, self._groups)
        # After a word that was spelt, the likeliest thing is its space.
        return ["", *words] if message.text[-1:].strip() and not self._groups else words

    def _word(self, word: str) -> Choice:
        label = self._message.cased(f"{word} ").strip() or label_of("space")
        return Choice(label, "word" if word else "control", partial(self._type, f"{word} "))

    def _words_page(self, label: str, words: list[str], number: int) -> Choice:
        return Choice(label, "control", partial(self._offer_words, words, number))

    def _offer_words(self, words: list[str], number: int) -> None:
        """The last place leads on: to the menu between words, and within one to spelling and more words."""
        room = len(self._slots) - 1
        if not words and not self._groups:
            return self._menu().do()
        if not words and not number:
            return self._spell()
        spelling = [self._spelling()] if number == 1 else []
        here, later = words[: room - len(spelling)], words[room - len(spelling) :]
        choices = [*spelling, *map(self._word, here)]
        choices += [Choice("")] * (room - len(choices))
        if not self._groups:
            choices.append(self._menu())
        else:
            choices.append(self._words_page(_("More"), later, number + 1) if later else self._spelling())
        return self._pages.append(Page(_("Choose a word"), choices))

    def _menu(self) -> Choice:
        parts = [
            self._among(_(name), [self._key(key) for key in keys]) for name, keys in self._map.menu.items()
        ]
        return self._among(_("Menu"), parts, front=True)

    def _among(self, label: str, choices: list[Choice], *, front: bool = False) -> Choice:
        """A way to any number of choices. The first are the nearest, and with `front` all the rest are behind More."""
        if len(choices) == 1:
            return choices[0]
        return Choice(label, "control", lambda: self._pages.append(Page(label, self._deal(choices, front))))

    def _deal(self, choices: list[Choice], front: bool = False) -> list[Choice]:
        room = len(self._slots)
        if len(choices) <= room:
            return choices
        if front:
            return [*choices[: room - 1], self._among(_("More"), choices[room - 1 :], front=True)]
        size = max(room, -(-len(choices) // room))
        near = max((room * size - len(choices)) // (size - 1), 0)
        bunches = (choices[start : start + size] for start in range(near, len(choices), size))
        return [*choices[:near], *(self._among(" ".join(c.label for c in bunch), bunch) for bunch in bunches)]

    def _spelling(self) -> Choice:
        return Choice(_("Spell"), "control", self._spell) if self._groups else Choice("")

    def _spell(self) -> None:
        """Ask which letter of its group each one is."""
        if len(self._spelt) == len(self._groups):
            return self._type(self._spelt)
        letters = [
            Choice(letter, "text", partial(self._letter, letter)) for letter in self._groups[len(self._spelt)]
        ]
        so_far = "•" * len(self._spelt) if self._message.private else self._message.cased(self._spelt)
        title = _("Spell: {word}", word=f"{so_far}_{'•' * (len(self._groups) - len(self._spelt) - 1)}")
        self._pages = [Page(title, self._deal(letters))]
        return None

    def _letter(self, letter: str) -> None:
        self._spelt += letter
        self._spell()

    def _key(self, key: str) -> Choice:
        return Choice(label_of(key), "text" if len(key) == 1 else "control", partial(self._press, key))

    def _press(self, key: str) -> None:
        message = self._message
        self.lapse()
        if key == "capital":
            message.capital = not message.capital
        elif key == "private":
            message.private = not message.private
        elif len(key) == 1 or key == "space":
            message.type(" " if key == "space" else key)
        else:
            message.press(key)

    def _add(self, group: str) -> None:
        self._groups = [*self._groups, group][:LONGEST_WORD]

    def _type(self, text: str) -> None:
        self._message.type(text, suggested=len(text) > 1)
        self._groups = []
        self.lapse()

    def _back(self) -> None:
        self._slipped()
        self._pages.pop()
        if self._spelt and not self._pages:
            self._spelt = self._spelt[:-1]
            self._context.count("corrections")
            self._spell()

    def _delete(self) -> None:
        self._slipped()
        self._context.count("corrections")
        if self._groups:
            self._groups.pop()
        else:
            self._message.delete()
