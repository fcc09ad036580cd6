"""Text as phonemes, through the espeak-ng program. Its library is under the GPL, so it is never loaded."""

import re
import textwrap
from collections.abc import Iterator

from emgd.audio import Program, espeak_program

LONGEST = 110
"""Characters of a piece. Nothing of a piece sounds until all of it is made."""

# A full stop after a title, an initial or a number, as in "Dr. Lee" and "am 3. Mai", ends no sentence.
_TITLES = "Mr Mrs Ms Dr Dra St Prof Sr Sra Mme Hr Fr"
_NO_END = "".join(rf"(?<!\b{title}\.)" for title in (*_TITLES.split(), r"[^\W\dI]", r"\d", r"\d\d"))
_SENTENCES = re.compile(rf"(?<=[.!?…]){_NO_END}\s+(?![.!?])|\n")
_CLAUSES = re.compile(r"(?<=[,;:])\s+")
_LAST_MARK = re.compile(r"([,;:.!?…])[\s\"'”’»)]*$")
# Control characters and [[ start commands in espeak-ng.
_COMMANDS = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]|\\[(?=\\W*\\[)")
_LANGUAGE_SWITCH = re.compile(r"\([\w-]+\)")
_PATIENCE_S = 5


def pieces(text: str) -> Iterator[str]:
    """Its sentences. A long one is cut after a comma, or else between words."""
    for sentence in _SENTENCES.split(text):
        piece = ""
        for clause in _CLAUSES.split(sentence.strip()):
            for part in textwrap.wrap(clause, LONGEST + 20, break_on_hyphens=False):
                if piece and len(piece) + len(part) > LONGEST:
                    yield piece
                    piece = ""
                piece = f"{piece} {part}".lstrip()
        if piece:
            yield piece


def phonemes(piece: str, voice: str) -> str:
    """With the punctuation, which the program drops and from which a model takes its tune."""
    said = []
    for clause in _CLAUSES.split(piece):
        command = (espeak_program() or "espeak-ng", "-q", "--ipa", "--stdin", "-b", "1", "-v", voice)
        printed = Program(command, _COMMANDS.sub(" ", clause) + "\n").printed(_PATIENCE_S)
        if sounds := " ".join(_LANGUAGE_SWITCH.sub("", printed).split()):
            mark = _LAST_MARK.search(clause)
            said.append(sounds + (mark[1].replace("…", ".") if mark else "."))
    return " ".join(said)
