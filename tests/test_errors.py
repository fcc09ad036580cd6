import copy
import pickle

import pytest

from emgd import EmgdError, Finding, nearest, suggest
from emgd.errors import describe
from emgd.recordings import open_recording


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\x85", "\u2028"])
def test_a_message_is_one_line_whatever_it_quotes(ending):
    name = f"left{ending}arm  2"
    assert str(EmgdError(f"{name}: gone")) == describe(OSError(2, "gone", name)) == "left arm  2: gone"


def test_a_file_with_a_line_break_in_its_name_is_named_once(tmp_path):
    with pytest.raises(EmgdError, match="no such file") as caught:
        open_recording(tmp_path / "left\narm.csv")
    assert str(caught.value).count("left arm.csv") == 1


class Unplugged(EmgdError):
    """A third party's, from before errors had parts. It uses their names for its own ends."""

    def __init__(self, message, line=None):
        self.line = line
        super().__init__(message)
        self.cause = OSError(5, "gone")

    @property
    def place(self):
        return None


def parts(error):
    return error.place, error.line, error.cause, error.remedy


def test_an_error_keeps_its_parts_apart_and_prints_as_one_line(tmp_path):
    error = EmgdError("a; b", remedy="mend\nit", place=tmp_path, line=3)
    assert parts(error) == (str(tmp_path), 3, "a; b", "mend it")
    assert str(error) == error.args[0] == f"{tmp_path}, line 3: a; b; mend it"
    assert parts(EmgdError("a; b")) == ("", None, "a; b", "")


def test_a_wider_place_goes_in_front():
    error = EmgdError("flat", remedy="check it").at("site 'arm'").at("ann.toml", 7)
    assert str(error) == "ann.toml, line 7: site 'arm': flat; check it"
    assert (error.cause, error.remedy) == ("flat", "check it")


@pytest.mark.parametrize("arguments", [(), ("one",), ("one", 2), (OSError(5, "gone"),)])
def test_positional_arguments_behave_as_any_exceptions(arguments):
    error = EmgdError(*arguments)
    assert error.args == arguments and str(error) == str(Exception(*arguments))


@pytest.mark.parametrize("clone", [copy.copy, lambda error: pickle.loads(pickle.dumps(error))])
def test_an_error_crosses_to_another_process_whole(clone):
    for error in (EmgdError("flat", remedy="check it", line=2, place="a").at("b"), EmgdError("one", 2)):
        again = clone(error)
        assert (parts(again), again.args, str(again)) == (parts(error), error.args, str(error))
    again = clone(Unplugged("no sensor", line="A0"))
    assert (type(again), str(again), again.line) == (Unplugged, "no sensor", "A0")


def test_a_subclass_may_use_the_names_of_the_parts_for_its_own_ends():
    error = Unplugged("no sensor; plug it in", line="A0")
    assert str(error) == "no sensor; plug it in"
    assert Finding.of("port", "problem", error) == Finding("port", "problem", "no sensor; plug it in")
    assert str(error.at("ann.toml")) == "ann.toml: no sensor; plug it in"
    assert error.line == "A0" and error.cause.errno == 5


def test_a_finding_takes_an_errors_remedy_whatever_its_cause_holds():
    error = EmgdError("'a; b' is flat", remedy="check it; then calibrate", place="ann.toml", line=4)
    assert Finding.of("signal", "warning", error) == Finding(
        "signal", "warning", "ann.toml, line 4: 'a; b' is flat", "Check it; then calibrate"
    )
    assert Finding.of("port", "problem", OSError(2, "gone", "COM7")).detail == "COM7: gone"


def test_only_a_near_word_is_suggested():
    known = ["keyboard", "mouse"]
    assert nearest("KEYBORD", iter(known)) == "keyboard" and nearest("lamp", known) is None
    assert suggest("mose", known, "add it") == "did you mean 'mouse'?"
    assert suggest("lamp", known, "add it") == "add it"
    assert suggest("lamp", iter(known)) == "choose from keyboard, mouse"
