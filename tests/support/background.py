"""Programs and threads that run for as long as a `with` block."""

import shutil
import subprocess
import threading
from contextlib import contextmanager

import pytest


def need(program):
    if not shutil.which(program):
        pytest.skip(f"needs {program}")


@contextmanager
def running(command, **options):
    """Silent, unless `stdout` says otherwise. Without the program, the test is skipped."""
    need(command[0])
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, **quiet | options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def repeating(work, every_s=0.01):
    """Such as a board's idle signal, since opening a port discards what came before."""
    over = threading.Event()

    def repeat():
        while not over.wait(every_s):
            work()

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()
