"""What this library raises. Each message is one plain line, fit to show to a user."""

from emgd.errors import EmgdError


class GestureError(EmgdError, ValueError):
    """A recording, a block or a setting cannot be used."""


class ModelFileError(GestureError):
    """Stored bytes are not a model that this version can open."""
