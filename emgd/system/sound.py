"""What each system plays and records sound with, and what it calls its outputs."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from emgd.system.installation import is_folder, module_command
from emgd.system.processes import without_console

PORTAUDIO, WINDOWS = "portaudio", "Windows"

# These play WAV from a pipe as it comes. Best first: where PipeWire only shares the screen, pw-play is silent.
# Not "-", which some versions of pw-play take for raw samples.
_FROM_PIPE = {"paplay": ("--latency-msec=100",), "aplay": (), "pw-play": ()}
# Only a card. ALSA's other names can write files and run commands, which a mailed profile must not.
_CARD = re.compile(r"sysdefault:CARD=\w+")
_PROGRAM_FILES = ("PROGRAMFILES", "PROGRAMFILES(X86)")
_LISTING_S = 5.0


def installed_players(brief: bool) -> list[str]:
    """The preferred one first. Windows' quick one holds a single sound, so only brief ones may use it."""
    if sys.platform == "win32":
        return ["winsound" if brief else WINDOWS]
    known = ["afplay"] if sys.platform == "darwin" else ["pw-play", "paplay", "aplay"]
    return [name for name in known if shutil.which(name)]


def file_command(player: str, file: Path) -> tuple[str, ...]:
    """For one of `installed_players` that is a program."""
    program = module_command("emgd.system.windows_player") if player == WINDOWS else [player]
    return (*program, str(file))


def voices_start_quickly() -> bool:
    """Whether the system's voices are sooner and surer by themselves than through a player."""
    return sys.platform != "win32" and pipe_players() in ([], [PORTAUDIO])


def espeak_program() -> str | None:
    """Its installer for Windows leaves the PATH alone, and a login item on macOS has Homebrew's on none."""
    places = [Path(sys.prefix).with_name("espeak-ng")] if is_folder() else []
    places += [Path(os.environ[name], "eSpeak NG") for name in _PROGRAM_FILES if name in os.environ]
    places += [Path("/opt/homebrew/bin"), Path("/usr/local/bin")]
    return shutil.which("espeak-ng") or shutil.which("espeak-ng", path=os.pathsep.join(map(str, places)))


def pipe_players(output: str = "") -> list[str]:
    """Those that play from a pipe, on this output or else the usual one."""
    if _has_portaudio():
        return [PORTAUDIO]
    # pw-play cannot be aimed: given an output that is gone, it would quietly use another.
    able = ["aplay" if _CARD.fullmatch(output) else "paplay"] if output else _FROM_PIPE
    return [name for name in able if name in installed_players(False)]


def play_command(player: str, output: str = "", file: str = "/dev/stdin") -> tuple[str, ...]:
    """For one of `pipe_players`."""
    if player == PORTAUDIO:
        return _portaudio("play", output, "" if file == "/dev/stdin" else file)
    return (player, *_FROM_PIPE[player], *([f"--device={output}"] if output else []), file)


def record_commands(rate: int) -> list[tuple[str, ...]]:
    """The preferred one first. Each prints the usual microphone's raw 16-bit samples, in one channel."""
    if _has_portaudio():
        return [_portaudio("record", str(rate))]
    commands = [
        ("parec", "--raw", "--format=s16le", "--channels=1", f"--rate={rate}", "--latency-msec=50"),
        ("arecord", "-q", "-t", "raw", "-f", "S16_LE", "-c", "1", "-r", str(rate)),
    ]
    return [command for command in commands if shutil.which(command[0])]


def outputs() -> dict[str, str]:
    """This computer's loudspeakers and headphones: each one's description, by its name. It may take seconds."""
    if _has_portaudio():
        return {name: name for name in _printed(*_portaudio("outputs")).splitlines()}
    if sinks := re.findall(
        r"^\tName: (.+)\n\tDescription: (.+)", _printed("pactl", "list", "sinks"), re.MULTILINE
    ):
        return dict(sinks)
    return dict(re.findall(rf"^({_CARD.pattern})\n\s+(.+)", _printed("aplay", "-L"), re.MULTILINE))


def _has_portaudio() -> bool:
    return sys.platform in ("win32", "darwin") and bool(find_spec("sounddevice"))


def _portaudio(*arguments: str) -> tuple[str, ...]:
    return tuple(module_command("emgd.system.portaudio", *arguments))


def _printed(*command: str) -> str:
    with suppress(OSError, subprocess.SubprocessError):
        return subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_LISTING_S,
            env=os.environ | {"LC_ALL": "C.UTF-8", "LANGUAGE": "C"},
            creationflags=without_console(),
        ).stdout.decode(errors="replace")
    return ""
