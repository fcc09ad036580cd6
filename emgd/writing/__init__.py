"""Composing text."""

__all__: list[str] = ["Language"]


class Language:
    """A language."""
