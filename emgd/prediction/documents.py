"""Reading a file of the user's own writing, to learn from."""

import re
import textwrap
import unicodedata
from collections import Counter
from pathlib import Path

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.prediction.factory import ModelFactory, identify, installed
from emgd.system.text import read_text

LARGEST_FILE = 20_000_000
LONGEST_MESSAGE = 2000
SAMPLE = 500
LEAD = 0.11


def read_messages(path: Path) -> list[tuple[str, str]]:
    """Each line that has words in it, with its language's code, spelt as that language is typed."""
    languages, parts = installed(), []
    for number, written in enumerate(read_text(path, LARGEST_FILE).splitlines(), 1):
        line = " ".join(unicodedata.normalize("NFKC", written).replace("’", "'").split())
        for part in textwrap.wrap(line, LONGEST_MESSAGE) if len(line) > LONGEST_MESSAGE else [line]:
            if re.search(r"[^\W\d_]", part):
                parts.append((number, part))
    sample = Counter(identify(part, languages) for __, part in parts[:: len(parts) // SAMPLE + 1])
    # A short line fits several languages, so the file's main one keeps every line that another does not clearly win.
    lead = {language: LEAD * sample[language] / max(sample.total(), 1) for language in languages}
    messages: list[tuple[str, str]] = []
    for number, part in parts:
        language = max(lead, key=lambda each: each.likelihood(part) + lead[each], default=ModelFactory())
        try:
            messages.append((language.code, language.normalised(part)))
        except EmgdError as error:
            raise error.at(path, number) from None
    if not messages:
        cause = _("there are no words in it")
        raise EmgdError(cause, remedy=_("give a text file of the user's own writing."), place=path)
    return messages


def read_lines(module: str, name: str) -> list[str]:
    """The lines of a text file that a language ships beside its `module` (`__file__`), without # comments."""
    lines = Path(module).with_name(name).read_text("utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]
