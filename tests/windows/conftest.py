"""These run only on Windows, or under Wine: packaging/try_windows.py runs them there."""

import sys

collect_ignore_glob = [] if sys.platform == "win32" else ["test_*.py"]
