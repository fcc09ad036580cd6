"""What each system calls its serial ports."""

import sys


def example_port() -> str:
    return {"win32": "COM3", "darwin": "/dev/cu.usbmodem1101"}.get(sys.platform, "/dev/ttyACM0")
