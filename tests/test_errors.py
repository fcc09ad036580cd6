import pytest

from emgd import EmgdError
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
