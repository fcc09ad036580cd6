"""What the wizard offers: the things that a client may want to do, each with the template that does it."""

from itertools import takewhile
from typing import Any, NamedTuple

from emgd.apps.editor.model import clients
from emgd.apps.editor.model.document import Document
from emgd.calibration.muscles import Muscle
from emgd.i18n import translate as _
from emgd.plugin.registry import Registry
from emgd.profile import bundle, store
from emgd.profile.tables import read_tables

THROUGH_CLOTH = {"preset": "ueno", "caution": 0.65}
"""A site's settings for a capacitive sensor, as in the template of that name."""


class Goal(NamedTuple):
    template: str
    title: str
    about: str
    needs: str


class Job(NamedTuple):
    """What a second muscle could do."""

    title: str
    action: str
    arguments: dict[str, Any] | None = None
    settings: dict[str, Any] | None = None
    """What the action's output must be set to."""


def goals() -> dict[str, list[Goal]]:
    """By heading. The templates that differ only in their muscle are one goal."""
    one = _("One muscle that the client can tense and relax, and any sensor or switch.")
    return {
        _("With one muscle"): [
            Goal(
                "talk",
                _("Talk"),
                _(
                    "A light moves over Yes, No, phrases and letters, and a contraction chooses. The computer "
                    "speaks the message. One key changes to typing and pointing. If in doubt, start here."
                ),
                one,
            ),
            Goal(
                "keyboard",
                _("Use the computer"),
                _("The same keyboard, but it begins by typing into programs, pointing and clicking."),
                one,
            ),
            Goal(
                "kana",
                _("Write in Japanese"),
                _("The columns of the kana table light in turn, and then the kana of the chosen column."),
                one,
            ),
            Goal(
                "forearm",
                _("Click the mouse"),
                _("Each contraction is a click, for a client who points by eye gaze or by head."),
                one,
            ),
            Goal(
                "switch-interface",
                _("Work other switch software"),
                _("A short contraction sends Space, and a long one Enter."),
                one,
            ),
        ],
        _("With several"): [
            Goal(
                "wheelchair",
                _("Drive a wheelchair"),
                _(
                    "Left, right and both together steer a chair, in a practice window at first. While it "
                    "stands, one muscle talks. Read the wheelchair's manual before you connect a real chair."
                ),
                _("Two muscles, usually the shoulders, and a sensor with two channels."),
            ),
            Goal(
                "armband",
                _("Type by gestures of one hand"),
                _("Each gesture stands for a group of letters, and the word is chosen from those that fit."),
                _("Five to eight movements of the wrist and hand, and a band of about eight channels."),
            ),
            Goal(
                "braille-switches",
                _("Type Braille with six muscles"),
                _("Each muscle is a dot. Those of a cell are tensed together."),
                _("Any six muscles, and a sensor with six channels."),
            ),
            Goal(
                "braille-fingers",
                _("Type Braille with six fingers"),
                _("The fingers tap each cell on any surface, as in finger Braille."),
                _("A sensor with a channel for each of six fingers."),
            ),
            Goal(
                "glove",
                _("Point, or assess a hand, with a glove"),
                _(
                    "Bending the fingers moves the pointer, and their angles are measured from visit to visit."
                ),
                _("A sensory glove with four muscle channels and three flex sensors."),
            ),
        ],
        _("For research"): [
            Goal(
                "two-arms",
                _("Type by gestures of both hands"),
                _("A whole keyboard from 13 movements of each hand, after Ando et al."),
                _("An array of 48 channels on each forearm."),
            ),
            Goal(
                "bends",
                _("Point with the glove off"),
                _(
                    "The fingers' bending is estimated from the forearm, after some minutes with the glove on."
                ),
                _("Four muscle channels, and a sensory glove to learn from."),
            ),
            Goal(
                "braille",
                _("Measure finger Braille's prosody"),
                _("The timing and stress of each stroke, after Fukuoka et al. It types nothing."),
                _("Two sensors on each forearm."),
            ),
        ],
    }


def jobs() -> list[Job]:
    """The most useful first."""
    return [
        Job(_("Stop the wheelchair"), "wheelchair.stop"),
        Job(_("Move the light, while the first muscle chooses"), "scanning.next", None, {"method": "step"}),
        Job(_("Undo the last letter or word"), "scanning.undo"),
        Job(_("Leave a row that was chosen by mistake"), "scanning.back"),
        Job(_("Click the right mouse button"), "mouse.click", {"button": "right"}),
        Job(_("Press Enter"), "keyboard.press", {"key": "enter"}),
        Job(_("Call for help"), "speech.alarm"),
    ]


def document_for(goal: Goal, client: str, registry: Registry) -> Document:
    """A new profile, not yet saved."""
    text = store.template_text(goal.template)
    if "interpreters" not in read_tables(text, store.templates()[goal.template]):
        # Its opening comment speaks of one muscle, and the client may have another.
        text = f"# {goal.title}.\n{text[text.index('version =') :]}"
    name = name_for(client, goal.template.replace("forearm", "click"))
    document = Document(store.path_for(name), text, registry)
    document.set((), {"name": name, "person": client or None})
    return document


def name_for(client: str, purpose: str) -> str:
    """A profile's name that is not taken."""
    return bundle.free_name(f"{clients.file_name(client)} {purpose}".strip())


def languages(registry: Registry) -> dict[str, str]:
    """The name of each language that has a keyboard, by its code, with English first."""
    offered = registry.offers("languages")
    codes = sorted(offered, key=lambda code: (code != "en", code))
    return {code: offered[code].name or code for code in codes if _layout(registry, code)}


def _layout(registry: Registry, language: str) -> str:
    """English and kana come with the keyboard, and the others with their language."""
    own = registry.offers("languages")[language].layouts
    return next(iter(own), {"en": "en", "ja": "kana"}.get(language, ""))


def language_of(document: Document) -> str:
    """Of its keyboard, or "" if it has none or a layout of its own."""
    layout = document.table("outputs", "scanning").get("layout")
    return next(
        (code for code in languages(document.registry) if _layout(document.registry, code) == layout), ""
    )


def set_language(document: Document, language: str) -> None:
    document.set(("outputs", "scanning"), {"layout": _layout(document.registry, language)})


def settings_for(muscle: Muscle | None) -> dict[str, Any]:
    """A site's. Speech makes brief bursts in the jaw."""
    is_jaw = muscle and muscle.part == "jaw"
    return {"muscle": muscle.name if muscle else None, "min_contraction_ms": 100 if is_jaw else None}


def has_example_sensor(document: Document) -> bool:
    """Its port is still a template's example."""
    tables = (read_tables(store.template_text(name), path) for name, path in store.templates().items())
    return any(each.get("devices") == document.table("devices") for each in tables)


def hint(text: str) -> str:
    """A profile's opening comment, which says what it does and where the electrodes go."""
    lines = takewhile(lambda line: line.startswith("#"), text.splitlines())
    return " ".join(line.lstrip("# ") for line in lines)
