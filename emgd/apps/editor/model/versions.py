"""What changed from one version of a profile to the next, in plain words."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from emgd.apps.editor.model import wording
from emgd.apps.editor.model.document import Document
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile.bindings import flatten
from emgd.profile.edit import table_at
from emgd.profile.fields import spoken
from emgd.profile.tables import read_tables

Tables = dict[str, Any]
CALIBRATION = {"rest", "active", "learned"}


def differences(old_text: str, new_text: str, document: Document) -> list[str]:
    """The `document` is the profile as it is now, which lends the parts their names."""
    try:
        old, new = (read_tables(text, Path()) for text in (old_text, new_text))
    except EmgdError:
        return [_("One of the two versions is damaged")]
    lines = [*_of_parts(old, new, document), *_of_bindings(old, new, document)]
    if old.get("person") != new.get("person"):
        lines.append(_("Given to {name}", name=new.get("person") or _("this computer's owner")))
    return lines or [_("Only comments or the order changed")]


def _of_parts(old: Tables, new: Tables, document: Document) -> Iterator[str]:
    for kind in wording.KINDS:
        had, has = table_at(old, (kind,)), table_at(new, (kind,))
        for name in had | has:
            title = wording.part_title(document, kind, name)
            before, after = table_at(had, (name,)), table_at(has, (name,))
            keys = [key for key in before | after if before.get(key) != after.get(key)]
            if name not in had or name not in has:
                yield _("{name} added", name=title) if name in has else _("{name} removed", name=title)
                continue
            if "plugin" in keys:
                plugin = wording.plugin_title(document.registry, kind, str(after.get("plugin", name)))
                yield _("{name} changed to {other}", name=title, other=_(plugin))
                continue
            if kind == "sites" and CALIBRATION & set(keys):
                yield _("{name} calibrated", name=title)
                keys = [key for key in keys if key not in {*CALIBRATION, "on", "off"}]
            fields = wording.fields_at(document, kind, name)
            for key in keys:
                if (
                    not (field := fields.get(key))
                    or field.kind in ("table", "lines", "other")
                    or field.hidden
                ):
                    change = _("{name} changed", name=_(field.label) if field else spoken(key))
                else:
                    was, now = (field.in_words(table.get(key)) for table in (before, after))
                    change = f"{_(field.label)} {was:.40} → {now:.40}"
                yield _("{whole}: {part}", whole=title, part=change)


def _of_bindings(old: Tables, new: Tables, document: Document) -> Iterator[str]:
    for mode in [
        *(("modes", name) for name in table_at(old, ("modes",)) | table_at(new, ("modes",))),
        ("always",),
    ]:
        before, after = (flatten(table_at(tables, mode)) for tables in (old, new))
        for event in before | after:
            if before.get(event) != (now := after.get(event)):
                binding = now if isinstance(now, dict) else {"action": now}
                does = wording.binding_title(document, binding) if now else _("nothing")
                yield f"{wording.event_title(document, event)} → {does}"
