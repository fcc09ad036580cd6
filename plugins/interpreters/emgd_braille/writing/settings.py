"""The output's table."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, field_validator, model_validator

from emgd import InvalidValue, Settings, setting
from emgd import translate as _
from emgd_braille.settings import FINGERS
from emgd_braille.writing.code import cell
from emgd_braille.writing.english import ENGLISH
from emgd_braille.writing.kana import KANA

CODES = {"kana": KANA, "english": ENGLISH}
DOTS = "123456"

Dots = Annotated[str, BeforeValidator(lambda written: "".join(str(written).replace("-", " ").split()))]


class BraillerSettings(Settings):
    code: Literal["kana", "english"] = setting(
        "english",
        "Japanese kana Braille, or English grade 1.",
        title="Braille",
        labels={"kana": "Japanese kana", "english": "English, grade 1"},
    )
    switches: tuple[str, ...] = setting(
        (),
        "The names of six muscles or switches, from the left ring finger to the right one. Empty if the strokes "
        "name the fingers.",
        max_length=FINGERS,
        group="Advanced",
    )
    order: Dots = setting(
        "321456",
        "The dot of each finger, from the left ring finger to the right one.",
        title="Dots of the fingers",
    )
    space: Dots = setting("", "The dots of the chord for a space, if not 2356.", group="Chords")
    backspace: Dots = setting(
        "", "The dots of the chord for backspace, if not 23 in kana or 123456 in English.", group="Chords"
    )
    enter: Dots = setting(
        "", "The dots of the chord for Enter, if not 236 in kana or 23456 in English.", group="Chords"
    )
    space_after_ms: float = setting(
        0,
        "A pause this long after a word types a space; 0 for never.",
        unit="ms",
        ge=0,
        le=60_000,
        title="Space after a pause of",
    )

    @property
    def commands(self) -> dict[str, str]:
        return {name: getattr(self, name) or dots for name, dots in CODES[self.code].commands.items()}

    @field_validator("switches")
    @classmethod
    def _six(cls, switches: tuple[str, ...]) -> tuple[str, ...]:
        if switches and len(set(switches)) != FINGERS:
            raise ValueError(_("name six different sites, or none"))
        return switches

    @field_validator("order")
    @classmethod
    def _each_dot_once(cls, order: str) -> str:
        if sorted(order) != list(DOTS):
            raise ValueError(_('give each of the dots 1 to 6 once, such as "321456"'))
        return order

    @field_validator("space", "backspace", "enter")
    @classmethod
    def _a_cell(cls, dots: str) -> str:
        if not set(dots) <= set(DOTS):
            raise ValueError(_('give dots from 1 to 6, such as "2356"'))
        return cell(dots)

    @model_validator(mode="after")
    def _spare(self) -> Self:
        code, commands = CODES[self.code], self.commands
        for name, dots in commands.items():
            if dots in code.indicators or code.signs.get((dots,), "").isalpha():
                cause = _("dots {dots} are needed for writing", dots=dots)
            elif list(commands.values()).count(dots) > 1:
                cause = _("two commands have dots {dots}", dots=dots)
            else:
                continue
            raise InvalidValue(cause, remedy=_("choose another chord for {name}", name=name))
        return self
