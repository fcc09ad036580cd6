"""Gives German words back the capital and the ß that a word list folds away. It is right for most, not all."""

import re
from collections.abc import Container, Mapping

NOUN = re.compile(r".{2,}((ung|heit|keit|schaft|tion|tät)(en)?|nis(se|sen)?|ismus|tum|ling|rinnen|erin)")
ADJECTIVE = re.compile(
    r".{2,}(lich|ig|isch|bar|sam|haft|los|voll|iv|ell|end|iert)(er|st)?(e[mnrs]?)?|.+weise"
)
PARTICIPLE = re.compile(r".{0,7}(ge|zu).{3,}(t|en)$")
LONG_VOWEL = re.compile(
    r"((?<!pr)(?<!kr)(?<!^)ei|(?<!d)ie|eu|äu|^au(?=sse[nr](?!d[^e]))|drau|strau|gr[oöuü]|f[uü](?!sse?l)|stra|sp[aä]|sü|st[oö]"
    r"|bl[oö]|^(?:be|ver)?sa|^so|^a(?=ss(?:en)?$)|^verga|^b[uü](?=ss(?:g|t))|mä|gefä|ma(?=ss(?!e|iv|ag|ak|ier))"
    r"|erma)ss(?!t[aä]dt|chlu|pr|eite)"
)


def sharpened(word: str) -> str:
    """With ß for the ss after a long vowel."""
    return LONG_VOWEL.sub(r"\1ß", word) if "ss" in word else word


def is_noun(word: str, listed: Container[str], decided: Mapping[str, bool]) -> bool:
    """By its ending, its other forms among the `listed` words, and its last part, if that is `decided`."""
    if word in decided:
        return decided[word]
    if is_adjective(word, listed) or ADJECTIVE.fullmatch(word):
        return False
    if NOUN.fullmatch(word):
        return True
    last_part = next((decided[word[n:]] for n in range(3, len(word) - 3) if word[n:] in decided), None)
    if is_verb(word, listed):
        return bool(last_part) and not PARTICIPLE.match(word)
    return last_part is not False


def is_adjective(word: str, listed: Container[str]) -> bool:
    stems = (re.sub(r"e[mnrs]?$", "", word.casefold()), word.casefold())
    return any(all(stem + end in listed for end in ("em", "e", "en", "er", "es")) for stem in stems)


def is_verb(word: str, listed: Container[str]) -> bool:
    root = re.sub(r"(e?te?[nt]?|e?st|e?n|e)$", "", word.casefold())
    forms = sum(root + ending in listed for ending in ("t", "et", "te", "ete", "ten", "end", "ende"))
    return forms >= 2 or (bool(PARTICIPLE.match(word)) and f"{word}s" not in listed)
