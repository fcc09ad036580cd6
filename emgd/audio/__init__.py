"""Playing sound, and the contract of voices."""

__all__: list[str] = ["Voice"]


class Voice:
    """A voice."""
