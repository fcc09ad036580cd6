"""What may keep a serial sensor from working, found without opening its port."""

import os
from contextlib import suppress
from pathlib import Path

from emgd import Finding
from emgd import translate as _
from emgd_serial.port import permission_remedy
from emgd_serial.usb import listed

_RULE_FOLDERS = ("etc/udev/rules.d", "run/udev/rules.d", "usr/lib/udev/rules.d", "lib/udev/rules.d")
# As brltty's udev rules spell the CH340 and the CP210x.
_BRLTTY_CHIPS = ("1a86/7523", "10c4/ea60")
_BAUDS = (115_200, 230_400, 460_800, 921_600, 2_000_000)


def check_port(name: str) -> Finding:
    ports = listed()
    if not (Path(name).exists() or any(port.is_at(name) for port in ports)):
        others = ", ".join(port.name for port in ports if port.identity)
        remedy = _("Plug the sensor in.")
        if others:
            remedy = _("Plug the sensor in, or set 'port' to one of {others}.", others=others)
        return Finding("serial port", "problem", _("{name} is not there", name=name), remedy)
    if Path(name).exists() and not Path(name).is_char_device():
        detail = _("{name} is not a port", name=name)
        return Finding("serial port", "problem", detail, _("Correct 'port' in the profile."))
    if Path(name).exists() and not os.access(name, os.R_OK | os.W_OK):
        remedy = permission_remedy(name)
        detail = _("you may not use {name}", name=name)
        return Finding("serial port", "problem", detail, remedy[0].upper() + remedy[1:])
    return Finding("serial port", "ok", _("{name} is there and you may use it", name=name))


def check_baud(baud: int, rate: float, sample_bytes: int) -> Finding:
    needed = rate * sample_bytes * 10  # a start and a stop bit go with each byte
    if needed <= baud:
        detail = _("{baud} baud carries {size:.0f} bytes for each sample", baud=baud, size=baud / 10 / rate)
        return Finding("baud rate", "ok", detail)
    enough = next((_("to {baud} ", baud=each) for each in _BAUDS if each >= needed), "")
    detail = _(
        "{baud} baud carries about {most:.0f} samples a second, not {rate:g}",
        baud=baud,
        most=baud / 10 / sample_bytes,
        rate=rate,
    )
    remedy = _(
        "Raise the baud rate {enough}in both the sketch and the profile, or lower the sample rate. "
        "Boards with native USB ignore the baud rate.",
        enough=enough,
    )
    return Finding("baud rate", "warning", detail, remedy)


def check_linux(name: str, root: Path = Path("/")) -> list[Finding]:
    """Services and drivers that get in the way. Other systems have none of these files."""
    running = {_text(file) for file in root.glob("proc/[0-9]*/comm")}
    tty = Path(name).resolve().name
    findings = [_brltty(root), _modem_manager(root, tty, running), _latency_timer(root, tty)]
    return [finding for finding in findings if finding]


def _brltty(root: Path) -> Finding | None:
    # Of two rule files with one name, the earlier folder's counts: that is how one is switched off.
    rules = {file.name: file for at in reversed(_RULE_FOLDERS) for file in (root / at).glob("*brltty*.rules")}
    for name, file in rules.items():
        lines = [line.lower() for line in _text(file).splitlines() if not line.lstrip().startswith("#")]
        if any(chip in line for line in lines for chip in _BRLTTY_CHIPS):
            detail = _("brltty may take sensors with a CH340 or CP210x chip for braille displays")
            remedy = _(
                "If the port vanishes when plugged in, copy {file} to /etc/udev/rules.d/{name} and delete "
                "its lines for 1a86/7523 and 10c4/ea60. Removing brltty would disable braille displays.",
                file=file,
                name=name,
            )
            return Finding("brltty", "warning", detail, remedy)
    return None


def _modem_manager(root: Path, tty: str, running: set[str]) -> Finding | None:
    number = _text(root / "sys/class/tty" / tty / "dev")
    if "ModemManager" not in running or not number:
        return None
    if "ID_MM_DEVICE_IGNORE=1" in _text(root / "run/udev/data" / f"c{number}"):
        return Finding("ModemManager", "ok", _("it leaves {tty} alone", tty=tty))
    detail = _("it may take {tty} for a modem and hold it for a while after it is plugged in", tty=tty)
    remedy = _(
        "Copy {udev_rule} to /etc/udev/rules.d, add the sensor's USB identity if it is not listed "
        "there, and plug the sensor in again.",
        udev_rule=_udev_rule(),
    )
    return Finding("ModemManager", "warning", detail, remedy)


def _udev_rule() -> Path:
    """Beside this module in a wheel, and under packaging/ in a checkout."""
    shipped = Path(__file__).with_name("70-emgd.rules")
    return shipped if shipped.exists() else shipped.parents[3] / "packaging" / "udev" / shipped.name


def _latency_timer(root: Path, tty: str) -> Finding | None:
    file = root / "sys/bus/usb-serial/devices" / tty / "latency_timer"
    if not (milliseconds := _text(file)).isdecimal() or len(milliseconds) > 3:
        return None
    detail = _("the FTDI chip holds samples for up to {delay} ms", delay=milliseconds)
    if int(milliseconds) <= 2:
        return Finding("latency timer", "ok", detail)
    remedy = _(
        "emgd asks for 1 ms when it opens the port. If this stays, run 'echo 1 | sudo tee {file}'.", file=file
    )
    return Finding("latency timer", "warning", detail, remedy)


def _text(file: Path) -> str:
    with suppress(OSError):
        return file.read_text(errors="replace").strip()
    return ""
