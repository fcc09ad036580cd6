"""What comes from sensors, chairs, the compositor and emgd's own clients."""

import io
import os
import socket
import struct
from contextlib import closing, contextmanager
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal

from emgd import Signal
from emgd.runtime.control import requests, samples, wire
from emgd.system.desktop import wire as wayland
from emgd.testing import FakeClock
from emgd_button import linux
from emgd_desktop.wayland import layout, monitors
from emgd_myo.packets import Packets
from emgd_serial.device import PROTOCOLS
from emgd_wheelchair.chairs import base
from emgd_wheelchair.chairs.bridge import ANSWER, VERSION_1, Bridge, framed
from emgd_wheelchair.chairs.roboteq import Roboteq
from emgd_wheelchair.settings import WheelchairSettings
from tests.plugins.serial.test_frames import CHANNELS, ramp
from tests.support.boards import FRAMES, NAMES, encode
from tests.support.fuzz import CUTS, damaged, mistyped, or_one_line, pieces, spoilt_json

STREAMS = {name: b"".join(encode(name, ramp(name, 80))) for name in FRAMES} | {
    "lines": b"".join(b"left:%d,right:%d\r\n" % (n, 900 - n) for n in range(60)),
    "saggio": (np.arange(700) % 500).astype(">u2").tobytes(),
}


@pytest.mark.parametrize("protocol", PROTOCOLS)
@given(data=st.data(), cuts=CUTS)
def test_a_serial_stream_damaged_from_its_greeting_on(protocol, data, cuts):
    decoder = PROTOCOLS[protocol](wanted=CHANNELS.get(protocol))
    greeting, stream = decoder.greet(), STREAMS[protocol]
    name = data.draw(damaged(NAMES.get(protocol, b"")) | st.just(NAMES.get(protocol, b"")))
    spoilt = damaged(stream, 60) | mistyped(stream.decode("latin-1"), 60).map(str.encode)
    with or_one_line():
        decoder.feed(name)
        list(zip(range(12), greeting, strict=False))
        for piece in pieces(data.draw(spoilt), cuts):
            block = decoder.feed(piece)
            assert not len(block) or (block.shape[1] == len(decoder.channels) and not np.isinf(block).any())


@given(st.lists(st.tuples(st.integers(0, 3), st.binary(min_size=16, max_size=16) | st.binary(max_size=20))))
def test_myo_samples_keep_their_place_in_time(arrivals):
    packets, turn, count = Packets(), -1, 0
    for lost, data in arrivals:
        turn += 1 + lost * (turn >= 0)
        count += len(block := packets.decode(turn % 4, data))
        assert count == 2 * (turn + 1) and np.isnan(block[:-2]).all()
        assert_array_equal(block[-2:].ravel(), struct.unpack("16b", data) if len(data) == 16 else np.nan)


@given(st.text(st.characters(codec="utf-8", categories=["L"])), st.integers(1, 2**768), st.data())
def test_the_listing_of_input_devices(tmp_path, monkeypatch, name, keys, data):
    monkeypatch.setattr(linux, "ROOT", tmp_path)
    bits = 8 * struct.calcsize("L")
    listed = " ".join(f"{keys >> at & 2**bits - 1:x}" for at in reversed(range(0, keys.bit_length(), bits)))
    for node, content in (("event0", listed.encode()), ("event1", data.draw(damaged(listed.encode())))):
        (folder := tmp_path / "sys/class/input" / node / "device/capabilities").mkdir(
            parents=True, exist_ok=True
        )
        (folder / "key").write_bytes(content + b"\n")
        (folder.parent / "name").write_bytes(name.encode() + b"\n")
    assert next(iter(list(linux.inputs()))) == (tmp_path / "dev/input/event0", name, keys)


@given(
    st.lists(st.tuples(st.sampled_from([1, 2, 4]), st.sampled_from([30, 57]), st.integers(0, 2)), max_size=9)
)
def test_only_the_buttons_own_events_press_it(events):
    key, (reading, writing) = linux.LinuxKey("space", 57, ""), os.pipe2(os.O_NONBLOCK)
    key._open["node"] = reading
    with closing(key), os.fdopen(writing, "wb", buffering=0) as device:
        device.write(b"".join(struct.pack("llHHi", 0, 0, *event) for event in events))
        own = [value for kind, code, value in events if (kind, code) == (1, 57) and value < 2]
        assert [key.was_down(), key.was_down()] == [any(own), any(own[-1:])]


GREETINGS = {
    Bridge: [framed(ANSWER, 0, VERSION_1)],
    Roboteq: [b"FID=Roboteq v2\r", b"MMOD=0\r", b"MMOD=0\r", b"MXMD=0\r", b"RWD=250\r"],
}


def answer(kind, number, fault):
    if kind is Bridge:
        return framed(ANSWER, number, 2 * fault)
    return b"+\rRWD=250\rFF=%d\r" % (16 * fault)


def chair_that_says(monkeypatch, kind, greeting):
    waiting = list(greeting)
    port = SimpleNamespace(
        read=lambda: waiting.pop(0) if waiting else b"", write=len, discard=list, close=list
    )
    monkeypatch.setattr(base, "open_port", lambda *_: port)
    chair = kind(WheelchairSettings(), FakeClock())
    chair.open()
    return chair, waiting


@pytest.mark.parametrize("kind", GREETINGS)
@given(faults=st.lists(st.booleans(), min_size=1, max_size=6), cuts=CUTS, noise=st.binary(max_size=9))
def test_a_chairs_faults_are_heard_through_any_cuts_and_noise(monkeypatch, kind, faults, cuts, noise):
    chair, waiting = chair_that_says(monkeypatch, kind, GREETINGS[kind])
    for number, fault in enumerate(faults, 1):
        chair.stop()
        waiting += pieces(noise + b"\r" + answer(kind, number, fault), cuts)
        troubles = [chair.poll() for _ in range(len(waiting) + 1)]
        assert bool(troubles[-1]) == fault


@pytest.mark.parametrize("kind", GREETINGS)
@given(data=st.data())
def test_a_damaged_answer_never_confirms_a_chair(monkeypatch, kind, data):
    greeting = [data.draw(st.just(line) | st.just(line) | damaged(line)) for line in GREETINGS[kind]]
    with or_one_line():
        chair, waiting = chair_that_says(monkeypatch, kind, greeting)
        chair.stop()
        waiting[:] = [heard := data.draw(damaged(answer(kind, 1, False)))]
        chair.poll()
        needed = [answer(kind, 1, False)] if kind is Bridge else [b"+", b"RWD=250", b"FF="]
        assert chair.poll() or all(part in heard for part in needed)


def event(sender, opcode, body):
    return struct.pack("=II", sender, (8 + len(body)) << 16 | opcode) + body


def offer(name, interface):
    text = interface.encode() + b"\0"
    return event(
        2, 0, struct.pack("=II", name, len(text)) + text + bytes(-len(text) % 4) + struct.pack("=I", 1)
    )


@contextmanager
def compositor(monkeypatch, said):
    """A socket pair, on which each piece arrives by itself."""
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    with ours, theirs, monkeypatch.context() as patch:
        for piece in filter(None, said):
            ours.send(piece)
        ours.shutdown(socket.SHUT_WR)
        end = SimpleNamespace(
            **{name: getattr(theirs, name) for name in ("settimeout", "sendall", "recvmsg")}
        )
        end.connect, end.close = len, theirs.close
        patch.setattr(wayland.socket, "socket", lambda _: end)
        yield


DONE = struct.pack("=I", 0)
OFFERS = offer(1, "zxdg_output_manager_v1") + offer(2, "wl_output") + event(3, 0, DONE)
MONITOR = (
    event(5, 1, struct.pack("=Iiii", 1, 2560, 1440, 60_000))
    + event(6, 0, struct.pack("=ii", 10, 20))
    + event(6, 1, struct.pack("=ii", 1280, 720))
    + event(7, 0, DONE)
)


@given(st.dictionaries(st.integers(0, 2**32 - 1), st.text(max_size=30), max_size=5), CUTS)
def test_wayland_events_in_any_pieces(monkeypatch, offered, cuts):
    said = b"".join(offer(*each) for each in offered.items()) + event(3, 0, DONE)
    with compositor(monkeypatch, pieces(said, cuts)):
        assert wayland.Wire().globals == offered


@given(st.tuples(damaged(OFFERS), st.just(MONITOR)) | st.tuples(st.just(OFFERS), damaged(MONITOR)))
@example((bytes(8), MONITOR))
@example((event(2, 0, b""), MONITOR))
@example((OFFERS, MONITOR.replace(struct.pack("=i", 720), struct.pack("=i", -1))))
def test_damaged_wayland_events(monkeypatch, said):
    with compositor(monkeypatch, [OFFERS, MONITOR]):
        assert monitors.whole_desktop() == monitors.Area(10, 20, 1280, 720, 2)
    with compositor(monkeypatch, said), or_one_line():
        area = monitors.whole_desktop()
        assert min(area.width, area.height, area.scale) > 0


KEYMAP = b"""xkb_keymap {
    xkb_keycodes { <A> = 38; <S> = 50; };
    xkb_types { type "TWO_LEVEL" { modifiers = Shift; map[Shift] = 2; }; };
    xkb_compat { interpret Shift_L { action = SetMods(modifiers = Shift); }; };
    xkb_symbols { key <A> { type = "TWO_LEVEL", [ %b ] }; key <S> { type = "TWO_LEVEL", [ Shift_L ] }; };
};"""


@pytest.mark.skipif(not layout.library(), reason="needs libxkbcommon")
@given(st.lists(st.characters(categories=["Lu", "Ll", "Lo"]), min_size=2, max_size=2, unique=True), st.data())
def test_a_keyboard_layout(characters, data):
    keymap = KEYMAP % ", ".join(f"U{ord(character):04X}" for character in characters).encode()
    [strokes] = layout.read(keymap, False)
    assert [strokes[character] for character in characters] == [[30], [42, 30]]
    for strokes in layout.read(keymap[: data.draw(st.integers(0, len(keymap)))], False):
        assert strokes[characters[0]] == [30]


REQUESTS = [
    {"command": "use", "profile": "a"},
    {"command": "do", "action": "keyboard.press", "arguments": {"key": "a"}},
    {"command": "tell", "to": "scanning", "message": {"a": 1}, "heartbeat": True},
    {"command": "watch", "topics": ["levels"], "device": {"plugin": "serial", "settings": {}}},
]


@given(st.sampled_from(REQUESTS).flatmap(lambda request: spoilt_json({"version": 1, **request})))
def test_a_damaged_request_costs_only_itself(line):
    stream = io.BytesIO(line.replace(b"\n", b" ") + b'\n{"version": 1, "command": "stop"}\n')
    with or_one_line():
        assert isinstance(requests.parse(wire.receive(stream)), requests.Request)
    assert requests.parse(wire.receive(stream)).command == "stop"


@given(
    st.lists(st.text(), min_size=1, max_size=3, unique=True),
    st.floats(1, 1e5),
    st.sampled_from([None, (0.0, 1023.0)]),
    st.data(),
)
def test_shared_samples_arrive_exactly(names, rate, limits, data):
    signal = Signal(rate, tuple(names), tuple(names), limits)
    block = data.draw(arrays(float, (data.draw(st.integers(0, 4)), len(names))))
    wire.send(stream := io.BytesIO(), samples.encode(signal, block))
    found = samples.decode(wire.receive(io.BytesIO(stream.getvalue())))
    assert found[0] == signal and found[1].shape == block.shape and found[1].tobytes() == block.tobytes()
