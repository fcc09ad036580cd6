"""Makes a language's `spellings.txt`: the words with a capital or an ß, both of which word lists fold away.

python packaging/spellings.py en /usr/share/dict/american-english
python packaging/spellings.py es|fr XLM_FOLDER
python packaging/spellings.py de XLM_FOLDER BERT_FOLDER

The folders hold FacebookAI/xlm-roberta-base and google-bert/bert-base-german-cased, whose vocabularies tell
which of two spellings is the commoner. For German, a word's endings and its last part count too.
"""

import json
import re
import sys
import textwrap
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

import numpy as np
from wordfreq import top_n_list

from emgd_english.neural.weights import read_tensors

PLUGINS = {"de": "german", "en": "english", "es": "spanish", "fr": "french"}
WORDS = 50_000
NAME_MARGIN = 3.0
"""How much likelier, as a logarithm, a Spanish or French word must be with a capital to be taken for a name."""
NOUN = re.compile(r".{2,}((ung|heit|keit|schaft|tion|tät)(en)?|nis(se|sen)?|ismus|tum|ling|rinnen|erin)")
ADJECTIVE = re.compile(
    r".{2,}(lich|ig|isch|bar|sam|haft|los|voll|iv|ell|end|iert)(er|st)?(e[mnrs]?)?|.+weise"
)
LONG_VOWEL = re.compile(
    r"((?<!pr)(?<!kr)(?<!^)ei|(?<!d)ie|eu|äu|^au(?=sse[nr](?!d[^e]))|drau|strau|gr[oöuü]|f[uü](?!sse?l)|stra|sp[aä]|sü|st[oö]"
    r"|bl[oö]|^(?:be|ver)?sa|^so|^a(?=ss(?:en)?$)|^verga|^b[uü](?=ss(?:g|t))|mä|gefä|ma(?=ss(?!e|iv|ag|ak|ier))"
    r"|erma)ss(?!t[aä]dt|chlu|pr|eite)"
)
# They stand first in a sentence so often that the vocabularies have them with a capital.
SMALL = """ach achso allerdings also außerdem bitte bonjour bueno danke egal gib gracias guck hallo hey hola hör ja komm
    lass leider mach merci na naja nee nein nimm oh ok okay sag salut schau sinon sorry tja tschüss voilà wieso
    wow asimismo ah aha hm hmm hi guten herzlichen vielen hoffentlich abends andernfalls anfangen anfangs
    angucken außen bekomme blöd braun dar drüber drunter eh euer falls geb geh glaub gratis groß halt halte irgendwas
    kennst kriegen kriegt lebe lese müde nett niemanden nochmal notfalls red runter sage seid soviel super süß
    teils tu wach warte wen woher wohnen worin arbeite""".split()  # noqa: SIM905
Score = Callable[[str], float]


def scorer(folder: Path) -> Score:
    """The logarithm of a word's probability, by the likeliest way to cut it into the tokenizer's pieces."""
    pieces: dict[str, float] = dict(json.loads((folder / "tokenizer.json").read_bytes())["model"]["vocab"])

    @cache
    def best(text: str) -> float:
        cuts = (n for n in range(1, len(text) + 1) if text[:n] in pieces)
        return max((pieces[text[:n]] + best(text[n:]) for n in cuts), default=-99.0) if text else 0.0

    return lambda word: best(f"▁{word}")


def german(words: list[str], score: Score, bert: Path) -> Iterator[str]:
    known, tensor = set(top_n_list("de", 300_000)), read_tensors(bert / "model.safetensors")
    tokens = (bert / "vocab.txt").read_text("utf-8").split("\n")
    bias = dict(zip(tokens, tensor("cls.predictions.bias").tolist(), strict=False))
    rows = tensor("bert.embeddings.word_embeddings.weight")
    vector = dict(zip(tokens, rows / np.linalg.norm(rows, axis=1, keepdims=True), strict=False))

    def is_noun(word: str, plain: str) -> bool:
        big, stem = word.capitalize(), re.sub(r"e[mnrs]?$", "", plain)
        root = re.sub(r"(e?te?[nt]?|e?st|e?n|e)$", "", plain)
        adjective = any(all(s + end in known for end in ("e", "em", "en", "er", "es")) for s in (stem, plain))
        verb = sum(root + ending in known for ending in ("t", "et", "te", "ete", "ten", "end", "ende")) >= 2
        verb |= bool(re.match(r".{0,7}(ge|zu).{3,}(t|en)$", word)) and plain + "s" not in known
        lead = score(big) - score(word)
        if big in vector and word in vector:
            # Two that mean much the same are one word, of which one begins sentences.
            likeness, gain = vector[big] @ vector[word], bias[big] - bias[word]
            return bool(likeness < 0.5 and 30 * gain + min(max(lead, -1), 2) - 2 * adjective > 0)
        if big in vector:
            return lead > -3 or not (verb or adjective)
        if word in vector or adjective:
            return False
        if NOUN.fullmatch(word) or ADJECTIVE.fullmatch(word):
            return not ADJECTIVE.fullmatch(word)
        tails = (word[n:] for n in range(3, len(word) - 3))
        last_part = next((tail for tail in tails if tail in vector or tail.capitalize() in vector), "")
        vote = (1 if is_noun(last_part, last_part.casefold()) else -1) if last_part else 0
        return max(lead, -2) + 3 - 6 * (verb or word.endswith("st")) + 3 * vote > 0

    for plain in words:
        word = LONG_VOWEL.sub(r"\1ß", plain)
        yield word.capitalize() if is_noun(word, plain) else word


def main(code: str, *places: Path) -> None:
    words = [word for word in top_n_list(code, WORDS) if word.isalpha() and len(word) > 1]
    if code == "en":
        listed = set(places[0].read_text("utf-8").split())
        names = (word for word in words if len(word) > 2 and word not in listed)
        spelt = [name for name in map(str.capitalize, names) if name in listed]
    elif code == "de":
        spelt = list(german(words, scorer(places[0]), places[1]))
    else:
        score = scorer(places[0])
        spelt = [word.capitalize() for word in words if score(word.capitalize()) > score(word) + NAME_MARGIN]
    spelt = [word.lower() if word.lower() in SMALL else word for word in spelt]
    path = Path(__file__).parents[1] / "plugins" / "languages" / f"emgd_{PLUGINS[code]}" / "spellings.txt"
    notice = [line for line in path.read_text("utf-8").splitlines() if line.startswith("#")]
    lines = textwrap.wrap(" ".join(sorted(word for word in spelt if word != word.casefold())), 110)
    path.write_text("\n".join([*notice, *lines, ""]), "utf-8")


if __name__ == "__main__":
    main(sys.argv[1], *map(Path, sys.argv[2:]))
