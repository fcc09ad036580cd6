import pytest

from emgd import EmgdError, InvalidValue, parse_channels, validate
from emgd.training import GestureSettings


@pytest.mark.parametrize("text", ["1-3,9", " 1 – 3, 9,", "1:3 9", "1 2 3 9"])
def test_a_list_reads_as_people_write_it(text):
    assert parse_channels(text) == [1, 2, 3, 9]


def test_names_may_stand_among_numbers():
    assert parse_channels("left arm, 2 - 3,EMG-1", names=True) == ["left arm", 2, 3, "EMG-1"]


@pytest.mark.parametrize("text", ["0", "3-1", "1-", "left", "1-9999", "1-3, 2"])
def test_a_wrong_list_is_refused_with_a_remedy(text):
    with pytest.raises(InvalidValue) as caught:
        parse_channels(text)
    assert caught.value.remedy


def test_the_remedy_survives_validation():
    with pytest.raises(EmgdError) as caught:
        validate(GestureSettings, {"channels": "1, 1"})
    assert (caught.value.place, caught.value.remedy) == ("channels", "remove one")
