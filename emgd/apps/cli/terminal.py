"""Others' words on the terminal."""

import re


def harmless(line: str) -> str:
    """A device or a mailed profile chooses its own names, and must not be able to command the terminal."""
    return re.sub("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]", "?", line)
