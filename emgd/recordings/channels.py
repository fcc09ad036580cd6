"""Which of a file's channels are signal, going by their names, units and rates."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Signal

_MUSCLE = re.compile(r"\b(s?emg|exg)\b|筋電")
_ANATOMY = re.compile(
    r"\b(muscles?|myo|myoware|biceps?|triceps?|flexor|extensor|deltoid|trapezius|masseter)\b"
)
_PLAIN = re.compile(r"\b(s?emg|exg|eeg|ecg|ch|chan|channel|adc|analog|raw|value|signal|voltage)\b|^a \d|筋電")
_COUNTER = re.compile(
    r"\b(counter|cnt|n?seq|seqn|sequence|packet|package|frames?|idx|row|unnamed)\b|番号"
    r"|^(sample|data|line)? ?(index|id|no|nr|num|number|count)$|^(n|i|k)$"
)
_NEVER = re.compile(
    r"\b(digitals?|dio|gpio|status|state|markers?|mark|trig|triggers?|events?|annotations?|labels?|class"
    r"|gesture|stim|stimulus|restimulus|repetition|rep|trial|subject|session|sync|buttons?|btn|flags?|checksum|crc"
    r"|v?batt?(ery)?|vcc|vdd"
    r"|rssi|impedance|not used|unused|reserved|comments?|notes?|date|time|timestamps?|threshold)\b"
    r"|^(other|sti|led)( \d+)?$"
)
_MOTION = re.compile(
    r"\b(acc|accel|accelerometer|acceleration|gyro?|gyroscope|mag|magnetometer|imu|quat|quaternion|orientation"
    r"|roll|pitch|yaw|xyz)[xyzw]?\b|^[agm] ?[xyz]$"
)
# These count as signal only in a file that has nothing likelier. `Temp L` may be a temporalis.
_UNLIKELY = re.compile(
    r"\b(mouse|clicks?|cursor|pointer|gaze|joystick|axis|force|torque|load ?cell|dynamometer"
    r"|pressure|temperature|humidity"
    r"|latitude|longitude|altitude|heart ?rate|bpm|spo 2|servo|pwm|motor|target|cue|prediction|pose|locked|id)\b"
    r"|^([xyz]( \d+)?|[fmcrt] ?[xyz]|(pos|position|rot|euler|q) ?[wxyz]"
    r"|temp( c)?|hr|activity|output|mode|phase)$"
)
# After `EMG`, these words name something else that the sensor sends.
_BESIDE_A_MUSCLE = re.compile(r"\b(status|switch|sync|v?batt?(ery)?|rssi|impedance|counter)\b")
_OTHER_UNITS = re.compile(
    r"m?g|m/s.*|(°|deg|degrees?|rad)(/s|/sec)?|dps|[uμ]t|kgf?|lbs?|n|nm|°c|bpm|bool(ean)?"
    r"|[cm]m(/s.*)?|n[.·]?mm?|on|mmhg|k?pa|m?l/s"
)


@dataclass(frozen=True)
class Channel:
    index: int
    """Its place in the file."""
    name: str
    unit: str = ""
    rate: float | None = None


def words(name: str) -> str:
    """`emgRaw_2` as `emg raw 2`."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", parted.casefold()))


def is_counter(name: str) -> bool:
    return bool(_COUNTER.search(words(name))) and not _MUSCLE.search(words(name))


def is_muscle(name: str) -> bool:
    return bool(_MUSCLE.search(words(name)))


def names_a_muscle(name: str) -> bool:
    """More loosely than `is_muscle`, which outweighs any other word in the name."""
    return is_muscle(name) or bool(_ANATOMY.search(words(name)))


def is_named_as_signal(name: str) -> bool:
    return bool(_PLAIN.search(words(name)))


def may_be_signal(name: str) -> bool:
    # A Delsys sensor is `Trigno IM sensor 1: EMG 1` or `EMG sensor 1: ACC X`: the last part tells.
    own = name.rpartition(": ")[2]
    if is_muscle(own):
        after = _MUSCLE.split(words(own))[-1]
        if _BESIDE_A_MUSCLE.search(after) or re.search(r"\b(acc|accel|gyro?|mag)[xyz]?\b.*[xyz]$", after):
            return False
        return not re.search(
            r"\b(status|state|markers?|flags?|labels?|time|timestamp|threshold)$", words(own)
        )
    return not (_NEVER.search(words(own)) or is_counter(own) or _MOTION.search(words(own)))


def _is_unlikely(name: str) -> bool:
    own = name.rpartition(": ")[2]
    return bool(_UNLIKELY.search(words(own))) and not names_a_muscle(own)


def choose(channels: Sequence[Channel]) -> list[Channel]:
    """The signal channels. They share one rate: that of the EMG, or else the fastest."""
    found = [channel for channel in channels if may_be_signal(channel.name)]
    found = [channel for channel in found if not _OTHER_UNITS.fullmatch(channel.unit.casefold())] or found
    found = [channel for channel in found if not _is_unlikely(channel.name)] or found
    if not found:
        names = ", ".join(repr(channel.name[:30]) for channel in channels[:5]) or _("nothing else")
        cause = _("it has no signal, only clocks, counters, status or motion ({names})", names=names)
        raise EmgdError(cause, remedy=_("export the EMG too."))
    leading = [channel for channel in found if is_muscle(channel.name)] or found
    rate = max(channel.rate or 0 for channel in leading)
    return [
        channel
        for channel in found
        if not channel.rate or abs(channel.rate - rate) <= 1e-4 * rate or not rate
    ]


def signal_of(channels: Sequence[Channel], rate: float) -> Signal:
    """Each channel gets a name of its own, so that a profile can choose it."""
    names = [
        " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", channel.name).split()) or str(number)
        for number, channel in enumerate(channels, 1)
    ]
    uses = Counter(names)
    return Signal(
        float(rate),
        tuple(name if uses[name] == 1 else f"{name} ({number})" for number, name in enumerate(names, 1)),
        tuple("".join(filter(str.isprintable, channel.unit)) for channel in channels),
    )


def others(channels: Sequence[Channel], chosen: Sequence[Channel]) -> tuple[str, ...]:
    kept = {channel.index for channel in chosen}
    return tuple(dict.fromkeys(each.name for each in channels if each.name and each.index not in kept))
