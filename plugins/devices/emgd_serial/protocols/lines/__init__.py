"""Text, as a sketch prints it: numbers among any labels, separators and units, on one line or several.

`line` takes a line apart, `learning` finds the lines that repeat, and `shape` reads samples by them.
There is no checksum, so damage that leaves a well-formed line within the converter's range cannot be seen.
"""

from emgd_serial.protocols.lines.decoder import Lines, NewShape

__all__ = ["Lines", "NewShape"]
