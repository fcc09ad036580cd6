"""A plugin's own command, fitting its interpreter."""

import numpy as np
import pytest

from emgd import EmgdError, Fitting, Interpreter
from emgd.profile import store
from emgd_gestures.interpreter import Gestures
from tests.support.daemon import write_profile
from tests.support.sensor import PtySensor

ARM = '[interpreters.{}]\nplugin = "gestures"\ndevice = {}\ngestures = ["fist", "open"]  # as agreed\n'


def profile(*arms, ports=("none", "none")):
    devices = "".join(
        f'[devices.{name}]\nplugin = "serial"\nport = "{port}"\nprotocol = "lines"\nrate = 1000\n'
        for name, port in zip("ab", ports, strict=True)
    )
    return write_profile("ward", f"version = 1\n{devices}" + "".join(ARM.format(*arm) for arm in arms))


def test_saving_keeps_comments_history_and_what_was_edited_meanwhile():
    path = profile(("arm", '"a"'))
    fitting = Fitting(Gestures, "ward")
    path.write_text(f"# edited\n{path.read_text()}")
    fitting.save(model=fitting.models / "first.gestures")
    assert (fitting.name, fitting.settings.model) == ("arm", "ward.models/first.gestures")
    assert "# edited" in path.read_text() and "# as agreed" in path.read_text()
    assert len(store.history(path)) == 1


def test_a_setting_that_would_break_the_profile_is_not_saved():
    before = (path := profile(("arm", '"a"'))).read_text()
    with pytest.raises(EmgdError, match="did you mean 'model'"):
        Fitting(Gestures, "ward").save(modle="x")
    assert path.read_text() == before


def test_it_says_which_table_to_name():
    class Other(Interpreter): ...

    profile(("left", '"a"'), ("right", '"b"'))
    assert Fitting(Gestures, "ward", "right").name == "right"
    for arguments, cause in [
        ((Gestures, "ward"), "several interpreters"),
        ((Gestures, "ward", "rihgt"), "did you mean 'right'"),
        ((Other, "ward"), "no other interpreter"),
    ]:
        with pytest.raises(EmgdError, match=cause):
            Fitting(*arguments)


def test_two_sensors_are_read_as_one_until_one_goes(tmp_path):
    with PtySensor(tmp_path, name="a") as first, PtySensor(tmp_path, name="b") as second:
        profile(("arm", '["a", "b"]'), ports=(first.port, second.port))
        with Fitting(Gestures, "ward").live() as live:
            assert live.signal.channels == ("a.1", "b.1")
            assert np.vstack([live.read() for _ in range(20)]).shape[1] == 2
            second.unplug()
            with pytest.raises(EmgdError, match="sensor 'b'"):
                while True:
                    live.read()
