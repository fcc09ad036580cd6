"""The barest loop that turns EMG into clicks, against which emgd's delay and cost are measured.

python -m tests.support.baseline PORT
"""

import sys

import numpy as np
from scipy.signal import butter, sosfilt

RATE, CHANNELS = 1000, 2
MIDDLE, THRESHOLD = 512, 20
SMOOTH = butter(2, 8, fs=RATE, output="sos")


def decisions(samples, burst):
    """The last sample of each burst on which the loop clicks."""
    above = sosfilt(SMOOTH, np.abs(samples - MIDDLE), axis=0)[burst - 1 :: burst] > THRESHOLD
    return (np.flatnonzero((above[1:] > above[:-1]).any(axis=1)) + 2) * burst - 1


def main(name):
    import serial

    sys.modules["mouseinfo"] = None  # it ends the process where there is no tkinter
    import pyautogui

    pyautogui.PAUSE, pyautogui.FAILSAFE = 0, False
    port = serial.Serial(name)
    pending, state, was = b"", np.zeros((1, 2, CHANNELS)), np.zeros(CHANNELS, bool)
    while True:
        lines, _, pending = (pending + port.read(1) + port.read(port.in_waiting)).rpartition(b"\n")
        if lines:
            samples = np.array(lines.replace(b",", b" ").split(), float).reshape(-1, CHANNELS)
            level, state = sosfilt(SMOOTH, np.abs(samples - MIDDLE), axis=0, zi=state)
            above = level[-1] > THRESHOLD
            if (above > was).any():
                pyautogui.click(button="right")  # emgd's are left, so the witness can tell them apart
            was = above


if __name__ == "__main__":
    main(sys.argv[1])
