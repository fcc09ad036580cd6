"""Choosing among targets: the contracts of methods and sources."""

__all__: list[str] = ["Method", "Source"]


class Method:
    """A method."""


class Source:
    """A source."""
