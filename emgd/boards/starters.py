"""Boards to begin from. Each is copied into a person's own, to be changed there."""

from collections.abc import Callable, Sequence
from typing import Any

from emgd.boards import body
from emgd.boards.library import BoardSet
from emgd.boards.media import Media
from emgd.boards.model import Board, Button, Step
from emgd.boards.symbols import OPENMOJI, emoji_file
from emgd.i18n import translate as _

# The colours that speech therapists usually give to kinds of word.
YELLOW, GREEN, BLUE, ORANGE = "#fff3a8", "#c8f0c0", "#c5e1ff", "#ffd9b0"
PINK, PURPLE, RED, GREY, WHITE = "#ffd3e8", "#e3d4ff", "#ffb8b0", "#e2e5e9", "#ffffff"

Fields = dict[str, Any]


def starters() -> dict[str, tuple[str, Callable[[], BoardSet]]]:
    """By name: the title, and what makes the boards."""
    return {
        "yes-no": (_("Yes and no"), _yes_and_no),
        "needs": (_("Needs"), _needs),
        "pain": (_("Where it hurts"), _pain),
        "core": (_("Core words"), _core),
    }


def _cell(symbol: str, label: str, fill: str = WHITE, words: str | None = None, **more: Any) -> Fields:
    """`symbol` is an emoji, or a whole drawing."""
    return {
        "picture": symbol,
        "label": label,
        "fill": fill,
        "words": label if words is None else words,
    } | more


def _doing(symbol: str, label: str, action: str, fill: str = GREY) -> Fields:
    return _cell(symbol, label, fill, "", steps=[Step(action=action)])


def _board(into: BoardSet, title: str, lines: Sequence[Sequence[Fields | None]], **more: Any) -> Board:
    """It goes before those that are there, which it may link to."""
    buttons = []
    for row, line in enumerate(lines):
        for column, cell in enumerate(line):
            if cell:
                path = emoji_file(cell["picture"])
                name, into.files[name] = Media.of(
                    path.read_bytes() if path else cell["picture"].encode(), "svg"
                )
                into.credits |= {name: OPENMOJI} if path else {}
                buttons.append(Button(row=row, column=column, **cell | {"picture": name}))
    into.boards[:] = [each.but(listed=False) for each in into.boards]
    # Translators: the code of this catalogue's language, which gives the starters their voice.
    more["locale"] = _("en-GB")
    into.boards.insert(
        0, Board(title=title, rows=len(lines), columns=len(lines[0]), buttons=tuple(buttons), **more)
    )
    return into.boards[0]


def _yes_and_no() -> BoardSet:
    _board(made := BoardSet(), _("Yes and no"), [[_cell("👍", _("Yes"), GREEN), _cell("👎", _("No"), RED)]])
    return made


def _needs() -> BoardSet:
    made = _pain()
    pain = made.boards[0].id
    lines = [
        [
            _cell("👍", _("Yes"), GREEN),
            _cell("👎", _("No"), RED),
            _cell("🤕", _("Pain"), ORANGE, _("I am in pain"), link=pain),
            _cell("🫁", _("Breathing"), ORANGE, _("It is hard to breathe")),
            _doing("🆘", _("Help!"), "alarm", RED),
        ],
        [
            _cell("🔄", _("Move me"), BLUE, _("Please change my position")),
            _cell("🚽", _("Toilet"), BLUE, _("I need the toilet")),
            _cell("👄", _("Suction"), BLUE, _("Please clear my mouth")),
            _cell("🥤", _("Drink"), BLUE, _("I would like a drink")),
            _cell("🍽", _("Eat"), BLUE, _("I would like to eat")),
        ],
        [
            _cell("🥵", _("Too hot"), YELLOW, _("I am too hot")),
            _cell("🥶", _("Too cold"), YELLOW, _("I am too cold")),
            _cell("😴", _("Tired"), YELLOW, _("I want to rest")),
            _cell("🤢", _("Sick"), YELLOW, _("I feel sick")),
            _cell("😨", _("Afraid"), YELLOW, _("I am afraid. Please stay with me")),
        ],
        [
            _cell("💊", _("Medicine"), PURPLE, _("I need my medicine")),
            _cell("👓", _("Glasses"), PURPLE, _("I need my glasses")),
            _cell("📺", _("Television"), PURPLE, _("I would like the television")),
            _cell("👪", _("Family"), PURPLE, _("I would like to see my family")),
            _cell("🙏", _("Thank you"), PINK),
        ],
    ]
    _board(made, _("Needs"), lines)
    return made


def _pain() -> BoardSet:
    made = BoardSet()
    degrees = [
        _cell("🙂", _("A little"), GREEN, _("It hurts a little")),
        _cell("😕", _("Quite a bit"), YELLOW, _("It hurts quite a bit")),
        _cell("😣", _("A lot"), ORANGE, _("It hurts a lot")),
        _cell("😭", _("Unbearable"), RED, _("I cannot bear it")),
    ]
    kinds = [
        _cell("🗡", _("Sharp"), WHITE, _("It is a sharp pain")),
        _cell("🔥", _("Burning"), WHITE, _("It burns")),
        _cell("🗜", _("Cramp"), WHITE, _("It is a cramp")),
        _cell("🦟", _("Itch"), WHITE, _("It itches")),
    ]
    how = _board(made, _("How it hurts"), [degrees, kinds], stay=False).id

    def part(name: str, label: str, words: str) -> Fields:
        return _cell(body.drawing(name), label, WHITE, words, link=how)

    # As in a mirror: the user's left is on the left.
    lines = [
        [
            part("left shoulder", _("Left shoulder"), _("My left shoulder hurts")),
            part("mouth", _("Mouth"), _("My mouth hurts")),
            part("head", _("Head"), _("My head hurts")),
            part("neck", _("Neck"), _("My neck hurts")),
            part("right shoulder", _("Right shoulder"), _("My right shoulder hurts")),
        ],
        [
            part("left hand", _("Left hand"), _("My left hand hurts")),
            part("left arm", _("Left arm"), _("My left arm hurts")),
            part("chest", _("Chest"), _("My chest hurts")),
            part("right arm", _("Right arm"), _("My right arm hurts")),
            part("right hand", _("Right hand"), _("My right hand hurts")),
        ],
        [
            part("back", _("My back"), _("My back hurts")),
            part("left hip", _("Left hip"), _("My left hip hurts")),
            part("stomach", _("Stomach"), _("My stomach hurts")),
            part("right hip", _("Right hip"), _("My right hip hurts")),
            part("bottom", _("Buttocks"), _("My bottom hurts")),
        ],
        [
            part("left foot", _("Left foot"), _("My left foot hurts")),
            part("left leg", _("Left leg"), _("My left leg hurts")),
            part("all", _("All over"), _("It hurts all over")),
            part("right leg", _("Right leg"), _("My right leg hurts")),
            part("right foot", _("Right foot"), _("My right foot hurts")),
        ],
    ]
    _board(made, _("Where it hurts"), lines)
    return made


def _core() -> BoardSet:
    """A sentence is built from left to right: who, does, how, where."""
    columns = [
        (YELLOW, {"🙋": _("I"), "🫵": _("you"), "👨": _("he"), "👩": _("she"), "📦": _("it")}),
        (GREEN, {"🫴": _("want"), "❗": _("need"), "❤": _("like"), "✊": _("have"), "🫀": _("feel")}),
        (GREEN, {"🚶": _("go"), "🛑": _("stop"), "🤝": _("help"), "👀": _("look"), "🔨": _("do")}),
        (RED, {"🚫": _("not"), "👍": _("yes"), "👎": _("no"), "🏁": _("finished"), "🙏": _("please")}),
        (GREEN, {"🥤": _("drink"), "🍽": _("eat"), "🛏": _("lie down"), "🔄": _("turn"), "🗣": _("talk")}),
        (BLUE, {"➕": _("more"), "😀": _("good"), "🙁": _("bad"), "🔀": _("different"), "🔁": _("again")}),
        (ORANGE, {"⬆": _("up"), "⬇": _("down"), "📥": _("in"), "📤": _("out"), "⏰": _("now")}),
        (PURPLE, {"❓": _("what"), "🗺": _("where"), "👤": _("who"), "📅": _("when"), "🤷": _("why")}),
    ]
    cells = [[_cell(symbol, word, fill) for symbol, word in words.items()] for fill, words in columns]
    _board(made := BoardSet(), _("Core words"), list(zip(*cells, strict=True)), strip=True)
    return made
