import ctypes
import importlib
import os
import socket
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from emgd import Client, EmgdError, NotRunning
from emgd.runtime.control import subscription, wire
from emgd.runtime.control.server import Server
from emgd.system.ipc import Connection
from tests.support.witness import wait_until


@pytest.fixture
def serve():
    servers = []
    yield lambda handle: servers.append(Server(handle))
    for server in servers:
        server.close()


def test_a_home_too_long_for_a_socket_s_path_works(tmp_path, monkeypatch, serve):
    monkeypatch.setenv("EMGD_HOME", str(tmp_path / ("é" * 100)))
    with pytest.raises(NotRunning):
        Client().request("status")
    serve(lambda request: {"asked": request.command})
    assert Client().request("status") == {"asked": "status"}
    with pytest.raises(EmgdError, match="bad request"):
        Client().request("reboot")


def test_an_engine_of_another_version_is_refused_and_hung_up_on(monkeypatch):
    ours, theirs = socket.socketpair()
    monkeypatch.setattr("emgd.client.connection.connect", lambda timeout_s: Connection(ours, timeout_s))
    with theirs:
        theirs.sendall(b'{"version": 2, "result": {}}\n')
        with pytest.raises(EmgdError, match="restart emgd"):
            Client().request("status")
    assert ours.fileno() == -1


def test_a_watcher_that_never_reads_is_cut_off(serve):
    deaf = subscription.Subscription(["levels"])
    serve(lambda request: deaf)
    with Client().watch("levels"):
        for _ in range(10 * subscription.MAX_WAITING):
            deaf.put("levels", "x" * 10_000)
        wait_until(lambda: deaf.closed)


def test_the_windows_pipe_is_its_owner_s_alone_and_carries_messages(monkeypatch):
    """Against a fake of the system calls, with a socket pair for the pipe."""
    ours, theirs = socket.socketpair()
    system = Mock()
    system.CreateNamedPipeW.side_effect = [ours.detach(), 9999]
    monkeypatch.setattr(ctypes, "WinDLL", lambda name, use_last_error: system, raising=False)
    crt = SimpleNamespace(
        get_osfhandle=lambda descriptor: descriptor, open_osfhandle=lambda handle, flags: handle
    )
    monkeypatch.setitem(sys.modules, "msvcrt", crt)
    pipe = importlib.reload(importlib.import_module("emgd.system.ipc.pipe"))

    server = pipe.Listener().accept(1)
    first, second = (call.args for call in system.CreateNamedPipeW.call_args_list)
    assert first[0].startswith(r"\\.\pipe\emgd-")
    assert (
        first[1] & pipe.FILE_FLAG_FIRST_PIPE_INSTANCE and not second[1] & pipe.FILE_FLAG_FIRST_PIPE_INSTANCE
    )
    assert first[2] & pipe.PIPE_REJECT_REMOTE_CLIENTS
    assert system.ConvertStringSecurityDescriptorToSecurityDescriptorW.call_args.args[0] == "D:P(A;;GA;;;OW)"

    client = pipe.Connection(os.dup(theirs.fileno()))
    theirs.close()
    wire.send(client.stream, {"command": "status"})
    assert wire.receive(server.stream) == {"command": "status"}
    server.close()
    assert wire.receive(client.stream) is None
    client.close()
