"""The real liblsl multicasts, so it runs only in a child that has a network of its own, with nothing on it."""

import os
import shutil
import subprocess
import sys
from importlib.machinery import PathFinder
from types import SimpleNamespace

import pytest

from emgd import EmgdError
from emgd_lsl.device import Inlet
from tests.support.libraries import stream

ISOLATED = ["unshare", "--map-root-user", "--net"]
IP = shutil.which("ip", path=f"{os.defpath}:/usr/sbin:/sbin")
SCRIPT = """
import socket, subprocess, sys
from pathlib import Path
assert "lo" in (names := {name for _, name in socket.if_nameindex()})
assert not Path("/proc/net/route").read_text().splitlines()[1:], names
for words in ("link set lo up multicast on", "route add 224.0.0.0/4 dev lo"):
    subprocess.run([sys.argv[1], *words.split()], check=True)

import numpy as np, pylsl
from emgd import EmgdError, Signal
from emgd.testing import Host
from emgd_lsl.device import Inlet

about = pylsl.StreamInfo("Ann's arm", "EMG", 2, 500, "float32", "one")
about.set_channel_labels(["left", "right"])
about.set_channel_units(["mV", "mV"])
outlet = pylsl.StreamOutlet(about)
inlet = Host(Path()).make(Inlet, stream="Ann's arm")
assert inlet.open() == Signal(500, ("left", "right"), ("mV", "mV"))
sent, blocks = np.arange(1000.0).reshape(-1, 2), []
outlet.push_chunk(sent.tolist())
while sum(map(len, blocks)) < len(sent):
    blocks.append(inlet.read())
assert np.array_equal(np.concatenate(blocks), sent)
del outlet
try:
    while True:
        inlet.read()
except EmgdError as error:
    print(error)
inlet.close()
"""


def test_a_real_stream_is_read_and_its_end_is_a_fault(tmp_path):
    if not (IP and shutil.which("unshare") and PathFinder.find_spec("pylsl")):
        pytest.skip("needs pylsl, unshare and ip")
    if subprocess.run([*ISOLATED, "true"], capture_output=True).returncode:
        pytest.skip("needs a network namespace")
    command = [*ISOLATED, sys.executable, "-c", SCRIPT, IP]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert "it has stopped" in done.stdout, done.stderr


def offer(monkeypatch, *streams):
    monkeypatch.setitem(sys.modules, "pylsl", SimpleNamespace(resolve_streams=lambda _: streams, cf_string=3))


@pytest.mark.parametrize(
    ("streams", "words"),
    [
        ([stream(hostname="another")], "does not send it"),
        ([stream(), stream(source_id="b")], "'source_id' to one of 'a', 'b'"),
        ([stream(channel_format=3)], "text"),
        ([stream(nominal_srate=0)], "give 'rate'"),
        ([stream(channel_count=10**9)], "over 1024 channels"),
    ],
)
def test_a_doubtful_stream_is_refused(make, monkeypatch, streams, words):
    offer(monkeypatch, *streams)
    with pytest.raises(EmgdError, match=words):
        make(Inlet, stream="EMG").open()


def test_a_scan_gives_the_settings_that_choose_each_stream(monkeypatch):
    offer(monkeypatch, stream(), stream(hostname="another"), stream(channel_format=3))
    assert [found.settings for found in Inlet.scan()] == [
        {"stream": "EMG"},
        {"stream": "EMG", "host": "another"},
    ]
