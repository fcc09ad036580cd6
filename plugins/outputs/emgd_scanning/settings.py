"""What a therapist can set."""

from typing import Any, Literal

from emgd import Settings, setting
from emgd.boards import Text
from emgd_scanning.view import Place, Theme

NEW_PROFILE: dict[str, Any] = {
    "auto_capitals": True,
    "auto_tune": True,
    "keys_by_use": True,
    "likely_first": True,
}
"""Where the templates differ from the defaults, which are those of stored profiles."""


class ScanningSettings(Settings):
    layout: str = setting("en", "The keys: en, en-abc, de, es, fr, kana, or a layout file (.toml).")
    use: Literal["type", "talk", "talk-only"] = setting(
        "type",
        "type begins by typing into programs, and talk on the talk page; one key changes between them. "
        "talk-only never types or clicks.",
    )
    method: str = setting(
        "auto",
        "auto: the light moves by itself and a contraction selects. hold: it moves while the muscle is "
        "tense and relaxing selects. step: one muscle moves it and another selects. clocks: every key has a clock, "
        "and the user tenses when its hand points up.",
        among="methods",
    )
    step: float = setting(
        1.0, "How long each item stays lit. A clock turns once in 2.6 steps.", unit="s", ge=0.1, le=30
    )
    first_delay: float = setting(0.4, "Extra time on the first item of a scan.", unit="s", ge=0, le=30)
    rest: float = setting(
        0.3, "After a selection, the time in which contractions are ignored.", unit="s", ge=0, le=30
    )
    loops: int = setting(2, "Passes through a row or column before the scan leaves it.", ge=1, le=20)
    page_loops: int = setting(
        3, "Passes through a page before the scan stops and waits; 0 never stops.", ge=0, le=100
    )
    wait_after_choice: bool = setting(False, "After each key, the light waits for a contraction to start it.")
    auto_tune: bool = setting(
        False, "Adjust the step time and the pauses to the user's reactions and corrections."
    )
    fastest: float = setting(
        0.4, "The shortest step that auto-tuning or the Faster key may set.", unit="s", ge=0.1, le=30
    )
    slowest: float = setting(
        5.0, "The longest step that auto-tuning or the Slower key may set.", unit="s", ge=0.1, le=30
    )
    cues: bool = setting(False, "Speak each item as it lights up. Needs the speech output. Clocks have none.")
    echo: Literal["off", "letters", "words", "both"] = setting(
        "off", "Speak what was just written, in the voice for cues."
    )
    spoken_suggestions: bool = setting(False, "Read out the suggestions after each letter or word.")
    prediction: bool = setting(True, "Suggest words.")
    learning: bool = setting(
        True, "Remember what is typed and said, on this computer only, to offer it again."
    )
    auto_capitals: bool = setting(
        False, "Add capitals to sentences and names, and the spaces around punctuation."
    )
    keys_by_use: bool = setting(
        False, "Begin with the commands and signs that most people need first in their rows."
    )
    likely_first: bool = setting(
        False, "In a row, the light visits the likeliest letters first. No key moves. Not with spoken cues."
    )
    romaji: bool = setting(False, "Type kana as romaji, for the system's input method to convert to kanji.")
    phrases: list[Text] = setting([], "Phrases to type or to say, beside the layout's own.", max_length=500)
    pointer_accuracy: int = setting(
        8, "The smallest target that the pointer can hit. Larger takes fewer selections.",
        unit="pixels", ge=1, le=200,
    )  # fmt: skip
    practice: bool = setting(False, "Type only into the keyboard's own pad; click and remember nothing.")
    theme: Theme = setting("dark", "The keyboard's colours.")
    size: float = setting(
        0.5,
        "The keyboard's width, as a share of the screen's. Docked, it sets the height and the type.",
        ge=0.2,
        le=1,
    )
    place: Place = setting(
        "bottom",
        "Where the keyboard sits. Docked, it is low and wide, and maximised windows leave room for it.",
    )
    monitor: int = setting(1, "The screen that shows the keyboard; 1 is the main one.", ge=1, le=16)
    opacity: float = setting(0.95, "1 hides what is behind the keyboard; less shows it.", ge=0.3, le=1)
