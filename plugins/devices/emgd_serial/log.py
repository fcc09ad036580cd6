"""A saved log of a sketch that prints several lines for each sample. One with a line each is a plain table."""

from pathlib import Path

from emgd import EmgdError
from emgd import translate as _
from emgd.recordings import Reader, Track
from emgd_serial.protocols.lines import Lines

MAX_BYTES = 50_000_000
_FEWEST_SAMPLES = 10
_LONGEST_LINE = 60
"""A table's header may repeat a few labelled lines too, but those are long."""


class SketchLog(Reader):
    """The log of a sketch that prints several labelled lines for each sample."""

    def recognises(self, start: bytes) -> bool:
        lines = start.splitlines()
        labelled = sum(b":" in line or b"=" in line for line in lines if len(line) < _LONGEST_LINE)
        if 3 * labelled < len(lines) or not lines:
            return False
        decoder = Lines()
        samples = decoder.feed(b"\n" + start)
        named = not any(name.isdigit() for name in decoder.channels)
        return decoder.line_count > 1 and named and len(samples) >= max(_FEWEST_SAMPLES, len(lines) / 40)

    def read(self, path: Path) -> list[Track]:
        if path.stat().st_size > MAX_BYTES:
            cause = _("larger than the limit of {limit:,} bytes", limit=MAX_BYTES)
            raise EmgdError(cause, remedy=_("split the file."))
        decoder, data = Lines(), path.read_bytes().removeprefix(b"\xef\xbb\xbf")
        lines = data.splitlines()
        # Many editors leave out the last newline, so that line stays unless it is shorter than its like.
        alike = [len(line) for line in lines[-200:-1] if line[:3] == lines[-1][:3]]
        if not data.endswith((b"\n", b"\r")) and len(lines[-1]) < min(alike, default=0):
            lines.pop()
        samples = decoder.feed(b"\n".join([b"", *lines, b""]))
        return [Track(name, samples[:, at]) for at, name in enumerate(decoder.channels)]
