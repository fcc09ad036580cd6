"""Build the last commit as a self-contained folder for Linux, try it with no Python at hand, and pack it.

python3 packaging/build_folder.py
"""

import shutil
from pathlib import Path

from release import folder
from release.steps import DIST, say, workshop
from release.trial import trial


def main() -> None:
    with workshop(folder.TO_BUILD) as work:
        built = folder.build(folder.LINUX, source := work / "source", work)
        name = f"emgd-{folder.version(source)}-linux-x86_64"
        packed = Path(shutil.make_archive(str(work / name), "gztar", built.parent, built.name))
        shutil.rmtree(built)
        shutil.unpack_archive(packed, elsewhere := work / "Zoë's programs")
        with trial("folder", elsewhere / "emgd/emgd", work / "home") as it:
            it.folder(source, [elsewhere / "emgd/python/bin/python3"])
            it.login()
        say(f"made {shutil.move(packed, DIST / packed.name)}, of {folder.size_mb(DIST / packed.name)} MB")


if __name__ == "__main__":
    main()
