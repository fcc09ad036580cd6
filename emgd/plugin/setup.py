"""What a plugin may know of the profile around its own table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from emgd.plugin.registry import offered
from emgd.system.person import Person

if TYPE_CHECKING:
    from emgd.plugin.device import Signal


@dataclass(frozen=True)
class Pattern:
    """A rhythm that a site listens for. Provisional."""

    site: str
    name: str
    words: tuple[str, ...]
    """Each is "short" or "long"."""
    actions: frozenset[str] = frozenset()
    """Those of this output that it is bound to, such as "arm"."""


@dataclass(frozen=True, kw_only=True)
class Setup:
    """What `review` holds a plugin's settings against."""

    name: str = ""
    """The plugin's table."""
    profile: str = ""
    """The profile, as `--profile` takes it."""
    folder: Path = Path()
    """The profile's folder."""
    bound: frozenset[str] = frozenset()
    """For an output, those of its actions that any mode binds, such as "next"."""
    patterns: tuple[Pattern, ...] = ()
    """Those of every site, as any mode binds them."""
    modes: tuple[str, ...] = ()
    """The names of the profile's modes."""
    sites: tuple[str, ...] = ()
    """The names of its sites."""
    person: Person = field(default_factory=Person)
    signal: "Signal | None" = None
    """For an interpreter, what it reads, once that is known."""
    offered: Callable[[str], Mapping[str, Any]] = field(default=offered)
    """What the plugins offer of a kind, such as "methods", by name."""
