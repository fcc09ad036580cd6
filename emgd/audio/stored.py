"""The small JSON files in which a person's way of speaking is kept."""

import json
from pathlib import Path
from typing import ClassVar, Self

from pydantic import BaseModel

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.files import write_atomically
from emgd.system.text import read_text

_LARGEST = 10_000_000


class Stored(BaseModel):
    VERSION: ClassVar[int] = 1

    @classmethod
    def read(cls, path: Path) -> Self:
        """A missing file is an empty one. A damaged or newer one is refused, so that it is never replaced."""
        if not path.exists():
            return cls()
        try:
            content = json.loads(read_text(path, _LARGEST))
            if content["version"] > cls.VERSION:
                raise EmgdError(_("it is from a newer emgd"), remedy=_("upgrade emgd"), place=path)
            return cls.model_validate(content)
        except (ValueError, LookupError, TypeError, RecursionError) as error:
            line = getattr(error, "lineno", None)
            raise EmgdError(
                _("it is damaged"), remedy=_("mend it, or delete it"), place=path, line=line
            ) from None

    def write(self, path: Path) -> None:
        write_atomically(
            path, json.dumps({"version": self.VERSION, **self.model_dump()}, ensure_ascii=False, indent=1)
        )
