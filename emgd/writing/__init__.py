"""Composing text: what every keyboard has in common.

A keyboard turns the user's choices into calls on a `Message`. The message follows the rules of its
`Language`, sends keystrokes to the focused program, and teaches the predictor unless `Privacy` is on.
"""

from emgd.writing.keys import KEY_NAMES, MODIFIERS, UnknownKey, parse_chord
from emgd.writing.language import Language, find_language
from emgd.writing.message import Message, Predictor
from emgd.writing.privacy import Privacy

__all__ = [
    "KEY_NAMES",
    "MODIFIERS",
    "Language",
    "Message",
    "Predictor",
    "Privacy",
    "UnknownKey",
    "find_language",
    "parse_chord",
]
