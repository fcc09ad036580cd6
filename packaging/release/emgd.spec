"""PyInstaller's recipe. build_folder.py runs it, in an environment that holds only emgd and its libraries."""

import sys
from pathlib import Path

sys.path.append(str(Path(SPECPATH).parent))
from release import contents, licences

modules, files = contents.own()
found = Analysis(
    ["launcher.py"],
    hiddenimports=modules + contents.hidden(),
    datas=files + contents.borrowed(),
    excludes=contents.EXCLUDED_MODULES,
    # As plain files, which the LGPL lets a user replace.
    module_collection_mode={"Xlib": "py", "PySide6": "py", "shiboken6": "py"},
)
scripts = [entry for entry in found.scripts if entry[0] in {"launcher", *contents.RUNTIME_HOOKS}]
kept = contents.needed(found.binaries + found.datas)
program = EXE(PYZ(found.pure), scripts, exclude_binaries=True, name="emgd", upx=False)
COLLECT(program, kept, name="emgd", upx=False)
licences.write(Path(DISTPATH, "emgd"), kept, found.pure)
