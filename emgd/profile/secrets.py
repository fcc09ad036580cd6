"""Which of this computer's secrets a profile uses."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.registry import offered
from emgd.plugin.secrets import Secret
from emgd.profile.edit import table_at
from emgd.profile.model import Profile
from emgd.profile.problems import Problem, validate
from emgd.profile.tables import read_tables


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


def require_no_secret(text: str, path: Path) -> None:
    """Before a profile is passed on. emgd would not run it with one written in, but it may not have been run."""
    try:
        tables = read_tables(text, path)
    except EmgdError:
        return
    for kind in ("devices", "interpreters", "outputs"):
        for name in table_at(tables, (kind,)):
            table = table_at(tables, (kind, name))
            factory = offered(kind).get(str(table.get("plugin", name)))
            for key, info in factory.Settings.model_fields.items() if factory else ():
                if info.annotation is Secret and key in table:
                    cause, remedy = _("a secret never stands in a profile"), _("remove this line first")
                    raise Problem((kind, name, key), cause, remedy=remedy).within(path, text)


def _addressed(settings: BaseModel, key: str) -> Secret:
    secret: Secret = getattr(settings, key)
    extra = type(settings).model_fields[key].json_schema_extra
    if isinstance(extra, dict) and extra.get("sent_to") and not secret.address:
        raise EmgdError(_("a secret is kept for one address"), remedy=_("give the address first"))
    return secret
