"""Reading a file of the user's own writing, to learn from."""

import re
import textwrap
import unicodedata
from pathlib import Path

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.prediction.factory import identify, installed
from emgd.system.text import read_text

LARGEST_FILE = 20_000_000
LONGEST_MESSAGE = 2000


def read_messages(path: Path) -> list[tuple[str, str]]:
    """Each line that has words in it, with its language's code, spelt as that language is typed."""
    messages: list[tuple[str, str]] = []
    languages = installed()
    for number, written in enumerate(read_text(path, LARGEST_FILE).splitlines(), 1):
        line = " ".join(unicodedata.normalize("NFKC", written).replace("’", "'").split())
        for part in textwrap.wrap(line, LONGEST_MESSAGE) if len(line) > LONGEST_MESSAGE else [line]:
            if re.search(r"[^\W\d_]", part):
                language = identify(part, languages)
                try:
                    messages.append((language.code, language.normalised(part)))
                except EmgdError as error:
                    raise error.at(path, number) from None
    if not messages:
        cause = _("there are no words in it")
        raise EmgdError(cause, remedy=_("give a text file of the user's own writing."), place=path)
    return messages
