"""Errors, and text from outside emgd, on the terminal."""

import re
import sys

from emgd.errors import describe
from emgd.system.launching import show_without_console


def harmless(line: str) -> str:
    """A device or a mailed profile chooses its own names, and must not be able to command the terminal."""
    return re.sub("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]", "?", line)


def print_error(error: Exception) -> int:
    """It gives the exit status."""
    print(f"emgd: {harmless(describe(error))}", file=sys.stderr, flush=True)
    show_without_console(harmless(describe(error)))
    return 1
