"""Simulated users who take time, and err. docs/figures.md says which figures are published and which assumed."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class User:
    """Times are means, in seconds."""

    reaction: float
    spread: float
    """The standard deviation of the reaction."""
    clock_spread: float
    """The same of a press that is timed to a clock's noon."""
    finding: float
    """To find a key, or to see that a wrong one was chosen."""
    reading: float
    """To read one suggestion."""
    recovery: float
    """From the start of one contraction until another can start."""
    missed: float
    """The share of contractions that are not detected."""
    strays: float = 0.0
    """Presses a minute that were not meant."""

    @property
    def step(self) -> float:
        """What a test of their reactions would set."""
        return round(max(self.reaction / 0.65, self.reaction + 3 * self.spread), 2)


_USERS = {
    "quick": User(
        reaction=0.37, spread=0.11, clock_spread=0.13, finding=0.7, reading=0.18, recovery=0.35, missed=0.01
    ),
    "typical": User(
        reaction=0.60, spread=0.18, clock_spread=0.21, finding=1.0, reading=0.25, recovery=0.55, missed=0.03
    ),
    "slow": User(
        reaction=1.10, spread=0.33, clock_spread=0.47, finding=1.3, reading=0.35, recovery=1.0, missed=0.05
    ),
}


def simulated_users() -> dict[str, User]:
    """By name."""
    return dict(_USERS)
