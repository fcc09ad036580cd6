"""Build the last commit as an installer for Windows, into dist/. try_windows.py builds it and tries it.

python3 packaging/build_windows.py
"""

import shutil

from release.steps import DIST, say, workshop
from release.windows import installer

if __name__ == "__main__":
    with workshop(installer.TO_BUILD) as work:
        for file in installer.build(work / "source", work):
            say(f"made {shutil.copy(file, DIST)}")
