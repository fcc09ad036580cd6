"""The catalogues that come with emgd. A text that they lack is shown in English, and is no fault."""

import gettext
import re
from string import Formatter

import pytest
from babel.messages.pofile import read_po

from emgd import i18n, language_in_use, plural, translate, use_language
from tests.support.scanning import Rig

FORMS = {"de": 2, "es": 3, "fr": 3, "ja": 1}


def kept(text):
    """What a translation must not change: placeholders with their formats, and commands."""
    fields = [(name, form) for _, name, form, _ in Formatter().parse(text) if name is not None]
    return sorted(fields), re.findall("`.*?`", text)


@pytest.mark.parametrize("code", FORMS)
def test_placeholders_and_plurals_are_kept_and_the_compiled_file_is_current(code):
    with (i18n.CATALOGUES / code / "LC_MESSAGES" / "emgd.po").open("rb") as file:
        catalogue = read_po(file)
    compiled = gettext.translation("emgd", i18n.CATALOGUES, [code])
    translated = [
        message for message in catalogue if message.id and not message.fuzzy and any(message.string)
    ]
    assert len(translated) > 150
    assert "language model" in catalogue.header_comment
    for message in translated:
        if message.pluralizable:
            assert len(message.string) == FORMS[code]
            assert all(kept(form) == kept(message.id[1]) for form in message.string)
            assert [compiled.ngettext(*message.id, n) for n in (1, 5)] == [
                message.string[0],
                message.string[-1],
            ]
        else:
            assert kept(message.string) == kept(message.id)
            assert compiled.gettext(message.id) == message.string


def test_none_is_singular_in_french_alone():
    said = {}
    for code in ("de", "fr"):
        use_language(code)
        said[code] = plural("{count} character was not typed.", "{count} characters were not typed.", 0)
    assert said == {"de": "0 Zeichen wurden nicht getippt.", "fr": "0 caractère n'a pas été tapé."}


def test_the_key_for_language_changes_labels_and_notices_and_goes_back_by_itself(tmp_path):
    rig = Rig(tmp_path)
    rig.choose("More", "Settings", "Language", "Deutsch")
    assert "So lassen" in rig.labels()
    assert (translate("Calling for help"), language_in_use()) == ("Ruft um Hilfe", "de")
    rig.wait(300)
    assert "Speak" in rig.labels()
    assert (translate("Calling for help"), language_in_use()) == ("Calling for help", "")
    rig.output.close()
