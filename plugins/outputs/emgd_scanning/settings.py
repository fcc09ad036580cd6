"""What a therapist can set."""

from typing import Any, Literal

from emgd import Settings, setting
from emgd.boards import Text
from emgd_scanning.view import Highlight, Place, Theme

NEW_PROFILE: dict[str, Any] = {
    "auto_capitals": True,
    "auto_tune": True,
    "keys_by_use": True,
    "likely_first": True,
}
"""Where the templates differ from the defaults, which are those of stored profiles."""


class ScanningSettings(Settings):
    layout: str = setting(
        "en",
        "The language and the order of the keys, or the name of a layout file (.toml) of your own.",
        title="Letters",
        labels={
            "en": "English, commonest first",
            "en-abc": "English, A to Z",
            "de": "German",
            "es": "Spanish",
            "fr": "French",
            "kana": "Japanese kana",
        },
    )
    use: Literal["type", "talk", "talk-only"] = setting(
        "type",
        "Unless it only talks, one key changes between talking and typing.",
        title="Mainly for",
        labels={
            "type": "Typing into programs",
            "talk": "Talking",
            "talk-only": "Only talking: it never types or clicks",
        },
    )
    method: str = setting(
        "auto",
        "How contractions pick a key. The second muscle of step scanning moves the light.",
        among="methods",
        title="Way of choosing",
        group="Choosing keys",
        labels={
            "auto": "Automatic scanning: tense to choose",
            "hold": "Hold to scan: relax to choose",
            "step": "Step scanning, with two muscles",
            "clocks": "Clocks: tense as the key's hand points up",
        },
    )
    step: float = setting(
        1.0,
        "How long each item stays lit. A clock turns once in 2.6 steps.",
        unit="s",
        ge=0.1,
        le=30,
        title="Time on each key",
        group="Choosing keys",
    )
    first_delay: float = setting(
        0.4,
        "Extra time on the first item of a scan.",
        unit="s",
        ge=0,
        le=30,
        title="Extra time on the first",
        group="Choosing keys",
    )
    rest: float = setting(
        0.3,
        "After a selection, the time in which contractions are ignored.",
        unit="s",
        ge=0,
        le=30,
        title="Pause after a choice",
        group="Choosing keys",
    )
    loops: int = setting(
        2,
        "Passes through a row or column before the scan leaves it.",
        ge=1,
        le=20,
        title="Passes through a row",
        group="Advanced",
    )
    page_loops: int = setting(
        3,
        "Passes through a page before the scan stops and waits; 0 never stops.",
        ge=0,
        le=100,
        title="Passes before it waits",
        group="Advanced",
    )
    wait_after_choice: bool = setting(
        False,
        "After each key, the light waits for a contraction to start it.",
        title="Wait after each key",
        group="Choosing keys",
    )
    auto_tune: bool = setting(
        False,
        "Adjust the step time and the pauses to the user's reactions and corrections.",
        title="Fit the speed to the client",
        group="Choosing keys",
    )
    fastest: float = setting(
        0.4,
        "The shortest step that auto-tuning or the Faster key may set.",
        unit="s",
        ge=0.1,
        le=30,
        title="Fastest time on a key",
        group="Choosing keys",
    )
    slowest: float = setting(
        5.0,
        "The longest step that auto-tuning or the Slower key may set.",
        unit="s",
        ge=0.1,
        le=30,
        title="Slowest time on a key",
        group="Choosing keys",
    )
    cues: bool = setting(
        False,
        "For someone who cannot see the screen. It needs the feature Speech.",
        title="Speak each key as it lights",
        group="Hearing the keys",
    )
    echo: Literal["off", "letters", "words", "both"] = setting(
        "off",
        "Speak what was just written, in the voice for cues.",
        title="Read back",
        group="Hearing the keys",
        labels={"off": "Nothing", "letters": "Letters", "words": "Words", "both": "Letters and words"},
    )
    spoken_suggestions: bool = setting(
        False,
        "Read out the suggestions after each letter or word.",
        title="Read out suggestions",
        group="Hearing the keys",
    )
    prediction: bool = setting(
        True, "Offer whole words, and the rest of a phrase.", title="Suggest words", group="Writing"
    )
    learning: bool = setting(
        True,
        "Remember what is typed and said, on this computer only, to offer it again.",
        title="Learn the client's words",
        group="Writing",
    )
    auto_capitals: bool = setting(
        False,
        "Add capitals to sentences and names, and the spaces around punctuation.",
        title="Automatic capitals and spaces",
        group="Writing",
    )
    keys_by_use: bool = setting(
        False,
        "Begin with the commands and signs that most people need first in their rows.",
        title="Commonest commands first",
        group="Writing",
    )
    likely_first: bool = setting(
        False,
        "In a row, the light visits the likeliest letters first. No key moves. Not with spoken cues.",
        title="Visit likely letters first",
        group="Writing",
    )
    romaji: bool = setting(
        False,
        "Type kana as romaji, for the system's input method to convert to kanji.",
        title="Type kana as romaji",
        group="Advanced",
    )
    phrases: list[Text] = setting(
        [],
        "Phrases to type or to say, beside the layout's own.",
        max_length=500,
        title="Extra phrases",
        group="Writing",
    )
    pointer_accuracy: int = setting(
        8, "The smallest target that the pointer can hit. Larger takes fewer selections.",
        unit="pixels", ge=1, le=200, title="Pointer's accuracy", group="Advanced")  # fmt: skip
    practice: bool = setting(
        False,
        "Type only into the keyboard's own pad; click and remember nothing.",
        title="Practice only",
        group="Advanced",
    )
    theme: Theme = setting(
        "dark",
        "The keyboard's colours.",
        title="Colours",
        group="Look",
        labels={"dark": "Light on dark", "light": "Dark on light"},
    )
    highlight: Highlight = setting(
        "theme",
        "The colour of the light. It is pale among dark keys, and deep among light ones.",
        title="Highlight",
        group="Look",
        labels={"theme": "To suit the colours", "pink": "Pink or purple", "plain": "White or black"},
    )
    type_size: float = setting(
        1.0,
        "Times the usual. Rows grow with it, as far as the screen allows. Long words need more width too.",
        ge=1,
        le=2,
        title="Type size",
        group="Look",
    )
    magnify: bool = setting(
        False,
        "For low vision: show what is lit again, very large, beside the keys. Not with clocks.",
        title="Magnify the lit key",
        group="Look",
    )
    size: float = setting(
        0.5,
        "The keyboard's width, as a share of the screen's. Docked, it sets the height and the type.",
        ge=0.2,
        le=1,
        title="Width",
        group="Look",
    )
    place: Place = setting(
        "bottom",
        "Where the keyboard sits. Docked, it is low and wide, and maximised windows leave room for it.",
        title="Place on the screen",
        group="Look",
        labels={"bottom-docked": "Docked at the bottom", "top-docked": "Docked at the top"},
    )
    monitor: int = setting(
        1, "The screen that shows the keyboard; 1 is the main one.", ge=1, le=16, title="Screen", group="Look"
    )
    opacity: float = setting(
        0.95,
        "1 hides what is behind the keyboard; less shows it.",
        ge=0.3,
        le=1,
        title="Solidity",
        group="Look",
    )
