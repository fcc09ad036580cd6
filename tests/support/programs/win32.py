"""A form of Windows' own controls. With `bare` it has none. A line on its input drops its list, or hangs it."""

import ctypes
import queue
import sys
import threading
import time
from ctypes import wintypes

SHOWN, CHILD, FRAMED, DISABLED = 0x10000000, 0x40000000, 0x00C80000, 0x08000000
PEEK_AND_REMOVE, IS_TICKED, ADD_ITEM, DROP_LIST = 1, 0xF0, 0x143, 0x14F
PARTS = [
    ("Static", "&Name", 0), ("Edit", "Ann", 0), ("Static", "Password", 0), ("Edit", "hunter2", 0x20),
    ("Edit", "read only", 0x800), ("Button", "Off", DISABLED), ("Button", "Tick", 3),
    ("Button", "&Save && close", 1), ("ComboBox", "", 3),
]  # fmt: skip

user = ctypes.WinDLL("user32")
form = user.CreateWindowExW(0, "#32770", "Form", SHOWN | FRAMED, 60, 60, 300, 400, None, None, None, None)
parts = {}
for row, (kind, text, style) in enumerate([] if "bare" in sys.argv else PARTS):
    place = (10, 10 + 30 * row, 200, 90 if kind == "ComboBox" else 24)
    parts[text] = user.CreateWindowExW(0, kind, text, SHOWN | CHILD | style, *place, form, None, None, None)
user.SetForegroundWindow(form)
if parts:
    user.SendMessageW(parts[""], ADD_ITEM, None, "One")
    user.SetFocus(parts["hunter2"])

orders, message = queue.SimpleQueue(), wintypes.MSG()
threading.Thread(target=lambda: orders.put(sys.stdin.readline().strip()), daemon=True).start()
while True:
    while user.PeekMessageW(ctypes.byref(message), None, 0, 0, PEEK_AND_REMOVE):
        user.DispatchMessageW(ctypes.byref(message))
    ticked = parts and user.SendMessageW(parts["Tick"], IS_TICKED, None, None)
    user.SetWindowTextW(form, "Ticked" if ticked else "Form")
    order = "" if orders.empty() else orders.get()
    if order == "drop":
        user.SendMessageW(parts[""], DROP_LIST, 1, None)
    time.sleep(60 if order == "hang" else 0.02)
