"""Each system's accessibility tree. Any call may wait on another program, so they run in a helper process."""

import sys

from emgd import EmgdError
from emgd_controls.trees.base import Tree

SYSTEM = sys.platform


def open_tree() -> Tree:
    """Raises `EmgdError`."""
    if SYSTEM == "win32":
        from emgd_controls.trees.win32 import Win32
        from emgd_controls.trees.windows import Automation

        try:
            return Automation()
        except EmgdError as error:
            return Win32(error)
    if SYSTEM == "darwin":
        from emgd_controls.trees.macos import Accessibility

        return Accessibility()
    from emgd_controls.trees.atspi.tree import Atspi

    return Atspi()
