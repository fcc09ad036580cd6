"""The overlay's CPU and memory beside a bare Qt window's, under Xvfb: python -m tests.benchmarks.overlay"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from emgd import Client
from tests.support.daemon import Daemon, profile_text, write_profile
from tests.support.overlay import Eyes
from tests.support.sensor import PtySensor
from tests.support.witness import wait_until
from tests.support.x11 import xvfb

SECONDS = 15
BARE = "from PySide6.QtWidgets import *; a = QApplication(); w = QLabel('a'); w.show(); a.exec()"
BODY = """
[outputs.scanning]
method = "{method}"
practice = true
page_loops = 0
[modes.default]
"forearm.press" = "scanning.select"
"""


def measure(name, pid):
    def cpu_s():
        return sum(map(int, Path(f"/proc/{pid}/stat").read_text().split()[13:15])) / os.sysconf("SC_CLK_TCK")

    before = cpu_s()
    time.sleep(SECONDS)
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    share, size = (cpu_s() - before) / SECONDS, pages * os.sysconf("SC_PAGE_SIZE") / 1e6
    print(f"{name:12} {share:6.1%} of a core {size:5.0f} MB")


def main():
    with tempfile.TemporaryDirectory() as home, xvfb() as display, PtySensor(home) as sensor:
        os.environ |= display.env | {"EMGD_HOME": home}
        with subprocess.Popen([sys.executable, "-c", BARE]) as bare:
            time.sleep(3)
            measure("bare window", bare.pid)
            bare.kill()
        for method in ("auto", "clocks"):
            write_profile("mine", profile_text(sensor.port, BODY.format(method=method)))
            with Daemon("--profile", "mine") as daemon:
                daemon.wait_ready()
                with Eyes() as eyes:
                    wait_until(lambda: eyes.view["lit"], 60)
                    while eyes.view["page"]["name"] == "lesson":
                        Client().request("do", action="scanning.back")
                        time.sleep(1)
                pid = daemon.status()["outputs"]["scanning"]["window_pid"]
                measure(method, pid)
                if method == "clocks":
                    Client().request("pause")
                    measure("paused", pid)


if __name__ == "__main__":
    main()
