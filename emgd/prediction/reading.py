"""Reading a file of the user's own writing, to learn from."""

import re
import textwrap
import unicodedata
from pathlib import Path

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.prediction import japanese
from emgd.prediction.base import missing
from emgd.prediction.kana import TO_HIRAGANA
from emgd.prediction.model import Language
from emgd.system.text import read_text

LARGEST_FILE = 20_000_000
LONGEST_MESSAGE = 2000


def read_messages(path: Path) -> list[tuple[Language, str]]:
    """Each line that has words in it, with its language. Japanese comes as hiragana."""
    messages: list[tuple[Language, str]] = []
    remedy = missing("ja")
    for number, written in enumerate(read_text(path, LARGEST_FILE).splitlines(), 1):
        line = " ".join(unicodedata.normalize("NFKC", written).replace("’", "'").split())
        for part in textwrap.wrap(line, LONGEST_MESSAGE) if len(line) > LONGEST_MESSAGE else [line]:
            if re.search("[\u4e00-\u9fff]", part):
                if remedy:
                    raise EmgdError(
                        _("reading kanji needs the Japanese libraries"),
                        remedy=remedy,
                        place=path,
                        line=number,
                    )
                messages.append(("ja", japanese.reading(part)))
            elif re.search("[ぁ-ヴ]", part):
                messages.append(("ja", part.translate(TO_HIRAGANA)))
            elif re.search(r"[^\W\d_]", part):
                messages.append(("en", part))
    if not messages:
        raise EmgdError(
            _("there are no words in it"), remedy=_("give a text file of the user's own writing."), place=path
        )
    return messages
