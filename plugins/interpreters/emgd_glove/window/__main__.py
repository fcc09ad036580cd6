"""Runs until the engine goes."""

from emgd.ui import run_window

if __name__ == "__main__":
    run_window("emgd_glove.window.floating:PostureWindow")
