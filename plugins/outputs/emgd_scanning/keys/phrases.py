"""The phrase bank: choosing a phrase, and adding, moving and removing one."""

from collections.abc import Callable
from functools import partial
from math import ceil

from emgd import translate as _
from emgd.boards import Cell, Page, Topic
from emgd.selection import Action
from emgd_scanning.keys.lists import ACROSS, DOWN, ON_A_PAGE, listing, question
from emgd_scanning.keys.talk import at_hand, to_message
from emgd_scanning.state import MINE, RUN, VOICE, Command, State

TOPICS_ACROSS, MOST_ACROSS = 4, 6
MOST_ROWS = 13


def phrase_key(text: str, command: Callable[[], Page | None]) -> Cell:
    return Cell(text, (Action(RUN, {"command": command}),), name="phrase")


def with_phrases(state: State, page: Page) -> Page:
    """A layout's page that has the profile's phrases, the layout's and the kept ones above its groups."""
    assert page.phrases
    profiles, mine = state.settings.phrases, state.topics()[MINE].phrases
    phrases = dict.fromkeys([*(each for each in profiles if each in mine), *state.layout.phrases, *mine])
    cells = [Cell.of(page.phrases, phrase, phrase, name="phrase") for phrase in phrases]
    return listing(state, page, cells, down=rows_of_phrases(state))


def rows_of_phrases(state: State) -> int:
    """Enough for all that the therapist has written."""
    written = len(state.settings.phrases) + len(state.layout.phrases)
    return min(max(ceil(written / ACROSS), DOWN), MOST_ROWS)


def topics(state: State) -> Page:
    """A long topic has a key for each of its pages, so that no phrase is further away than another.

    Keys that come and go stand last, since the user knows the others by their places.
    """
    found = state.topics()
    parts = [
        (name, part)
        for name, topic in found.items()
        for part in range(ceil(len(topic.phrases) / ON_A_PAGE) or _is_own(state, name))
    ]
    cells = [
        _topic_key(name, found[name], partial(_topic, state, name, part * ON_A_PAGE), part)
        for name, part in sorted(parts, key=lambda each: each[0] == VOICE or each[1] > 0)
    ]
    keys = state.layout.keys
    foot = (keys["keep"], state.key("new_topic", partial(_new_topic, state)), keys["bell"], keys["alarm"])
    across = min(max(ceil(len(cells) / DOWN), TOPICS_ACROSS), MOST_ACROSS)
    page = Page("topics", (foot,), title=keys["topics"].label)
    return listing(state, page, cells, across=across, down=min(ceil(len(cells) / across), DOWN))


def _is_own(state: State, name: str) -> bool:
    return name == MINE or name not in state.bank.starters


def _topic_key(name: str, topic: Topic, command: Callable[[], Page | None], part: int = 0) -> Cell:
    label = f"{topic.label} {part + 1}" if part else topic.label
    return Cell(label, (Action(RUN, {"command": command}),), name=f"topic:{name}", icon=topic.icon)


def _topic(state: State, name: str, start: int = 0, *, arranging: bool = False) -> Page:
    if not (topic := state.topics().get(name)):
        return topics(state)
    arrange = state.key("arrange", partial(_topic, state, name, start, arranging=True))
    if arranging:
        cells = [phrase_key(each, partial(_phrase, state, name, each)) for each in topic.phrases]
        done = state.key("cancel", partial(_topic, state, name, start), state.layout.back)
        title = f"{arrange.label}: {topic.label}"
        page = Page("arrange", ((done,),), title=title, parent=_topic(state, name, start))
    else:
        cells = [Cell.of("say", each, each, name="phrase") for each in topic.phrases]
        foot = (state.key("keep_here", partial(_keep_in, state, name)), *[arrange] * bool(cells))
        page = Page("topic", (foot,), title=topic.label, parent=topics(state))
    return listing(state, page, cells, start if start < len(cells) else 0)


def _phrase(state: State, name: str, text: str) -> Page:
    """What can be done with one phrase."""
    phrases = state.topics().get(name, Topic("")).phrases
    if text not in phrases:
        return _topic(state, name)
    index = phrases.index(text)
    back = _topic(state, name, index - index % ON_A_PAGE, arranging=True)

    def place(to: int) -> Page:
        state.bank.place(text, name, to)
        return _phrase(state, name, text)

    def remove() -> Page:
        state.bank.remove(text, name)
        state.notice = f"− {text}"
        return _topic(state, name)

    def move(to: str) -> Page:
        state.bank.add(text, to)  # first, so that a fault between the two loses nothing
        state.bank.remove(text, name)
        return _topic(state, to)

    def other_topics() -> Page:
        others = [
            _topic_key(to, topic, partial(move, to)) for to, topic in state.topics().items() if to != name
        ]
        page = Page("topics", (), title=text, parent=_phrase(state, name, text))
        return listing(state, page, others, across=TOPICS_ACROSS)

    places = {"to_top": 0, "earlier": index - 1, "later": index + 1}
    groups = (
        tuple(state.key(key, partial(place, to)) for key, to in places.items()),
        (
            state.key("to_message", partial(to_message, state, text)),
            state.key("to_topic", other_topics),
            state.key(
                "remove",
                lambda: question(
                    state, f"{text}: {state.layout.keys['remove'].label}?", "remove", remove, back
                ),
            ),
        ),
    )
    return Page("phrase", groups, title=f"{text}  ({index + 1}/{len(phrases)})", parent=back)


def keep(state: State, text: str, topic: str = MINE) -> None:
    if not text:
        state.notice = _("Write the phrase first")
    elif state.bank.add(text, topic):
        state.notice = f"+ {text}"
    else:
        state.notice = _("That is kept already")


def _keep_in(state: State, name: str) -> None:
    keep(state, at_hand(state), name)


def _keep(state: State) -> None:
    """While typing, this is the only key for phrases, so a second time takes a kept one out again."""
    text = at_hand(state)
    home = state.bank.find(text)
    given = {each.casefold() for each in (*state.layout.phrases, *state.settings.phrases)}
    if text.casefold().rstrip(".。") in given or (home and (state.talking or home != MINE)):
        where = state.topics()[home].label if home else state.layout.keys["topics"].label
        state.notice = _("That is kept already, under {topic}", topic=where)
    elif home:
        state.bank.remove(text, MINE)
        state.notice = f"− {text}"
    else:
        keep(state, text)


def _new_topic(state: State) -> Page | None:
    """The message is its name."""
    if state.message.private or not (label := state.message.text.strip()):
        state.notice = _("Write the topic's name first")
        return None
    name = state.bank.add_topic(label)
    if state.talking:
        state.spoken.load("")
    return _topic(state, name)


COMMANDS: dict[str, Command] = {"topics": topics, "keep": _keep}
