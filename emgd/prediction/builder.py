"""The process that builds a base model: its arguments are the language's class, its code and the model's folder."""

import io
import sys
from pathlib import Path
from pkgutil import resolve_name

import numpy as np

from emgd.system.files import write_atomically
from emgd.system.processes import lower_priority


def main(factory: str, code: str, home: Path) -> None:
    lower_priority()
    arrays = resolve_name(factory)(code).build()
    for name, array in arrays.items():
        content = io.BytesIO()
        np.save(content, array)
        write_atomically(home / f"{name}.npy", content.getvalue())
    # Written last: a model without it is unfinished.
    write_atomically(home / "contents", "\n".join(arrays))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], Path(sys.argv[3]))
