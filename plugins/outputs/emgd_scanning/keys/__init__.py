"""What the keys do. Each command takes the `State`, and may give the page to show next."""

from emgd_scanning.keys import boards, calls, controls, history, kanji, lesson, phrases, talk, writing
from emgd_scanning.state import Command

COMMANDS: dict[str, Command] = {
    **writing.COMMANDS,
    **kanji.COMMANDS,
    **talk.COMMANDS,
    **phrases.COMMANDS,
    **history.COMMANDS,
    **controls.COMMANDS,
    **calls.COMMANDS,
    **boards.COMMANDS,
    **lesson.COMMANDS,
}
