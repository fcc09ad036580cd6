"""One thing in the room as Home Assistant describes it, and the service that carries out each wish."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator
from pydantic_core import PydanticUseDefault

from emgd import EmgdError
from emgd import translate as _

KINDS = ("light", "switch", "cover", "fan", "media_player", "climate", "scene")
"""Home Assistant's domains that emgd works. No scripts, which can run commands, and no locks."""
GONE, UNHEARD = "gone", ""
"""Two states of emgd's own: the hub no longer has it, and the hub cannot be asked."""
STEP = 20
"""Per cent of a light's brightness or a blind's travel."""

# The bits of `supported_features` that each wish needs. Any one of them will do.
_NEEDS = {
    "cover": {"turn_on": 1, "turn_off": 2, "open_a_little": 4, "close_a_little": 4, "stop": 8},
    "climate": {"warmer": 3, "cooler": 3, "turn_off": 128, "turn_on": 256},
    "media_player": {
        "play_pause": 1 | 16384, "louder": 4 | 1024, "quieter": 4 | 1024, "mute": 8, "previous": 16, "next": 32,
        "turn_on": 128, "turn_off": 256,
    },
}  # fmt: skip


class Service(NamedTuple):
    name: str
    data: Mapping[str, Any] = {}


class Entity(BaseModel):
    """Beside the first three, the fields are Home Assistant's attributes."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    id: str
    name: str
    state: str = UNHEARD
    supported_features: int = 0
    supported_color_modes: tuple[str, ...] = ()
    brightness: float | None = None
    current_position: float | None = None
    volume_level: float | None = None
    is_volume_muted: bool = False
    temperature: float | None = None
    target_temp_low: float | None = None
    target_temp_high: float | None = None
    target_temp_step: float | None = None
    min_temp: float = 7
    max_temp: float = 35

    @field_validator("*", mode="wrap")
    @classmethod
    def _or_default(cls, value: Any, read: Callable[[Any], Any]) -> Any:
        """Integrations leave odd values in attributes, and one must not cost the whole entity."""
        try:
            return read(value)
        except ValidationError:
            raise PydanticUseDefault from None

    @classmethod
    def of(cls, id: str, name: str, state: object, attributes: object) -> Self:
        known = attributes if isinstance(attributes, dict) else {}
        return cls.model_validate(known | {"id": id, "name": name, "state": state})

    @property
    def kind(self) -> str:
        return kind_of(self.id)

    @property
    def known(self) -> bool:
        return self.state not in (GONE, UNHEARD, "unavailable")

    @property
    def on(self) -> bool:
        return (
            self.known and self.kind != "scene" and self.state not in ("off", "closed", "standby", "unknown")
        )

    @property
    def moving(self) -> bool:
        return self.state in ("opening", "closing")

    @property
    def percent(self) -> int:
        """Of a light's brightness."""
        return round((255 if self.brightness is None else self.brightness) / 2.55) * self.on

    @property
    def vital(self) -> bool:
        """A socket may feed a ventilator or this computer, and someone who cannot move soon gets cold."""
        return self.kind in ("switch", "climate")

    def can(self, wish: str) -> bool:
        if self.kind in _NEEDS:
            return bool(self.supported_features & _NEEDS[self.kind].get(wish, 0))
        if wish in ("brighter", "dimmer"):
            return self.kind == "light" and bool(set(self.supported_color_modes) - {"onoff", "unknown"})
        return wish == "turn_on" or (wish == "turn_off" and self.kind != "scene")

    def opposite(self) -> str:
        """The wish that one press on it most likely means."""
        if self.moving and self.can("stop"):
            return "stop"
        return "turn_off" if self.on and self.state != "closing" else "turn_on"

    def service(self, wish: str) -> Service:
        """Wherever it can, it names the result and not a change, so that a repeat could do no harm."""
        if self.state == "unavailable":
            raise EmgdError(_("Home Assistant cannot reach it"), remedy=_("check its power"))
        if not self.can(wish):
            raise EmgdError(_("it cannot do that"))
        sign = -1 if wish in ("dimmer", "close_a_little", "cooler") else 1
        match wish:
            case "brighter" | "dimmer":
                return Service("turn_on", {"brightness_pct": _within(self.percent + sign * STEP, 5, 100)})
            case "open_a_little" | "close_a_little":
                position = _within(round(self.current_position or 0) + sign * STEP, 0, 100)
                return Service("set_cover_position", {"position": position})
            case "warmer" | "cooler":
                return Service("set_temperature", self._temperatures(sign))
            case "mute":
                return Service("volume_mute", {"is_volume_muted": not self.is_volume_muted})
            case "turn_on" | "turn_off" if self.kind != "cover":
                return Service(wish)
        return Service(_SERVICES[wish])

    def _temperatures(self, sign: int) -> dict[str, float]:
        fahrenheit = self.min_temp > 30
        step = sign * max(self.target_temp_step or 0, 1 if fahrenheit else 0.5)
        keys = ["temperature"] if self.temperature is not None else ["target_temp_low", "target_temp_high"]
        if any(getattr(self, key) is None for key in keys):
            raise EmgdError(_("it has no temperature just now"), remedy=_("switch it on first"))
        return {key: _within(getattr(self, key) + step, self.min_temp, self.max_temp) for key in keys}


_SERVICES = {
    "turn_on": "open_cover", "turn_off": "close_cover", "stop": "stop_cover", "play_pause": "media_play_pause",
    "louder": "volume_up", "quieter": "volume_down", "previous": "media_previous_track", "next": "media_next_track",
}  # fmt: skip


def kind_of(id: str) -> str:
    return id.partition(".")[0]


def spelt(id: str) -> str:
    """A name for what has only an id."""
    return id.partition(".")[2].removeprefix("mobile_app_").replace("_", " ").capitalize() or id


def _within(value: float, least: float, most: float) -> float:
    return min(max(value, least), most)
