"""Run a real desktop by simulated EMG alone, and count the presses of each act.

    python packaging/try_computer.py

Run it on Linux, in emgd's development environment, with Debian's firefox-esr and mousepad. It takes about five
minutes, in a network namespace that has only loopback. Screenshots are left in dist/. On a slow or busy
computer, set EMGD_TRIAL_STEP to a longer step than 1 s.
"""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
# An X server in the namespace takes the display :0, and would replace the real one's socket.
ISOLATED = 'ip link set lo up && mkdir -p /tmp/.X11-unix && mount -t tmpfs none /tmp/.X11-unix && exec "$@"'


def offline(*command: str) -> int:
    namespace = ["unshare", "--map-root-user", "--net", "--mount", "sh", "-c", ISOLATED, "sh"]
    return subprocess.call([*namespace, *command], cwd=ROOT)


if __name__ == "__main__":
    trial = ["-m", "pytest", "-q", "-s", "-o", "faulthandler_timeout=0", "tests/trials/real_computer.py"]
    sys.exit(offline(sys.executable, *trial, *sys.argv[1:]))
