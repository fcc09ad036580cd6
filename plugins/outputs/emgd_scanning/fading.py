"""Taking a notice or a finished message off the screen once it has had its time."""

from emgd_scanning.state import State

SHOWN_S, NOTICE_S = 60.0, 20.0
"""A finished message and a notice stay on show for so long."""


class _Shown:
    _text, _since = "", 0.0

    def has_lasted(self, text: str, seconds: float, now: float) -> bool:
        if text != self._text:
            self._text, self._since = text, now
        return now >= self._since + seconds


class Fading:
    def __init__(self) -> None:
        self._notice, self._finished = _Shown(), _Shown()

    def follow(self, state: State) -> None:
        if self._notice.has_lasted(state.notice, NOTICE_S, state.now):
            state.notice = ""
        if (
            self._finished.has_lasted(state.typed.finished, SHOWN_S, state.now)
            and not state.settings.practice
        ):
            state.typed.hide_finished()
