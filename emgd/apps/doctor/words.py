"""Errors as findings."""

from typing import Literal

from emgd.plugin.base import Finding


def split(subject: str, state: Literal["warning", "problem"], message: str) -> Finding:
    """A message gives its cause, a semicolon and its remedy."""
    cause, _, remedy = message.partition("; ")
    return Finding(subject, state, cause, remedy[:1].upper() + remedy[1:])
