"""Keeping the message in step with the field that it goes to, and with privacy."""

from emgd.selection import Focus
from emgd.writing import Privacy
from emgd_scanning.state import State

ARRIVAL_S = 0.1
"""A look at the field so soon after a key may not show that key yet."""


class Field:
    def __init__(self, state: State, privacy: Privacy | None) -> None:
        self._state, self._privacy = state, privacy
        self._was_private = (state.typed.private, state.spoken.private)
        self._field = ""
        """The text field that last had the focus."""

    def follow(self, focus: Focus) -> bool:
        """True if the text before the message has changed, and so have the suggestions."""
        state, typed = self._state, self._state.typed
        if focus.text is not None and focus.id != self._field:
            if self._field:
                typed.end()
            self._field = focus.id
        # Only a change counts, so that the user can still turn Private off.
        moved = (focus.id, focus.secret) != (state.focus.id, state.focus.secret)
        if self._privacy and (moved or not focus.secret):
            self._privacy.password_field = focus.secret
        state.focus = focus
        self.follow_privacy()
        text = "" if typed.private else focus.text or ""
        if typed.text or text == typed.context or focus.at < state.acted_at + ARRIVAL_S:
            return False
        typed.context = text
        return True

    def follow_privacy(self) -> None:
        state, was_private = self._state, self._was_private[1]
        if not (was_private or state.spoken.private):
            state.waiting = state.spoken.text
        state.typed.refresh()
        state.spoken.refresh()
        if (private := (state.typed.private, state.spoken.private)) != self._was_private:
            state.repeatable, self._was_private = (
                None,
                private,
            )  # Repeat must not give away a password's last key
            if was_private and not state.spoken.private:
                state.spoken.load(state.waiting)
