"""The channel on Windows: a named pipe that only its owner can open, and only from this machine."""

import ctypes
import hashlib
import os
import time
from contextlib import suppress
from ctypes import wintypes
from importlib import import_module
from typing import IO, Any

from emgd.system.folders import run_folder

OWNER_ONLY = "D:P(A;;GA;;;OW)"
PIPE_ACCESS_DUPLEX, FILE_FLAG_FIRST_PIPE_INSTANCE = 0x3, 0x80000
PIPE_REJECT_REMOTE_CLIENTS, PIPE_UNLIMITED_INSTANCES = 0x8, 255
BUFFER_BYTES = 65536

# Untyped, because these exist only on Windows and are faked elsewhere.
_ctypes: Any = ctypes
_msvcrt: Any = import_module("msvcrt")
_kernel = _ctypes.WinDLL("kernel32", use_last_error=True)
_kernel.CreateNamedPipeW.restype = wintypes.HANDLE


class _Security(ctypes.Structure):
    _fields_ = (("length", wintypes.DWORD), ("descriptor", wintypes.LPVOID), ("inherit", wintypes.BOOL))


def _address() -> str:
    return r"\\.\pipe\emgd-" + hashlib.sha256(os.fsencode(run_folder())).hexdigest()[:24]


class Connection:
    """A pipe has no timeout: the server hangs up on a slow client, and a hung engine is ended."""

    def __init__(self, descriptor: int) -> None:
        self._handle = wintypes.HANDLE(_msvcrt.get_osfhandle(descriptor))
        self.stream: IO[bytes] = _Duplex(descriptor)  # type: ignore[assignment]

    def hang_up(self) -> None:
        _kernel.CancelIoEx(self._handle, None)

    def close(self) -> None:
        self._handle = wintypes.HANDLE()  # Windows may give its number to something else
        with suppress(OSError):
            self.stream.close()


class _Duplex:
    """Buffered reading and writing of one descriptor; `open(..., "r+b")` would try to seek."""

    def __init__(self, descriptor: int) -> None:
        self._reader = os.fdopen(descriptor, "rb")
        self._writer = os.fdopen(descriptor, "wb", closefd=False)
        self.readline, self.write, self.flush = self._reader.readline, self._writer.write, self._writer.flush

    def close(self) -> None:
        """It may be closed twice, as a socket's stream may."""
        try:
            self._writer.close()
        finally:
            self._reader.close()


def connect(timeout_s: float) -> Connection:
    deadline = time.monotonic() + timeout_s
    while True:
        try:
            return Connection(os.open(_address(), os.O_RDWR | getattr(os, "O_BINARY", 0)))
        except FileNotFoundError:
            raise
        except OSError:  # busy: the server has yet to make the next instance
            if time.monotonic() > deadline:
                raise
            time.sleep(0.01)


class Listener:
    def __init__(self) -> None:
        descriptor = wintypes.LPVOID()
        convert = _ctypes.WinDLL(
            "advapi32", use_last_error=True
        ).ConvertStringSecurityDescriptorToSecurityDescriptorW
        if not convert(OWNER_ONLY, 1, ctypes.byref(descriptor), None):
            raise _ctypes.WinError(_ctypes.get_last_error())
        self._security = _Security(ctypes.sizeof(_Security), descriptor, False)
        # Being first proves that no other user made a pipe of this name.
        self._waiting = self._instance(FILE_FLAG_FIRST_PIPE_INSTANCE)

    def _instance(self, flags: int = 0) -> int:
        handle: int = _kernel.CreateNamedPipeW(
            _address(),
            PIPE_ACCESS_DUPLEX | flags,
            PIPE_REJECT_REMOTE_CLIENTS,
            PIPE_UNLIMITED_INSTANCES,
            BUFFER_BYTES,
            BUFFER_BYTES,
            0,
            ctypes.byref(self._security),
        )
        if handle == wintypes.HANDLE(-1).value:
            raise _ctypes.WinError(_ctypes.get_last_error())
        return handle

    def accept(self, timeout_s: float) -> Connection:
        # If this fails, the client has come already or come and gone; reading tells which.
        _kernel.ConnectNamedPipe(wintypes.HANDLE(self._waiting), None)
        handle, self._waiting = self._waiting, self._instance()
        return Connection(_msvcrt.open_osfhandle(handle, os.O_RDWR))

    def close(self) -> None:
        _kernel.CancelIoEx(wintypes.HANDLE(self._waiting), None)
