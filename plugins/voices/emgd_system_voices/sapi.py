"""The process that speaks through SAPI. A voice is another maker's code, and must not take the engine down.

With no argument it is a helper that gives samples. With `aloud` it speaks the request on its standard input.
"""

import json
import locale
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any, NamedTuple

SAMPLE_RATE = 22050
_THAT_FORMAT = 22  # SAFT22kHz16BitMono
_NOT_XML = 16  # or text that begins with < would be taken for commands


class Request(NamedTuple):
    text: str
    rate: int
    """From -10 to 10."""
    volume: int
    voice: str
    language: str


class Sapi:
    def __init__(self) -> None:
        self._create = import_module("comtypes.client").CreateObject

    def names(self) -> list[tuple[str, str]]:
        """Each voice's name and language."""
        return [(_name(token), _language(token)) for token in _tokens(self._create("SAPI.SpVoice"))]

    def samples(self, request: Request) -> bytes:
        speaker, stream = self._speaker(request), self._create("SAPI.SpMemoryStream")
        stream.Format.Type = _THAT_FORMAT
        speaker.AudioOutputStream = stream
        speaker.Speak(request.text, _NOT_XML)
        return bytes(stream.GetData())

    def aloud(self, request: Request) -> None:
        self._speaker(request).Speak(request.text, _NOT_XML)

    def _speaker(self, request: Request) -> Any:
        speaker = self._create("SAPI.SpVoice")
        speaker.Rate, speaker.Volume = request.rate, request.volume
        if request.voice:
            speaker.Voice = next(token for token in _tokens(speaker) if _name(token) == request.voice)
        # The usual voice may be the person's own, so it stays if it speaks the language.
        elif request.language not in ("", _language(speaker.Voice)):
            speaking = [token for token in _tokens(speaker) if _language(token) == request.language]
            speaker.Voice = speaking[0]
        return speaker


def _tokens(speaker: Any) -> list[Any]:
    voices = speaker.GetVoices()
    return [voices.Item(index) for index in range(voices.Count)]


def _name(token: Any) -> str:
    with suppress(Exception):  # a voice need not have each attribute
        return str(token.GetAttribute("Name"))
    return str(token.GetDescription())


def _language(token: Any) -> str:
    """SAPI gives Windows' numbers for languages, such as 409;9."""
    with suppress(Exception):
        number = int(token.GetAttribute("Language").partition(";")[0], 16)
        return locale.windows_locale[number].partition("_")[0]
    return ""


def main() -> None:
    sapi = Sapi()
    if sys.argv[1:] == ["aloud"]:
        sapi.aloud(Request(*json.load(sys.stdin)))
    else:
        from emgd.models import serve

        serve(lambda request: sapi.samples(Request(*request)) if request else sapi.names())


if __name__ == "__main__":
    main()
