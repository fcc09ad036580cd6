"""Each system's mixer."""

import re
import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any, Literal

from emgd_speech.mixer.base import Control, Mixer, Port

ANSWER_S = 2.0


def open_mixer() -> Mixer:
    if mixer := {"win32": Windows, "darwin": MacOS}.get(sys.platform):
        return mixer()
    with suppress(Exception):  # no sound server, or no libpulse
        return Pulse()
    return Alsa()


class Pulse(Mixer):
    """PulseAudio, and PipeWire, which answers for it."""

    def __init__(self) -> None:
        import pulsectl

        self._volume = pulsectl.PulseVolumeInfo
        self._server = pulsectl.Pulse("emgd", connect=False)
        try:
            self._server.connect()  # given a timeout, it always waits that long
        except BaseException:
            self.close()
            raise

    def ports(self) -> list[Port]:
        usual, found = self._server.server_info().default_sink_name, []
        for sink in self._server.sink_list():
            form = sink.proplist.get("device.form_factor", "")
            for port in sink.port_list or [None]:
                name = port.name if port else ""
                kind = _kind(name, form, sink.name, sink.description)
                active = not sink.port_active or sink.port_active.name == name
                # A laptop's speaker is called unavailable while headphones are in, but can still be chosen.
                if not port or port.available != "no" or kind == "speaker":
                    found.append(Port(sink.name, name, kind, active, sink.name == usual))
        return found

    def get(self, output: str, control: Control) -> Any:
        if control == "usual":
            return self._server.server_info().default_sink_name
        sink = self._server.get_sink_by_name(output)
        port = sink.port_active.name if sink.port_active else ""
        return {"port": port, "muted": bool(sink.mute), "volume": list(sink.volume.values)}[control]

    def set(self, output: str, control: Control, value: Any) -> None:
        sink = self._server.get_sink_by_name(output)
        if control == "usual":
            self._server.sink_default_set(value)
        elif control == "port":
            self._server.port_set(sink, value)
        elif control == "muted":
            self._server.mute(sink, value)
        else:
            self._server.volume_set(sink, self._volume(value))

    def close(self) -> None:
        self._server.close()


def _kind(*names: str) -> Literal["speaker", "other", "headphones"]:
    """By the first of these that tells."""
    for name in map(str.lower, names):
        if re.search("headphone|headset|earphone|earbud|hands-?free|handset", name):
            return "headphones"
        if "speaker" in name:
            return "speaker"
    return "other"


class Alsa(Mixer):
    def get(self, output: str, control: Control) -> Any:
        state = _run("amixer", "-M", "sget", "Master")
        return (
            "[off]" in state if control == "muted" else [int(n) / 100 for n in re.findall(r"(\d+)%", state)]
        )

    def set(self, output: str, control: Control, value: Any) -> None:
        if control == "muted":
            _run("amixer", "sset", "Master", "mute" if value else "unmute")
        else:
            _run("amixer", "-M", "sset", "Master", ",".join(f"{share:.0%}" for share in value))


class MacOS(Mixer):
    def get(self, output: str, control: Control) -> Any:
        answer = _run("osascript", "-e", f"output {control} of (get volume settings)").strip()
        return answer == "true" if control == "muted" else [int(answer) / 100]

    def set(self, output: str, control: Control, value: Any) -> None:
        word = str(bool(value)).lower() if control == "muted" else round(100 * value[0])
        _run("osascript", "-e", f"set volume output {control} {word}")


def _run(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, timeout=ANSWER_S, check=True).stdout


class Windows(Mixer):
    """A player here has only the default device. So that is the one output, and the devices are its ports."""

    _FORM_FACTOR = "{1DA5D803-D492-4EDD-8C23-E0C0FFEE7F0E} 0"
    _RENDER, _ACTIVE = 0, 1

    def __init__(self) -> None:
        self._com = import_module("comtypes")
        self._com.CoInitialize()
        self._audio = import_module("pycaw.utils").AudioUtilities

    def ports(self) -> list[Port]:
        forms, active = {1: "speaker", 3: "headphones", 5: "headset", 6: "handset"}, self.get("", "port")
        return [
            Port("", each.id, _kind(forms.get(each.properties.get(self._FORM_FACTOR), "")), each.id == active)
            for each in self._audio.GetAllDevices(self._RENDER, self._ACTIVE)
        ]

    def get(self, output: str, control: Control) -> Any:
        device = self._audio.GetSpeakers()
        if control == "port":
            return device.id
        level = device.EndpointVolume
        return bool(level.GetMute()) if control == "muted" else [level.GetMasterVolumeLevelScalar()]

    def set(self, output: str, control: Control, value: Any) -> None:
        if control == "port":
            roles = import_module("pycaw.constants").ERole
            self._audio.SetDefaultDevice(value, [roles.eConsole, roles.eMultimedia])
        elif control == "muted":
            self._audio.GetSpeakers().EndpointVolume.SetMute(value, None)
        else:
            self._audio.GetSpeakers().EndpointVolume.SetMasterVolumeLevelScalar(value[0], None)

    def close(self) -> None:
        self._com.CoUninitialize()
