"""Settings that belong to the computer and never stand in a profile, such as a token.

They are kept in a file that only its owner can read, and not in the desktop's keyring. After an automatic
login a keyring is locked, and asks for a password that the user of emgd cannot type.
"""

from dataclasses import dataclass
from typing import Any, Literal, NoReturn

from pydantic import BaseModel, Field
from pydantic_core import CoreSchema, core_schema

from emgd.errors import EmgdError, InvalidValue
from emgd.i18n import translate as _
from emgd.system.folders import data_folder
from emgd.system.stored import Stored

LONGEST = 10_000


class _File(BaseModel):
    version: Literal[1] = 1
    secrets: dict[str, dict[str, str]] = Field({}, repr=False)
    """By name, and then by address."""


@dataclass(frozen=True)
class Secret:
    """Where a secret is kept. It holds none itself, so settings can be logged and compared. Provisional."""

    name: str
    address: str = ""
    """Each address has its own, so a profile that names another gets none."""

    def read(self) -> str:
        """As it is stored now, or "" if none is."""
        return _stored().read().secrets.get(self.name, {}).get(self.address, "")

    def write(self, value: str) -> None:
        """Store it, without the spaces that copying adds. With "", forget it."""
        value = value.strip()
        if len(value) > LONGEST or not value.isprintable():
            raise EmgdError(_("that is too long, or has several lines"), remedy=_("copy it again"))

        def change(file: _File) -> None:
            others = {at: each for at, each in file.secrets.pop(self.name, {}).items() if at != self.address}
            if kept := others | ({self.address: value} if value else {}):
                file.secrets[self.name] = kept

        folder = data_folder("secrets")
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            folder.chmod(0o700)  # it may have come back from a backup with other rights
        except OSError as error:
            raise EmgdError(
                _("cannot save"), remedy=_("check that you may write there."), place=folder
            ) from error
        _stored().change(change)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(_refuse)


def secret(name: str, help: str, *, sent_to: str = "") -> Any:
    """A setting of the type `Secret`. Its `name` begins with the plugin's, as in "lamp.password". Provisional.

    `sent_to` is an earlier setting of the same table, which holds the address that the secret is for.
    """

    def find(table: dict[str, Any]) -> Secret:
        return Secret(name, str(table.get(sent_to) or ""))

    extra: dict[str, Any] = {"sent_to": sent_to}
    return Field(default_factory=find, description=help, exclude=True, json_schema_extra=extra)


def stored_secrets() -> list[Secret]:
    return [Secret(name, address) for name, each in _stored().read().secrets.items() for address in each]


def _stored() -> Stored[_File]:
    return Stored(_File, data_folder("secrets") / "secrets.json")


def _refuse(value: object) -> NoReturn:
    remedy = _("remove this line, and give it in the editor or with `emgd secrets set`")
    raise InvalidValue(_("a secret never stands in a profile"), remedy=remedy)
