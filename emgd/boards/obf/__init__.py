"""Open Board Format: one board in an .obf file, or a set of them in an .obz archive."""

from emgd.boards.obf.reader import DamagedMedia, Reading, read
from emgd.boards.obf.writer import write

__all__ = ["DamagedMedia", "Reading", "read", "write"]
