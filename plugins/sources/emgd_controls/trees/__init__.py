"""Each system's accessibility tree. Any call may wait on another program, so they run in a helper process."""

import sys

from emgd_controls.trees.base import Tree


def open_tree() -> Tree:
    """Raises `EmgdError`."""
    if sys.platform == "win32":
        from emgd_controls.trees.windows import Automation as System
    elif sys.platform == "darwin":
        from emgd_controls.trees.macos import Accessibility as System
    else:
        from emgd_controls.trees.atspi.tree import Atspi as System
    return System()
