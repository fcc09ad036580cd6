"""Japanese kana Braille. A syllable is its vowel's dots with its consonant's, perhaps after a prefix cell."""

from emgd_braille.writing.code import DIGITS, NUMBER, Code, State, cell

VOWELS = ("1", "12", "14", "124", "24")
ROWS = {
    "": "あいうえお", "6": "かきくけこ", "56": "さしすせそ", "35": "たちつてと",
    "3": "なにぬねの", "36": "はひふへほ", "356": "まみむめも", "5": "らりるれろ",
}  # fmt: skip
OTHERS = {
    "や": "34", "ゆ": "346", "よ": "345", "わ": "3", "を": "35", "ん": "356", "っ": "2", "ー": "25",
    "、": "56", "。": "256", "？": "26", "！": "235",
}  # fmt: skip
# For each prefix: a plain kana, and then what the prefix makes of it.
PREFIXED = {
    "5": "かが きぎ くぐ けげ こご さざ しじ すず せぜ そぞ ただ ちぢ つづ てで とど はば ひび ふぶ へべ ほぼ うゔ",
    "6": "はぱ ひぴ ふぷ へぺ ほぽ",
    "4": "かきゃ くきゅ こきょ さしゃ すしゅ そしょ たちゃ つちゅ とちょ なにゃ ぬにゅ のにょ はひゃ ふひゅ ほひょ "
    "まみゃ むみゅ もみょ らりゃ るりゅ ろりょ しすぃ せしぇ ちてぃ てちぇ",
    "45": "かぎゃ くぎゅ こぎょ さじゃ すじゅ そじょ たぢゃ つぢゅ とぢょ はびゃ ふびゅ ほびょ しずぃ せじぇ ちでぃ "
    "あぁ いぃ うぅ えぇ おぉ やゃ ゆゅ よょ",
    "46": "はぴゃ ふぴゅ ほぴょ つてゅ",
    "456": "つでゅ",
    "26": "いうぃ えうぇ おうぉ たつぁ ちつぃ てつぇ とつぉ つとぅ はふぁ ひふぃ へふぇ ほふぉ",
    "256": "はゔぁ ひゔぃ へゔぇ ほゔぉ つどぅ",
}
POINT, LINK = "2", "36"
"""The link ends a number before a kana that would be read as a digit. Elsewhere it is a quotation mark."""

_PLAIN = OTHERS | {
    kana: cell(consonant + vowel)
    for consonant, row in ROWS.items()
    for kana, vowel in zip(row, VOWELS, strict=True)
}
SIGNS: dict[tuple[str, ...], str] = {
    **{(dots,): kana for kana, dots in _PLAIN.items()},
    **{(prefix, _PLAIN[pair[0]]): pair[1:] for prefix, pairs in PREFIXED.items() for pair in pairs.split()},
}


def read(state: State, dots: str) -> tuple[State, str]:
    after = State(in_word=True, quoting=state.quoting)
    if state.prefix:
        if text := SIGNS.get((*state.prefix, dots)):
            return after, text
        if mark := SIGNS.get(state.prefix):  # 。 and ？ are prefixes too
            after, text = read(after, dots)
            return after, mark + text
        if dots not in (*PREFIXED, NUMBER):
            return after, ""  # one of the two was a slip
    if state.number and dots in (*DIGITS, POINT):
        return after._replace(number=True), DIGITS.get(dots, ".")
    if dots == LINK:
        return (
            (after, "")
            if state.number
            else (after._replace(quoting=not state.quoting), "「」"[state.quoting])
        )
    if dots in PREFIXED:
        return after._replace(prefix=(dots,)), ""
    return after._replace(number=dots == NUMBER), SIGNS.get((dots,), "")


KANA = Code(
    "ja",
    SIGNS,
    read,
    frozenset({*PREFIXED, NUMBER, LINK}),
    {"space": "2356", "backspace": "23", "enter": "236"},
)
