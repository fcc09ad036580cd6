"""Linux's input devices, as named pipes in a made-up /dev."""

import ctypes
import fcntl
import os
import struct
import sys
from contextlib import contextmanager
from types import SimpleNamespace

from emgd_button import linux

SPACE, A = 57, 30


@contextmanager
def input_devices(tmp_path, monkeypatch):
    """`plug(name)` adds one, and gives a function that sends (code, value) from it."""
    ends, masks = [], []

    def plug(name, bus="pci0/usb1"):
        event = f"event{len(ends)}"
        home = tmp_path / "sys/devices" / bus / f"input/input{len(ends)}" / event
        for folder in (home / "device/capabilities", tmp_path / "sys/class/input", tmp_path / "dev/input"):
            folder.mkdir(parents=True, exist_ok=True)
        (home / "device/name").write_text(f"{name}\n")
        (home / "device/capabilities/key").write_text(f"10000 0 0 0 {1 << SPACE | 1 << A:x}\n")
        (tmp_path / "sys/class/input" / event).symlink_to(home)
        os.mkfifo(tmp_path / "dev/input" / event)
        ends.append(end := os.open(tmp_path / "dev/input" / event, os.O_RDWR))
        return lambda code, value: os.write(end, struct.pack("llHHi", 0, 0, 1, code, value))

    def ioctl(_, request, argument):
        kind, size, address = struct.unpack("IIQ", argument)
        masks.append((request, kind, int.from_bytes(ctypes.string_at(address, size), sys.byteorder)))

    monkeypatch.setattr(linux, "ROOT", tmp_path)
    monkeypatch.setattr(fcntl, "ioctl", ioctl)
    try:
        yield SimpleNamespace(plug=plug, masks=masks, ends=ends)
    finally:
        for end in ends:
            os.close(end)
