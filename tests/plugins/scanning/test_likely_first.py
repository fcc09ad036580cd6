"""The light visits a row's likeliest letters first, and no key moves."""

import pytest

from tests.support.scanning import install_model


def visited(rig, label):
    """The keys of the row that has `label`, as the light comes to them."""
    rows = [[cell["label"] for cell in cells] for cells in rig.view["page"]["groups"]]
    row = next(row for row in rows if label in row)
    rig.pick(rows.index(row))
    seen = []
    while rig.lit != "back":
        seen += [] if rig.lit is None else [row[rig.lit]]
        rig.wait(0.25)
    rig.do("back")
    return list(dict.fromkeys(seen)), row


@pytest.fixture
def english(tmp_path):
    install_model("en", tmp_path)


def test_u_comes_first_after_q_and_the_commands_keep_their_order(english, make):
    rig = make(prediction=True, likely_first=True)
    before = rig.labels("text")
    rig.choose("q")
    seen, row = visited(rig, "u")
    assert seen[0] == "u" and sorted(seen) == sorted(row) and row[0] == "i"
    assert rig.labels("text") == before != []
    seen, row = visited(rig, "Help!")
    assert seen == [label for label in row if label]


@pytest.mark.parametrize(
    ("settings", "keys"),
    [({}, []), ({"likely_first": True, "cues": True}, []), ({"likely_first": True}, ["More", "Private"])],
)
def test_the_order_is_fixed_in_a_stored_profile_with_cues_and_in_private(english, make, settings, keys):
    rig = make(prediction=True, **settings)
    rig.choose(*keys, "q")
    seen, row = visited(rig, "u")
    assert seen == row
