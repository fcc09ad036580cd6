"""The keys that may be a button. No letter is among them, so that a mailed profile cannot follow typing."""

# From linux/input-event-codes.h.
LINUX = {
    "space": 57,
    "enter": 28,
    "escape": 1,
    "tab": 15,
    "pause": 119,
    "scroll_lock": 70,
    "up": 103,
    "down": 108,
    "left": 105,
    "right": 106,
    **{str(number): number + 1 for number in range(1, 5)},
    **{f"f{number}": code for number, code in enumerate([*range(59, 69), 87, 88, *range(183, 195)], 1)},
    "mouse_left": 0x110,
    "mouse_right": 0x111,
    "mouse_middle": 0x112,
    "mouse_back": 0x113,
    "mouse_forward": 0x114,
    **{f"joystick_{number + 1}": 0x120 + number for number in range(8)},
    **{"gamepad_a": 0x130, "gamepad_b": 0x131, "gamepad_x": 0x133, "gamepad_y": 0x134},
}

# Virtual-key codes, from WinUser.h.
WINDOWS = {
    **{"space": 0x20, "enter": 0x0D, "escape": 0x1B, "tab": 0x09, "pause": 0x13, "scroll_lock": 0x91},
    **{"left": 0x25, "up": 0x26, "right": 0x27, "down": 0x28},
    **{str(number): 0x30 + number for number in range(1, 5)},
    **{f"f{number}": 0x6F + number for number in range(1, 25)},
    **{"mouse_left": 1, "mouse_right": 2, "mouse_middle": 4, "mouse_back": 5, "mouse_forward": 6},
}
WINDOWS_JOYSTICK = {
    **{f"joystick_{number + 1}": number for number in range(8)},
    **{f"gamepad_{letter}": number for number, letter in enumerate("abxy")},
}
