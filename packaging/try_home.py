"""Try the home output against a real Home Assistant, in a network namespace that has only loopback.

    python packaging/try_home.py PYTHON

Run it on Linux, in emgd's development environment. PYTHON is of another environment, with Python 3.14 and
what tests/trials/home-assistant.txt lists: about 1 GB. Screenshots are left in dist/.
"""

import os
import sys
from pathlib import Path

from try_computer import offline


def main(python: str, *options: str) -> int:
    trial = [sys.executable, "-m", "pytest", "-v", "-s", "tests/trials/real_home.py", *options]
    os.environ["HOME_ASSISTANT_PYTHON"] = str(Path(python).absolute())
    return offline(*trial)  # Home Assistant looks for devices on any network that it is given


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if sys.argv[1:] else __doc__)
