"""What a therapist can set."""

from typing import Literal, Self

from pydantic import field_validator, model_validator

from emgd import InvalidValue, Settings, setting
from emgd import translate as _
from emgd_wheelchair.motion import DIRECTIONS
from emgd_wheelchair.ports.address import is_wireless, vet

Corner = Literal["top right", "top left", "bottom right", "bottom left"]
MOTORS = ("left", "right", "left reversed", "right reversed")


class WheelchairSettings(Settings):
    protocol: Literal["simulator", "bridge", "sabertooth", "roboteq"] = setting(
        "simulator",
        "What emgd drives. A real one needs its port first.",
        title="Chair",
        labels={
            "simulator": "A simulated chair, for practice",
            "bridge": "emgd's Arduino on a chair's 9-pin port",
            "sabertooth": "A Sabertooth motor controller",
            "roboteq": "A Roboteq motor controller",
        },
    )
    port: str = setting(
        "", "A real chair's port: /dev/ttyUSB0, COM4, bluetooth://ADDRESS or ble://ADDRESS.", max_length=300
    )
    scheme: Literal["hold", "latched", "scan"] = setting(
        "hold",
        "When it scans, for one muscle, the directions light up in turn and the chair moves while the muscle is "
        "held.",
        title="Way of driving",
        group="Driving",
        labels={
            "hold": "It moves while the shoulders are raised",
            "latched": "One shrug starts it, and another stops it",
            "scan": "Scanning, with one muscle",
        },
    )
    steered_by: str = setting(
        "shoulders",
        "The name of the pair that steers, or of the muscle that scans.",
        min_length=1,
        title="Steered by",
        group="Advanced",
    )
    exclusive: bool = setting(
        False,
        "While the chair is armed, the muscles that steer it work no other output, so that steering never "
        "speaks or calls. They can still pause emgd.",
        title="Steering does nothing else",
        group="Driving",
    )
    speed: float = setting(
        0.25, "Top speed, as a share of a motor controller's full power. With the bridge, set it on the chair.",
        ge=0.05, le=1, title="Top speed", group="Driving")  # fmt: skip
    ramp: float = setting(
        1.0,
        "The time taken to reach top speed.",
        unit="s",
        ge=0.3,
        le=10,
        title="Time to top speed",
        group="Driving",
    )
    dwell: float = setting(
        0.5,
        "A contraction that lasts this long is a hold; a shorter one is a shrug.",
        unit="s",
        ge=0.2,
        le=2,
        title="Shortest hold",
        group="Driving",
    )
    spasm: float = setting(
        2.0,
        "A contraction this many times as strong as the calibrating one disarms.",
        ge=1.1,
        le=5,
        title="Strength of a spasm",
        group="Safety",
    )
    longest_hold: float = setting(
        20.0,
        "A muscle that stays tense for this long disarms.",
        unit="s",
        ge=3,
        le=120,
        title="Longest hold",
        group="Safety",
    )
    idle: float = setting(
        30.0,
        "Standing still for this long disarms.",
        unit="s",
        ge=5,
        le=600,
        title="Longest standstill",
        group="Safety",
    )
    scan_step: float = setting(
        1.5,
        "When it scans, how long each direction stays lit.",
        unit="s",
        ge=0.5,
        le=10,
        title="Time on each direction",
        group="Driving",
    )
    latch_timeout: float = setting(
        10.0,
        "When a shrug starts it, the chair stops this long after the last command.",
        unit="s",
        ge=1,
        le=60,
        title="Longest run after a shrug",
        group="Safety",
    )
    stop_switch: bool = setting(
        False,
        "The driver can reach a switch that stops the chair without emgd. Latched driving needs one.",
        title="There is a stop switch",
        group="Safety",
    )
    corner: Corner = setting(
        "top right",
        "Where the display sits on the main screen.",
        title="Place on the screen",
        group="Display and practice",
    )
    course: Literal["obstacles", "maze"] = setting(
        "obstacles", "The simulator's course.", title="Practice course", group="Display and practice"
    )
    seed: int = setting(
        1,
        "Another number places the simulator's obstacles differently.",
        ge=0,
        le=10**9,
        title="Course number",
        group="Display and practice",
    )
    pins: list[str] = setting(
        list(DIRECTIONS),
        "For the bridge: what pins 1 to 4 do. The wiring check finds out.",
        title="Bridge's pins",
        group="Advanced",
    )
    motors: list[str] = setting(
        ["left", "right"],
        "For a motor controller: the wheels of motors 1 and 2, such as left or right reversed. The wiring check "
        "finds out.",
        group="Advanced",
    )
    baud: int | None = setting(
        None,
        "The port's speed, if not the controller's usual.",
        ge=9600,
        le=1_000_000,
        title="Speed (baud)",
        group="Advanced",
    )
    address: int = setting(
        128,
        "The address set on a Sabertooth's switches.",
        ge=128,
        le=135,
        title="Sabertooth's address",
        group="Advanced",
    )

    @property
    def real(self) -> bool:
        return self.protocol != "simulator"

    @field_validator("port")
    @classmethod
    def _is_a_port(cls, port: str) -> str:
        return vet(port)

    @field_validator("pins")
    @classmethod
    def _each_direction_once(cls, pins: list[str]) -> list[str]:
        if sorted(pins) != sorted(DIRECTIONS):
            raise ValueError(_("name each of forward, reverse, left and right once"))
        return pins

    @field_validator("motors")
    @classmethod
    def _each_wheel_once(cls, motors: list[str]) -> list[str]:
        if sorted(motor.removesuffix(" reversed") for motor in motors) != ["left", "right"]:
            raise ValueError(_("name each wheel once, as one of: {motors}", motors=", ".join(MOTORS)))
        return motors

    @model_validator(mode="after")
    def _suits_a_real_chair(self) -> Self:
        if self.real and not self.port:
            cause = _("a {protocol} needs a `port`", protocol=self.protocol)
            raise InvalidValue(cause, remedy=_("give it first"))
        if self.real and self.scheme == "latched" and not self.stop_switch:
            cause = _("a latched chair goes on moving, so it needs a stop switch that works without emgd")
            remedy = _('fit one and set `stop_switch = true`, or use `scheme = "hold"`')
            raise InvalidValue(cause, remedy=remedy)
        if self.protocol == "sabertooth" and is_wireless(self.port):
            cause = _("a Sabertooth never answers, so late Bluetooth would go unnoticed")
            raise InvalidValue(cause, remedy=_("use a cable"))
        return self
