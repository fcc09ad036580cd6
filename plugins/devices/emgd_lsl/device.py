"""One stream of Lab Streaming Layer. A profile gives liblsl no query and no configuration, only names to compare."""

import socket
from typing import Any

import numpy as np

import emgd
from emgd import Context, Device, EmgdError, Samples, Sensor, Signal, plural, setting
from emgd import translate as _

_RESOLVE_S = 1.0
_CONNECT_S = 3.0
_BUFFER_S = 5
_MOST_SAMPLES, _MOST_CHANNELS, _HIGHEST_RATE = 1024, 1024, 200_000


class InletSettings(emgd.Settings):
    stream: str = setting(help="The stream's name. A search for sensors finds it.", max_length=200)
    host: str = setting(
        "", "The name of the computer that sends it, if not this one.", max_length=200, title="Computer"
    )
    source_id: str = setting(
        "", "The stream's source, if several have one name.", max_length=200, title="Source", group="Advanced"
    )
    rate: float | None = setting(
        None,
        "Samples each second, if the stream does not say.",
        unit="Hz",
        ge=1,
        le=200_000,
        title="Sample rate",
        group="Advanced",
    )


class Inlet(Device):
    """A stream from another program, by Lab Streaming Layer."""

    title = "Lab Streaming Layer"
    Settings = InletSettings
    settings: InletSettings
    library = "pylsl"
    rate_setting = "rate"

    def __init__(self, settings: InletSettings, context: Context) -> None:
        super().__init__(settings, context)
        self._inlet: Any = None
        self._count = 0

    def open(self) -> Signal:
        lsl, settings = self.load_library(), self.settings
        found = self._choose(lsl.resolve_streams(_RESOLVE_S))
        if found.channel_format() == lsl.cf_string:
            raise self._trouble(_("it carries text, not samples"), remedy=_("choose another"))
        if not (rate := settings.rate or found.nominal_srate()):
            raise self._trouble(_("it states no rate"), remedy=_("give 'rate' in the profile"))
        self._count = found.channel_count()
        if self._count > _MOST_CHANNELS or rate > _HIGHEST_RATE:  # before any buffer is made
            raise self._trouble(
                _(
                    "it has over {most} channels or {highest_rate} Hz",
                    most=_MOST_CHANNELS,
                    highest_rate=_HIGHEST_RATE,
                ),
                remedy=_("choose another"),
            )
        try:
            # Left to recover by itself, liblsl would hide the break and then deliver a backlog.
            self._inlet = lsl.StreamInlet(found, max_buflen=_BUFFER_S, recover=False)
            description = self._inlet.info(_CONNECT_S)
            self._inlet.open_stream(_CONNECT_S)
        except RuntimeError:
            raise self._trouble(
                _("it does not answer"), remedy=_("check its program and the firewall")
            ) from None
        if settings.host:
            self.context.notify(
                _(
                    "{name}: the signal comes over the network from {host}, which can therefore act as the "
                    "muscle. If that is not your own computer, stop emgd and change 'host'.",
                    name=self.context.name,
                    host=settings.host,
                )
            )
        labels, units = (_described(description, key, self._count) for key in ("label", "unit"))
        if not all(labels) or len(set(labels)) < self._count:
            labels = tuple(str(number + 1) for number in range(self._count))
        return Signal(rate, labels, units)

    def read(self) -> Samples:
        try:
            first, __ = self._inlet.pull_sample(0.1)
            rows = [first, *self._inlet.pull_chunk(0.0, _MOST_SAMPLES)[0]] if first else []
        except RuntimeError:
            raise self._trouble(_("it has stopped"), remedy=_("start its program again")) from None
        return np.array(rows, float).reshape(len(rows), self._count)

    def close(self) -> None:
        if self._inlet:
            self._inlet.close_stream()
            self._inlet = None

    @classmethod
    def scan(cls) -> list[Sensor]:
        lsl, sensors = cls.load_library(), []
        for found in lsl.resolve_streams(2 * _RESOLVE_S):
            if found.channel_format() != lsl.cf_string:
                name, host = found.name(), found.hostname()
                label = plural(
                    "{name} on {host}, {count} channel at {rate:g} Hz",
                    "{name} on {host}, {count} channels at {rate:g} Hz",
                    found.channel_count(),
                    name=name,
                    host=host,
                    rate=found.nominal_srate(),
                )
                sensors.append(
                    Sensor(label, {"stream": name} | ({} if host == socket.gethostname() else {"host": host}))
                )
        return sensors

    def _choose(self, streams: list[Any]) -> Any:
        settings = self.settings
        host = settings.host or socket.gethostname()
        matches = [
            found
            for found in streams
            if (found.name(), found.hostname().lower()) == (settings.stream, host.lower())
            and settings.source_id in ("", found.source_id())
        ]
        if not matches:
            raise self._trouble(
                _("{host} does not send it", host=host),
                remedy=_("start its program, or press Search for more on the editor's Sensor page"),
            )
        if len(matches) > 1:
            sources = ", ".join(repr(found.source_id()) for found in matches)
            raise self._trouble(
                _("there are several"), remedy=_("set 'source_id' to one of {sources:.200}", sources=sources)
            )
        return matches[0]

    def _trouble(self, cause: str, remedy: str) -> EmgdError:
        return EmgdError(
            cause, remedy=f"{remedy}.", place=_("LSL stream '{name}'", name=self.settings.stream)
        )


def _described(description: Any, key: str, count: int) -> tuple[str, ...]:
    channel, words = description.desc().child("channels").child("channel"), []
    for __ in range(count):
        words.append(" ".join(channel.child_value(key).split())[:60])
        channel = channel.next_sibling()
    return tuple(words)
