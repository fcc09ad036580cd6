"""The message, and the privacy that all keyboards share."""

import pytest

from emgd import EmgdError, Person
from emgd.prediction import Suggestion
from emgd.writing import Language, Message, Predictor, Privacy, UnknownKey, find_language, parse_chord
from emgd_scanning.preferences import PreferenceFile, Preferences
from emgd_scanning.settings import ScanningSettings
from tests.support.gesture_typist import Typist, one_arm
from tests.support.scanning import Rig


class Listener(Predictor):
    def __init__(self):
        self.heard = set()

    def suggest(self, text, count):
        self.heard.add(text)
        return [Suggestion("", "tea ")]

    def draft(self, text):
        self.heard.add(text)

    finish = draft


def test_privacy_set_at_one_message_holds_at_another():
    listener = Listener()
    one, other = Message(privacy=Privacy()), Message(Language(), predictor=listener, privacy=Privacy())
    other.type("open")
    one.private = True
    other.type("secret")
    assert (other.shown, other.latest, other.suggestions(1)) == ("open\n••••••", "open", [])
    one.private = False
    assert other.suggestions(1) == [("", "tea ")]
    assert listener.heard == {"open", ""}


def test_privacy_that_cannot_be_saved_still_holds(tmp_path):
    (blocked := tmp_path / "file").touch()
    assert not Privacy(blocked).set(True) and Privacy(blocked).on


def test_the_keyboards_share_privacy_and_repeat_keeps_no_secret(tmp_path):
    rig, typist = Rig(tmp_path), Typist(tmp_path, one_arm(), map="one-arm")
    typist.menu("Keys", "Private")
    rig.choose("q")
    assert rig.view["text"] == "•"
    typist.menu("Keys", "Private")
    rig.choose("Edit", "Repeat")
    assert rig.field == "q" and not rig.view["private"]


def test_privacy_that_0_2_stored_is_taken_over_once(tmp_path):
    (folder := tmp_path / "data").mkdir()
    stored = Preferences(step=1, place="top", private=True)
    PreferenceFile(Person().folder("scanning"), "scanning", ScanningSettings()).save(stored)
    assert Rig(tmp_path).view["private"]
    Privacy().set(False)
    assert not Rig(tmp_path).view["private"]
    (folder / "private").touch()
    assert Typist(tmp_path, one_arm(), map="one-arm").board["flags"] == ["Private"]
    Privacy().set(False)
    assert Typist(tmp_path, one_arm(), map="one-arm").board["flags"] == []


@pytest.mark.parametrize("unreached", ["", '\npages.other.groups = ["<private>"]'])
def test_a_layout_with_no_private_key_gets_one_while_it_is_on(tmp_path, unreached):
    (tmp_path / "mine.toml").write_text(f'version = 1\npages.main.groups = ["a b", "c"]{unreached}')
    rig = Rig(tmp_path, layout="mine.toml")
    Privacy().set(True)
    rig.wait(1)
    assert (rig.labels()[0], rig.lit) == ("End private", 1)
    rig.choose("End private")
    assert not Privacy().on and rig.labels() == ["a", "b", "c"]


def test_an_english_layout_may_have_kana_marks(tmp_path):
    layout = 'version = 1\nlanguage = "en"\npages.main.groups = ["か <dakuten>"]'
    (tmp_path / "mine.toml").write_text(layout, encoding="utf-8")
    rig = Rig(tmp_path, layout="mine.toml")
    rig.choose("か", "Dakuten")
    assert rig.field == "が"


def test_a_language_that_is_not_installed():
    with pytest.raises(EmgdError, match="no language 'xx'"):
        find_language("xx")
    assert find_language("xx", required=False).code == "none"


def test_an_unknown_key_has_a_remedy():
    with pytest.raises(UnknownKey) as caught:
        parse_chord("ctrl+entr")
    assert caught.value.remedy == "did you mean 'enter'?"
