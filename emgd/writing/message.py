"""The one place where text is composed."""

import re
from collections import deque
from collections.abc import Callable
from typing import NamedTuple, Protocol

from emgd.prediction import Suggestion
from emgd.writing.language import Language
from emgd.writing.privacy import Privacy

EARLIER = 500
"""Characters of earlier messages that stay on show."""
LONGEST_WORD = 30
UNDO_DEPTH = 50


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


class Message:
    """The text that a keyboard is composing, with its caret, modifiers and undo.

    `send`, an output's `context.send`, is the destination: each change goes to the focused program as
    keystrokes. Without it the text stays in emgd. With `transliterate` the keystrokes are for an input method.
    `predictor` suggests and learns, but is neither asked nor told anything while the message is private.
    `privacy` is the switch that the user's keyboards share. Without it the message has one of its own.
    `capitals` starts each sentence, and words such as the English I, with a capital.
    `whole_words` is for a keyboard that types a word at a time: punctuation keeps the word's space after it,
    the end of a sentence leaves `capital` on, and `delete` first takes back all that was last typed.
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
    ) -> None:
        self.language = language or Language()
        self.text = ""
        """What has been written since the caret last moved in a way that cannot be followed."""
        self.caret = 0
        """The place in `text` at which every change is made."""
        self.modifiers: dict[str, bool] = {}
        """Whether each is locked. None is ever held down: they join the next key as a chord."""
        self.capital = False
        """The next letter is a capital. Unlike Shift, this waits while signs and other keys are typed."""
        self._send, self._predictor, self._privacy = send, predictor, privacy
        self._capitals, self._whole_words, self._transliterate = capitals, whole_words, transliterate
        self._private = bool(privacy and privacy.on)
        self._earlier = ""
        self._edits: deque[_Edit] = deque(maxlen=UNDO_DEPTH)
        self._just_typed = self._spare_space = False

    @property
    def before(self) -> str:
        """The text before the caret."""
        return self.text[: self.caret]

    @property
    def shown(self) -> str:
        """For the screen: the last few messages, a line each, and then this one, as dots if it is private."""
        return self._earlier + ("•" * len(self.text) if self._private else self.text)

    @property
    def latest(self) -> str:
        """The message, or the one before it if this one is empty. Never anything private."""
        lines = (self._earlier + ("" if self._private else self.text)).strip().splitlines()
        return lines[-1].strip() if lines else ""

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
            self._become_private(self._privacy.on)

    def suggestions(self, count: int) -> list[Suggestion]:
        """At most `count` ways to go on from the caret. Type one with `type(rest, suggested=True)`."""
        self.refresh()
        if not self._predictor or self._private or self.shortcut:
            return []
        return self._predictor.suggest(self.before, count)

    def cased(self, text: str) -> str:
        """`text` as it would be typed now."""
        if self.modifiers.get("shift"):
            return text.upper()
        before, automatic = self.before, self._capitals and not self._private
        begins_word = (automatic or self._whole_words) and not before[-1:].strip()
        if begins_word and (proper := self.language.capitalised(text)) != text:
            return proper
        capital = self.capital or (automatic and (not before or self.language.starts_sentence(before)))
        # Shift turns an automatic capital off.
        return text[:1].upper() + text[1:] if capital != ("shift" in self.modifiers) else text

    def type(self, text: str, *, suggested: bool = False) -> None:
        """Write at the caret. Punctuation that comes next goes in front of the space that ends `suggested` text."""
        self.refresh()
        text, erase = self.cased(text), 0
        if self._spare_space and text in self.language.closing:
            erase = 1
            if self._whole_words:
                text, suggested = f"{text} ", True
        elif self._capitals and not self._private:
            # A word that is spelt out is known only once it ends.
            word = self.before.rpartition(" ")[2]
            if not (proper := self.language.capitalised(word + text)).startswith(word):
                erase, text = len(word), proper
        self._edit(erase, text)
        self._just_typed, self._spare_space = True, suggested and text.endswith(" ")
        if any(map(str.isalnum, text)):
            self.capital = False
        elif self._whole_words and not self._private and self.language.starts_sentence(self.before):
            self.capital = True

    def chord(self, key: str) -> str:
        """`key` with the modifiers that are in force."""
        return "+".join([*(name for name in self.modifiers if f"{name}+" not in key), key])

    def press(self, key: str) -> None:
        """Press a key or chord. Any but Backspace ends the message, since the caret may now be anywhere."""
        if self.chord(key) == "backspace":
            self._backspace()
            return
        self._press(self.chord(key))
        self._spend_modifiers()
        self.end()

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
        if word := re.search(rf"[^{stops}]+[{stops}]*$", self.before[-LONGEST_WORD:]):
            self._edit(len(word[0]), "")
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
            self._replace(len(edit.typed), edit.erased)
            self.capital = edit.capital
        else:
            return False
        return True

    def end(self) -> None:
        """Learn this message and start a new one, as when it has been spoken or the mouse has clicked."""
        if self.text and not self._private:
            if self._predictor:
                self._predictor.finish(self.text)
            self._earlier = f"{self._earlier}{self.text}\n"[-EARLIER:]
        self.text, self.caret = "", 0
        self._edits.clear()
        self._just_typed = self._spare_space = False

    def _become_private(self, on: bool) -> None:
        # A message is secret or not as a whole, so none of a secret is left to learn afterwards.
        if on != self._private:
            self.end()
            self._private = on

    def _backspace(self) -> None:
        self.refresh()
        if self.caret:
            self._edit(1, "")
            return
        self._press("backspace")
        self._edits.clear()
        if not self._send:
            self._earlier = self._earlier[:-1]

    def _edit(self, erase: int, text: str) -> None:
        if len(self.text) >= self.LONGEST and not erase:
            self.end()
        self._edits.append(_Edit(self.text[self.caret - erase : self.caret], text, self.capital))
        self._replace(erase, text)
        self._spend_modifiers()

    def _replace(self, erase: int, text: str) -> None:
        """Every change to the text comes through here."""
        for _ in range(erase):
            self._press("backspace")
        if text and self._send:
            keystrokes = self.language.transliterated(text) if self._transliterate else text
            self._send("keyboard.type", text=keystrokes)
        before = self.text[: self.caret - erase] + text
        self.text, self.caret = before + self.text[self.caret :], len(before)
        self._just_typed = self._spare_space = False
        if self._predictor and not self._private:
            self._predictor.draft(self.text)

    def _press(self, key: str) -> None:
        if self._send:
            self._send("keyboard.press", key=key)

    def _spend_modifiers(self) -> None:
        self.modifiers = {name: locked for name, locked in self.modifiers.items() if locked}
