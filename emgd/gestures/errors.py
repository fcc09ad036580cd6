"""What this library raises. Each message is one plain line, fit to show to a user."""

from emgd.errors import InvalidValue


class GestureError(InvalidValue):
    """A recording, a block or a setting cannot be used."""


class TooLittleSignal(GestureError):
    """One label has too little signal to learn from."""

    label: int


class ModelFileError(GestureError):
    """Stored bytes are not a model that this version can open."""
