"""Unified English Braille, grade 1: no contractions."""

from emgd_braille.writing.code import DIGITS, NUMBER, Code, State, cell

CAPITAL, LITERAL, NUMBER_SPACE = "6", "56", "5"
PREFIXES = ("4", "5", "6", "45", "46", "456")
END_CAPITALS = (CAPITAL, "3")
# The alphabet runs through the same ten shapes, adding dot 3 and then dot 6. It had no w.
LETTERS = {"2456": "w"} | {
    cell(shape + added): letter
    for added, decade in {"": "abcdefghij", "3": "klmnopqrst", "36": "uvxyz"}.items()
    for shape, letter in zip(DIGITS, decade, strict=False)
}
MARKS = {
    "2": ",", "23": ";", "25": ":", "256": ".", "235": "!", "236": "?", "3": "'", "36": "-", "356": '"',
    "6 2356": '"', "6 236": "‘", "6 356": "’", "6 36": "—",
    "5 126": "(", "5 345": ")", "46 126": "[", "46 345": "]", "456 126": "{", "456 345": "}",
    "4 126": "<", "4 345": ">", "5 235": "+", "5 2356": "=", "5 35": "*", "46 356": "%", "46 36": "_",
    "4 1": "@", "4 234": "$", "4 123": "£", "4 15": "€", "4 12346": "&", "4 35": "~", "4 26": "^",
    "456 34": "/", "456 16": "\\", "456 1256": "|", "456 1456": "#", "45 245": "°",
}  # fmt: skip
SIGNS = {tuple(cells.split()): text for cells, text in (LETTERS | MARKS).items()}
BEFORE_WORDS = "([{‘—"


def read(state: State, dots: str) -> tuple[State, str]:
    cells = (*state.prefix, dots)
    after = State(capitals="passage" if state.capitals == "passage" else "", in_word=True)
    if state.number and dots in DIGITS and state.prefix in ((), (NUMBER_SPACE,)):
        return after._replace(number=True), " " * len(state.prefix) + DIGITS[dots]
    if dots in LETTERS and set(state.prefix) <= {CAPITAL}:
        capitals = {2: "word", 3: "passage"}.get(len(state.prefix), state.capitals)
        letter = LETTERS[dots]
        return after._replace(capitals=capitals), letter.upper() if capitals or state.prefix else letter
    if cells == END_CAPITALS:
        return State(in_word=True), ""
    if cells == ("236",) and not state.in_word:  # a question mark cannot begin a word
        return after._replace(in_word=False), '"'
    if mark := SIGNS.get(cells):
        goes_on = state.number and mark in ".,"
        return after._replace(number=goes_on, in_word=mark not in BEFORE_WORDS), mark
    if dots in PREFIXES:
        return state._replace(prefix=cells[-3:] if set(cells) == {CAPITAL} else (dots,)), ""
    return after._replace(number=dots == NUMBER), ""


ENGLISH = Code(
    "en",
    SIGNS,
    read,
    frozenset({*PREFIXES, NUMBER, LITERAL}),
    {"space": "2356", "backspace": "123456", "enter": "23456"},
)
