from typing import Literal

import pytest
from pydantic import field_validator

from emgd import EmgdError, Settings, setting, validate


class Lamp(Settings):
    colour: Literal["red", "green"] = setting(help="Write red or green.")
    level: int | Literal["auto"] = 1
    at: tuple[int, int] = (0, 0)


class Room(Settings):
    name: str = ""
    lamps: dict[str, Lamp] = setting({})
    spares: list[Lamp] | None = None

    @field_validator("name")
    @classmethod
    def _one_word(cls, name):
        if len(name.split()) > 1:
            raise ValueError(f"'{name}' is several words; give one")
        return name


def test_a_sound_table_gives_its_model():
    assert validate(Room, {"lamps": {"a": {"colour": "red"}}}).lamps["a"] == Lamp(colour="red")


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ({"lamps": {"a": {"color": "red"}}}, "lamps.a.color: unknown key; did you mean 'colour'?"),
        ({"lamps": {"by\nthe bed": {}}}, 'lamps."by the bed".colour: missing; add it. Write red or green.'),
        ({"spares": [{"colour": "gren"}]}, "spares, item 1.colour: 'gren' is unknown; did you mean 'green'?"),
        ({"lamps": {"a": {"colour": "red", "at": [1]}}}, "lamps.a.at, item 2: missing; add it."),
        (
            {"lamps": {"a": {"colour": "red", "level": []}}},
            "lamps.a.level: [] will not do: input should be a valid integer",
        ),
        ({"name": "a\nb"}, "name: 'a b' is several words; give one"),
    ],
)
def test_a_fault_gets_one_line_with_its_source_and_place(table, said):
    for source, start in (("room.toml", "room.toml: "), ("", "")):
        with pytest.raises(EmgdError) as caught:
            validate(Room, table, source)
        assert str(caught.value) == start + said
