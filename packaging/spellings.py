"""Makes a language's `spellings.txt`: which words have a capital, since word lists fold that away.

python packaging/spellings.py en /usr/share/dict/american-english
python packaging/spellings.py es|fr XLM_FOLDER
python packaging/spellings.py de XLM_FOLDER BERT_FOLDER

The folders hold FacebookAI/xlm-roberta-base and google-bert/bert-base-german-cased, whose vocabularies tell
which of two spellings is the commoner. Each list is a part of those vocabularies, or of
SCOWL's, and so keeps their licence.
"""

import json
import sys
import textwrap
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

import numpy as np
from wordfreq import top_n_list

from emgd_english.neural.weights import read_tensors
from emgd_german.spelling import is_adjective, is_verb, sharpened

PLUGINS = {"de": "german", "en": "english", "es": "spanish", "fr": "french"}
WORDS = 50_000
NAME_MARGIN = 3.0
"""How much likelier, as a logarithm, a Spanish or French word must be with a capital to be taken for a name."""
# They stand first in a sentence so often that the vocabularies have them with a capital.
SMALL = ["asimismo", "bonjour", "bueno", "gracias", "hola", "merci", "salut", "sinon", "voilà"]
SMALL_GERMAN = """ach achso allerdings also außerdem bitte danke egal gib guck hallo hey hör ja komm
    lass leider mach na naja nee nein nimm oh ok okay sag schau sorry tja tschüss wieso
    wow ah aha hm hmm hi guten herzlichen vielen hoffentlich abends andernfalls anfangen anfangs
    angucken außen bekomme blöd braun dar drüber drunter eh euer falls geb geh glaub gratis groß halt halte irgendwas
    kennst kriegen kriegt lebe lese müde nett niemanden nochmal notfalls red runter sage seid soviel super süß
    teils tu wach warte wen woher wohnen worin arbeite""".split()  # noqa: SIM905
Score = Callable[[str], float]


def scorer(pieces: dict[str, float]) -> Score:
    """The logarithm of a word's probability, by the likeliest way to cut it into the tokenizer's pieces."""

    @cache
    def best(text: str) -> float:
        cuts = (n for n in range(1, len(text) + 1) if text[:n] in pieces)
        return max((pieces[text[:n]] + best(text[n:]) for n in cuts), default=-99.0) if text else 0.0

    return lambda word: best(f"▁{word}")


def german(words: list[str], score: Score, bert: Path) -> Iterator[str]:
    """The words of BERT's vocabulary, each in its commoner case."""
    listed, tensor = set(top_n_list("de", 300_000)), read_tensors(bert / "model.safetensors")
    tokens = (bert / "vocab.txt").read_text("utf-8").split("\n")
    bias = dict(zip(tokens, tensor("cls.predictions.bias").tolist(), strict=False))
    rows = tensor("bert.embeddings.word_embeddings.weight")
    vector = dict(zip(tokens, rows / np.linalg.norm(rows, axis=1, keepdims=True), strict=False))
    for word in map(sharpened, words):
        big, adjective = word.capitalize(), is_adjective(word, listed)
        lead = score(big) - score(word)
        if big in vector and word in vector:
            # Two that mean much the same are one word, of which one begins sentences.
            likeness, gain = vector[big] @ vector[word], bias[big] - bias[word]
            yield big if likeness < 0.5 and 30 * gain + min(max(lead, -1), 2) - 2 * adjective > 0 else word
        elif big in vector:
            yield big if lead > -3 or not (adjective or is_verb(word, listed)) else word
        elif word in vector:
            yield word


def main(code: str, *places: Path) -> None:
    words = [word for word in top_n_list(code, WORDS) if word.isalpha() and len(word) > 1]
    if code == "en":
        listed = set(places[0].read_text("utf-8").split())
        names = (word for word in words if len(word) > 2 and word not in listed)
        spelt = [name for name in map(str.capitalize, names) if name in listed]
    else:
        pieces = dict(json.loads((places[0] / "tokenizer.json").read_bytes())["model"]["vocab"])
        score = scorer(pieces)
        names = (name for name in map(str.capitalize, words) if f"▁{name}" in pieces)
        spelt = [name for name in names if score(name) > score(name.lower()) + NAME_MARGIN]
        spelt = [*german(words, score, places[1]), *SMALL_GERMAN] if code == "de" else spelt
    spelt = [word for word in spelt if not (word.istitle() and word.lower() in SMALL_GERMAN + SMALL)]
    path = Path(__file__).parents[1] / "plugins" / "languages" / f"emgd_{PLUGINS[code]}" / "spellings.txt"
    notice = [line for line in path.read_text("utf-8").splitlines() if line.startswith("#")]
    lines = textwrap.wrap(" ".join(sorted(set(spelt))), 110)
    path.write_text("\n".join([*notice, *lines, ""]), "utf-8")


if __name__ == "__main__":
    main(sys.argv[1], *map(Path, sys.argv[2:]))
