"""What typing costs: an error-free user works the real keyboard, and every light and press is counted."""

import unicodedata
from dataclasses import dataclass
from pathlib import Path

from emgd import EmgdError, read_text
from emgd import translate as _
from emgd.boards import Layout
from emgd.selection import wait_for
from emgd.writing import Message, Predictor
from emgd_scanning.keyboard import Keyboard
from emgd_scanning.preferences import of_profile
from emgd_scanning.settings import NEW_PROFILE, ScanningSettings
from emgd_scanning.simulation import Field
from emgd_scanning.typist import Untypable, finished, wanted

LARGEST_FILE = 200_000
MOST_PRESSES = 30
"""For one character. More means that the layout leads in a circle."""


@dataclass
class Effort:
    characters: int = 0
    steps: int = 0
    presses: int = 0


def read_phrases(path: Path) -> dict[str, str]:
    """Each line's phrase, by its place in the file."""
    lines = unicodedata.normalize("NFC", read_text(path, LARGEST_FILE)).replace("’", "'").splitlines()
    phrases = {
        _("{place}, line {line}", place=path, line=n): " ".join(line.split())
        for n, line in enumerate(lines, 1)
        if line.strip()
    }
    if not phrases:
        raise EmgdError(_("there are no phrases in it"), remedy=_("write one on each line."), place=path)
    for place, phrase in phrases.items():
        if len(phrase) >= Message.LONGEST:
            cause = _("a phrase must be under {longest_message} characters", longest_message=Message.LONGEST)
            raise EmgdError(cause, remedy=_("split the line."), place=place)
    return phrases


def type_phrase(
    place: str,
    phrase: str,
    layout: Layout,
    predictor: Predictor | None,
    effort: Effort,
    *,
    caseless: bool = False,
) -> None:
    """Type `phrase` into an empty field with a new profile's settings, and add what it took to `effort`."""
    settings, field = ScanningSettings(**NEW_PROFILE | {"rest": 0, "auto_tune": False}), Field()
    keyboard = Keyboard(settings, layout, of_profile(settings), predictor, field, set())
    now = 0.0
    keyboard.start(now)
    try:
        for __ in range(MOST_PRESSES * len(phrase)):
            now, steps = wait_for(keyboard.method, wanted(keyboard, phrase, caseless=caseless), now)
            effort.steps += steps
            now += settings.step / 2
            keyboard.select(now, now)
            effort.presses += 1
            if finished(field.text, phrase, caseless=caseless):
                effort.characters += len(phrase)
                return
    except Untypable:
        pass
    right = next(
        (
            n
            for n, pair in enumerate(zip(field.text.lower(), phrase.lower(), strict=False))
            if len(set(pair)) > 1
        ),
        len(field.text),
    )
    cause = _("this layout cannot type {phrase!r}", phrase=phrase[right : right + 1])
    raise EmgdError(cause, remedy=_("remove it, or add its key."), place=place)
