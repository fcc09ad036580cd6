"""What a client may ask."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.runtime.control.wire import Message


class Plain(BaseModel):
    command: Literal["status", "pause", "resume", "stop"]


class Use(BaseModel):
    command: Literal["use"]
    profile: str
    confirm: bool = False
    """Take it up even if it has lost a means of control since it last ran."""


class Do(BaseModel):
    command: Literal["do"]
    action: str
    arguments: dict[str, Any] = {}


class Tell(BaseModel):
    """A message for a plugin's `hear`."""

    command: Literal["tell"]
    to: str
    message: dict[str, Any]
    heartbeat: bool = False
    """From an output's window, which is restarted if these stop for three seconds."""


class WantedDevice(BaseModel):
    plugin: str
    settings: dict[str, Any]


class Watch(BaseModel):
    command: Literal["watch"]
    topics: list[str] = Field([], max_length=32)
    hold_off: bool = False
    """Send no input while this connection lasts."""
    device: WantedDevice | None = None
    """Share this device's samples if the engine reads it, or else keep off its port."""


Request = Plain | Use | Do | Tell | Watch

_REQUEST: TypeAdapter[Request] = TypeAdapter(Annotated[Request, Field(discriminator="command")])


def parse(message: Message) -> Request:
    try:
        return _REQUEST.validate_python(message)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"])) or "command"
        raise EmgdError(_("bad request: {place}: {msg}", place=place, msg=first["msg"][:200])) from None
