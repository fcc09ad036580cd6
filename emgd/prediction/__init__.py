"""Word prediction for keyboards: offline, from a base model and from what this user has written.

`LivePredictor` is for an output, `load` for a command, and `History` holds the learned text, which all
of emgd's keyboards share. The languages are plugins, which may make their models of `WordModel` or `Ngrams`.
"""

from emgd.prediction.backoff import from_frequencies
from emgd.prediction.base import missing
from emgd.prediction.documents import read_lines, read_messages
from emgd.prediction.history import History
from emgd.prediction.live import LivePredictor, load
from emgd.prediction.model import Arrays, Guess, Guesser, Language, Model, Spelling, Suggestion
from emgd.prediction.ngrams import Ngrams
from emgd.prediction.words import WordModel

__all__ = [
    "Arrays",
    "Guess",
    "Guesser",
    "History",
    "Language",
    "LivePredictor",
    "Model",
    "Ngrams",
    "Spelling",
    "Suggestion",
    "WordModel",
    "from_frequencies",
    "load",
    "missing",
    "read_lines",
    "read_messages",
]
