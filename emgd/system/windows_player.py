"""Plays a WAV file with Windows' own function, which holds only one sound for each process."""

import sys
from importlib import import_module

if __name__ == "__main__":
    winsound = import_module("winsound")
    winsound.PlaySound(sys.argv[1], winsound.SND_FILENAME | winsound.SND_NODEFAULT)
