"""The `keyboard` output."""

from typing import Annotated

from pydantic import AfterValidator, Field

from emgd import action, plural
from emgd import translate as _
from emgd.writing import MODIFIERS, parse_chord
from emgd_desktop.keys import WHITESPACE, is_typable
from emgd_desktop.output import DesktopOutput


def _checked(written: str) -> str:
    parse_chord(written)
    return written


Key = Annotated[
    str,
    Field(max_length=100, description="A key's name, one character, or a chord such as ctrl+shift+t."),
    AfterValidator(_checked),
]
Text = Annotated[str, Field(max_length=10_000, description="The text, in any language.")]


class Keyboard(DesktopOutput):
    """Presses keys and types text into the program that has the focus."""

    title = "Key presses"
    kind = "keyboard"
    offers = ("keyboard",)

    @action(title="Press a key")
    def press(self, key: Key) -> None:
        """Press a key or chord and let it go. Held keys apply to it, and stay held."""
        chord = parse_chord(key)
        if len(chord) == 1 and not self.route.key_codes(chord[0]) and self.route.insert(chord[0]):
            return
        fresh = [part for part in chord if part not in self._holding]
        self.hold(key)
        for part in reversed(fresh):
            self._release(part)

    @action(title="Hold a key down", group="Holding")
    def hold(self, key: Key) -> None:
        """Press a key or chord and keep it down."""
        fresh = {part: self.route.key_codes(part) for part in parse_chord(key) if part not in self._holding}
        if not all(fresh.values()):  # part of a chord would be another command
            self.context.notify(_("A key was not pressed. {missing_key}", missing_key=self.route.missing_key))
            return
        for part, codes in fresh.items():
            self._hold(part, codes)

    @action(releases=True, title="Let the key go", group="Holding")
    def release(self, key: Key) -> None:
        """Let go of a held key or chord."""
        for part in reversed(parse_chord(key)):
            self._release(part)

    @action(title="Hold or let go, in turn", group="Holding")
    def toggle(self, key: Key) -> None:
        """Hold a key or chord, or let it go if it is held."""
        (self.release if self._holding.keys() >= set(parse_chord(key)) else self.hold)(key)

    @action(title="Type a text")
    def type(self, text: Text) -> None:
        """Type text exactly, whatever the layout, Caps Lock and held modifiers."""
        # With Ctrl down, a sentence would be a string of commands.
        lifted = {name: codes for name, codes in self._holding.items() if name in MODIFIERS}
        for name in lifted:
            self._release(name)
        missed = 0
        with self.route.typing():
            for character in text.replace("\r\n", "\n").replace("\r", "\n"):
                self.context.progress()
                missed += not (is_typable(character) and self._type(WHITESPACE.get(character, character)))
        for name, codes in lifted.items():
            self._hold(name, codes)
        if missed:
            count = plural("{count} character was not typed.", "{count} characters were not typed.", missed)
            self.context.notify(f"{count} {self.route.missing_key}")

    def _type(self, key: str) -> bool:
        if self.route.insert(key):
            return True
        self._release(key)
        codes = self.route.key_codes(key)
        self._hold(key, codes)
        self._release(key)
        return bool(codes)
