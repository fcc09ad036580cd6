"""The one place where text is composed."""

import re
from collections import deque
from collections.abc import Callable
from typing import NamedTuple, Protocol

from emgd.prediction import Suggestion
from emgd.writing.caret import destination
from emgd.writing.language import Language
from emgd.writing.privacy import Privacy

EARLIER = 500
"""Characters of earlier messages that stay on show."""
LONGEST_WORD = 30
UNDO_DEPTH = 50
ONE_LINE = 80
"""A longer text may have wrapped in the program, and then Home and End do not go to its ends."""
_CONVERTING = ("space", "henkan", "muhenkan", "f6", "f7")
_WHILE_CONVERTING = ("up", "down", "left", "right", "shift+left", "shift+right", "escape")


class Predictor(Protocol):
    """What a message asks of a predictor. `emgd.prediction.LivePredictor` is one."""

    def suggest(self, text: str, count: int) -> list[Suggestion]:
        """At most `count` ways to go on from `text`."""

    def draft(self, text: str) -> None:
        """The message as it stands."""

    def finish(self, text: str) -> None:
        """The message is complete."""


class _Edit(NamedTuple):
    """One step of Undo: the user's key, with whatever was changed for them because of it."""

    erased: str
    typed: str
    capital: bool
    end: int
    """Where it left the caret."""


class Message:
    """The text that a keyboard is composing, with its caret, modifiers and undo.

    `send`, an output's `context.send`, is the destination: each change goes to the focused program as
    keystrokes. Without it the text stays in emgd. With `transliterate` the keystrokes are for an input method.
    `predictor` suggests and learns, but is neither asked nor told anything while the message is private.
    `privacy` is the switch that the user's keyboards share. Without it the message has one of its own.
    `capitals` starts each sentence, and words such as the English I, with a capital.
    `whole_words` is for a keyboard that types a word at a time: punctuation keeps the word's space after it,
    the end of a sentence leaves `capital` on, and `delete` first takes back all that was last typed.
    `follows_caret` keeps the message through arrow keys and an input method's conversion, which otherwise end it.
    """

    LONGEST = 1000
    """At this many characters a new message begins."""

    def __init__(
        self,
        language: Language | None = None,
        send: Callable[..., None] | None = None,
        *,
        predictor: Predictor | None = None,
        privacy: Privacy | None = None,
        capitals: bool = False,
        whole_words: bool = False,
        transliterate: bool = False,
        follows_caret: bool = False,
    ) -> None:
        self.language = language or Language()
        self.text = ""
        """What has been written since the caret last moved in a way that cannot be followed."""
        self.caret = 0
        """The place in `text` at which every change is made."""
        self.context = ""
        """What the program holds before `text`. It guides suggestions and capitals, and is never learned."""
        self.modifiers: dict[str, bool] = {}
        """Whether each is locked. None is ever held down: they join the next key as a chord."""
        self.capital = False
        """The next letter is a capital. Unlike Shift, this waits while signs and other keys are typed."""
        self.predictor = predictor
        self._send, self._privacy, self._follows_caret = send, privacy, follows_caret
        self._capitals, self._whole_words, self._transliterate = capitals, whole_words, transliterate
        self._private = bool(privacy and privacy.on)
        self._earlier = self._last = ""
        self._edits: deque[_Edit] = deque(maxlen=UNDO_DEPTH)
        self.spare_space = False
        """The space before the caret came by itself, so punctuation goes in front of it."""
        self._just_typed = False
        self._refused: str | None = None
        """The text at which Undo took a change back. Nothing is changed for the user there again."""
        self._anchor: int | None = None
        self._begins_line = True
        self._input_method = ""
        """Either "composing" or "converting", until Enter confirms what the system's input method shows."""
        self._converted = 0
        """The program may hold so many of the first characters as kanji, so their number there is unknown."""

    @property
    def selection(self) -> tuple[int, int]:
        """Where the selected text begins and ends. Both are the caret if there is none."""
        anchor = self.caret if self._anchor is None else self._anchor
        return min(anchor, self.caret), max(anchor, self.caret)

    @property
    def before(self) -> str:
        """The text before the caret."""
        return self.text[: self.selection[0]]

    @property
    def shown(self) -> str:
        """For the screen: the last few messages, a line each, and then this one, as dots if it is private."""
        return self._earlier + ("•" * len(self.text) if self._private else self.text)

    @property
    def finished(self) -> str:
        """The part of `shown` that is earlier messages."""
        return self._earlier

    @property
    def latest(self) -> str:
        """The message, or the one before it if this one is empty. Never anything private."""
        return ("" if self._private else self.text.strip()) or self._last

    @property
    def shortcut(self) -> bool:
        """The next character is a command to the program, not text."""
        return bool(self.modifiers.keys() - {"shift"})

    @property
    def private(self) -> bool:
        """Nothing is shown, suggested or learned. Setting it ends the message, and sets it for every keyboard."""
        return self._private

    @private.setter
    def private(self, on: bool) -> None:
        self._become_private(on)
        if self._privacy:
            self._privacy.set(on)

    def refresh(self) -> None:
        """Follow a change of privacy at another keyboard. Every edit does this; call it before drawing too."""
        if self._privacy:
            self._become_private(self._privacy.on or bool(self._send and self._privacy.password_field))

    def suggestions(self, count: int) -> list[Suggestion]:
        """At most `count` ways to go on from the caret. Type one with `type(rest, suggested=True)`."""
        self.refresh()
        if not self.predictor or self._private or self.shortcut:
            return []
        offers = self.predictor.suggest(self.context + self.before, count)
        return [offer for offer in offers if offer.erase <= len(self.before)]

    def cased(self, text: str, erase: int = 0) -> str:
        """`text` as it would be typed now, in place of `erase` characters."""
        if self.modifiers.get("shift"):
            return _upper(text)
        before = self.context + self.before[: len(self.before) - erase]
        automatic = self._capitals and not self._private
        begins_word = (automatic or self._whole_words) and not before[-1:].strip()
        if begins_word and (proper := self.language.capitalised(text)) != text:
            return proper
        capital = self.capital or (automatic and (not before or self.language.starts_sentence(before)))
        # Shift turns an automatic capital off.
        return _upper(text[:1]) + text[1:] if capital != ("shift" in self.modifiers) else text

    def type(self, text: str, *, suggested: bool = False, erase: int = 0) -> None:
        """Write at the caret, in place of `erase` characters before it.

        Punctuation that comes next goes in front of the space that ends `suggested` text.
        """
        self.refresh()
        erase = min(erase, len(self.before))
        text = self.cased(text, erase)
        if suggested and self.text[self.selection[1] :].startswith(" "):
            text = text.removesuffix(" ")
        automatic = self._capitals and not self._private and self.before != self._refused
        if automatic and text == " " and self.spare_space and re.search(r"[.,?!] $", self.before):
            self.spare_space = False  # it came by itself
            return
        closes = not erase and self.spare_space and text in self.language.closing
        ends_clause = text in (",", "?", "!") and re.search(r"(^|\s)[^\s/]*[^\W\d] ?$", self.before)
        if (closes and self._whole_words) or (automatic and (ends_clause or (closes and text == "."))):
            text, suggested = f"{text} ", True
        if closes:
            erase = 1
        elif automatic and not erase and self._own(self.before):
            # A word that is spelt out is known only once it ends.
            word = self.before.rpartition(" ")[2]
            if not (proper := self.language.capitalised(word + text)).startswith(word):
                erase, text = len(word), proper
        if automatic:
            more, text = self.language.corrected(self.before[: len(self.before) - erase], text)
            erase += more
        self._edit(erase, text)
        self._just_typed, self.spare_space = True, suggested and text.endswith(" ")
        if any(map(str.isalnum, text)):
            self.capital = False
        elif self._whole_words and not self._private and self.language.starts_sentence(self.before):
            self.capital = True

    def chord(self, key: str) -> str:
        """`key` with the modifiers that are in force."""
        return "+".join([*(name for name in self.modifiers if f"{name}+" not in key), key])

    def press(self, key: str) -> None:
        """Press a key or chord. One that cannot be followed ends the message, since the caret may be anywhere."""
        chord = self.chord(key)
        if chord == "backspace":
            self._backspace()
        elif not (self._follows_caret and (self._converts(chord) or self.move(key))):
            self._press(chord)
            self._spend_modifiers()
            self.end()
            self._begins_line = chord == "enter"

    def move(self, key: str) -> bool:
        """Follow an arrow, Home, End or Delete, with Ctrl for words and Shift to select. False for what cannot be."""
        self.refresh()
        parts, (start, end) = self.chord(key).split("+"), self.selection
        selects, key = "shift" in parts, "+".join(part for part in parts if part != "shift")
        if key == "delete" and not selects and not self._converted and (start != end or end < len(self.text)):
            if start == end:
                self._press("right")
                self.caret += 1
            self._backspace()
            return True
        to = destination(self.text, self.caret, key)
        unsure = {
            "home": not self._begins_line or len(self.text) > ONE_LINE,
            "end": len(self.text) > ONE_LINE,
        }
        if to is None or self._converted or self._input_method or (self._send and unsure.get(key)):
            return False
        if start != end and not selects:
            if key not in ("left", "right"):
                return False
            to = start if key == "left" else end
        if key.startswith("ctrl+"):
            # Programs differ in where a word ends, and agree on a single step.
            for _ in range(abs(to - self.caret)):
                self._press("shift+" * selects + key.removeprefix("ctrl+"))
        else:
            self._press("shift+" * selects + key)
        anchor = self.caret if self._anchor is None else self._anchor
        self.caret, self._anchor = to, anchor if selects and anchor != to else None
        self._just_typed = self.spare_space = False
        self._spend_modifiers()
        if self._send:
            self._edits.clear()
        return True

    def delete(self) -> None:
        """Delete the character before the caret, even one that was there before this message."""
        self.refresh()
        if self._whole_words and self._just_typed:
            self.undo()
        else:
            self._backspace()

    def delete_word(self) -> None:
        """Delete the word before the caret. Text without spaces loses its last clause."""
        self.refresh()
        stops = rf"\s{re.escape(self.language.separators)}"
        word = re.search(rf"[^{stops}]+[{stops}]*\Z", self.before[-LONGEST_WORD:])
        if self._anchor is not None:
            self._backspace()
        elif word and self.caret - len(word[0]) >= self._converted:
            self._edit(len(word[0]), "")
        elif self._send:
            # Only the program knows how long the word is.
            self._press("ctrl+backspace")
            self.load(self.text[: self.caret - len(word[0])] if word else self.text[self.caret :])
            self.caret = self._converted = len(self.text) if word else 0
        else:
            self._backspace()

    def mark(self, name: str) -> None:
        """Change the character before the caret by one of the language's `marks`, if that applies to it."""
        self.refresh()
        if marked := self.language.marks.get(name, {}).get(self.before[-1:]):
            self._edit(1, marked)

    def toggle(self, modifier: str) -> None:
        """Once for the next key, twice to lock, a third time for off."""
        if self.modifiers.get(modifier):
            del self.modifiers[modifier]
        else:
            self.modifiers[modifier] = modifier in self.modifiers

    def undo(self) -> bool:
        """Take back a waiting modifier, or else the last change to the text. False if there is neither."""
        self.refresh()
        if not all(self.modifiers.values()):
            self._spend_modifiers()
        elif self._edits:
            edit = self._edits.pop()
            self.caret, self._anchor = edit.end, None
            self._replace(len(edit.typed), edit.erased)
            self.capital = edit.capital
            self._refused = self.before if edit.erased else None
        else:
            return False
        return True

    def end(self) -> None:
        """Learn this message and start a new one, as when it has been spoken or the mouse has clicked."""
        if self.text and not self._private:
            if self.predictor:
                self.predictor.finish(self._own(self.text))
            self._earlier = f"{self._earlier}{self.text}\n"[-EARLIER:]
            self._last = self.text.strip() or self._last
        self._begin("")
        self.context, self._begins_line = "", False

    def hide_finished(self) -> None:
        """Take earlier messages off the screen."""
        self._earlier = ""

    def load(self, text: str) -> None:
        """Put `text` in the place of the message, which is not learned. No keystroke is sent."""
        self.refresh()
        self._begin(text)
        self._draft()

    def _begin(self, text: str) -> None:
        self.text, self.caret, self._anchor = text, len(text), None
        self._input_method, self._converted = "", 0
        self._edits.clear()
        self._just_typed = self.spare_space = False

    def _own(self, text: str) -> str:
        """Without the end of a word that began in the context."""
        continues = self.language.space and self.context[-1:].strip()
        return re.sub(r"^\S*\s*", "", text) if continues else text

    def _converts(self, chord: str) -> bool:
        """Whether the key is for the system's input method. If so, it is pressed."""
        if self._input_method and chord == "enter":
            self._input_method = ""
        elif self._input_method and chord in _CONVERTING:
            self._input_method, self._converted = "converting", len(self.text)
        elif not (self._input_method == "converting" and chord in _WHILE_CONVERTING):
            return False
        self._press(chord)
        self._edits.clear()
        self._spend_modifiers()
        return True

    def _become_private(self, on: bool) -> None:
        # A message is secret or not as a whole, so none of a secret is left to learn afterwards.
        if on != self._private:
            self.end()
            self._private = on

    def _backspace(self) -> None:
        self.refresh()
        if self._anchor is not None or self.caret:
            self._edit(int(self._anchor is None), "")
            return
        self._press("backspace")
        self._edits.clear()
        self.context = self.context[:-1]
        if not (self._send or self.text):
            self._earlier = self._earlier[:-1]

    def _edit(self, erase: int, text: str) -> None:
        if len(self.text) >= self.LONGEST and not erase:
            self.end()
        start, end = self.selection
        self._edits.append(
            _Edit(self.text[start - erase : end], text, self.capital, start - erase + len(text))
        )
        if start != end:
            self._press("backspace")
            self.text, self.caret, self._anchor = self.text[:start] + self.text[end:], start, None
        self._replace(erase, text)
        self._spend_modifiers()

    def _replace(self, erase: int, text: str) -> None:
        """Every change to the text comes through here."""
        for _ in range(erase):
            self._press("backspace")
        if text and self._send:
            keystrokes = self.language.transliterated(text) if self._transliterate else text
            self._send("keyboard.type", text=keystrokes)
            if self._transliterate:
                self._input_method = "composing"
        before = self.text[: self.caret - erase] + text
        self.text, self.caret = before + self.text[self.caret :], len(before)
        self._converted = min(self._converted, len(self.text) - len(text))
        self._just_typed = self.spare_space = False
        self._draft()

    def _draft(self) -> None:
        if self.predictor and not self._private:
            self.predictor.draft(self._own(self.text))

    def _press(self, key: str) -> None:
        if self._send:
            self._send("keyboard.press", key=key)

    def _spend_modifiers(self) -> None:
        self.modifiers = {name: locked for name, locked in self.modifiers.items() if locked}


def _upper(text: str) -> str:
    """Python would make ß two letters, SS."""
    return text.replace("ß", "ẞ").upper()
