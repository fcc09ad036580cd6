"""Which of this computer's secrets a profile uses."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.secrets import Secret
from emgd.profile.model import Profile
from emgd.profile.problems import validate


def secret_in(model: type[BaseModel], table: Mapping[str, Any], key: str) -> Secret:
    """The one that a table means by this setting. Raises until the table is sound and has the address."""
    keys = {info.alias or name for name, info in model.model_fields.items()}
    return _addressed(validate(model, {k: v for k, v in table.items() if k in keys}, ()), key)


def secrets_of(profile: Profile) -> dict[str, Secret | EmgdError]:
    """By table and key, as in "home.token": each, or why it cannot be given yet."""
    found: dict[str, Secret | EmgdError] = {}
    for parts in (profile.devices, profile.interpreters, profile.outputs):
        for name, part in parts.items():
            for key in (key for key, value in part.settings if isinstance(value, Secret)):
                try:
                    found[f"{name}.{key}"] = _addressed(part.settings, key)
                except EmgdError as error:
                    found[f"{name}.{key}"] = error.at(name)
    return found


def _addressed(settings: BaseModel, key: str) -> Secret:
    secret: Secret = getattr(settings, key)
    extra = type(settings).model_fields[key].json_schema_extra
    if isinstance(extra, dict) and extra.get("sent_to") and not secret.address:
        raise EmgdError(_("a secret is kept for one address"), remedy=_("give the address first"))
    return secret
