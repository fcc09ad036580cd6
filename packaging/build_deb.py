"""Build the last commit as a .deb, and try it in a bare Debian root as a user with no rights. Run it as root.

python3 packaging/build_deb.py
"""

import shlex
import shutil
from pathlib import Path

from release import deb, folder
from release.debian import TO_ROOT, BareRoot
from release.steps import DIST, expect, run, say, workshop
from release.trial import trial

AS_A_USER = ("/usr/bin/setpriv", "--reuid=1000", "--regid=1000", "--clear-groups")


def try_package(package: Path, source: Path, work: Path) -> None:
    root = BareRoot(work / "root")
    root.run("useradd", "--uid", "1000", "user")
    root.run("apt-get", "install", "--yes", "--no-install-recommends", package)
    root.trust_this_machine_s_certificates()
    expect(not list(root.folder.glob("usr/bin/python3*")), "the package brought Debian's Python in")
    run("desktop-file-validate", root.folder / "usr/share/applications/emgd.desktop")
    expect((root.folder / "lib/udev/rules.d/70-emgd.rules").is_file(), "the udev rule is missing")
    say("installed the package, with its menu entry, its udev rule and what it depends on")
    command = shlex.join(root.command(*AS_A_USER, "/usr/bin/emgd"))
    (program := work / "emgd").write_text(f'#!/bin/sh\nexec {command} "$@"\n')
    program.chmod(0o755)
    work.chmod(0o755)
    with trial("package", program, work / "home") as it:
        run("chown", "-R", "1000:1000", it.machine.folder, it.machine.sensor.port)
        it.folder(source, root.command(*AS_A_USER, folder.ON_LINUX / "python/bin/python3"))
    root.run("apt-get", "remove", "--yes", "emgd")
    expect(not (root.folder / "opt/emgd").exists(), "removing the package left files in /opt")
    expect(any(work.glob("home/emgd/profiles/*.toml")), "removing the package took the user's files")
    say("removed the package, and the user's files stayed")


def main() -> None:
    with workshop(folder.TO_BUILD | TO_ROOT | {"desktop-file-utils": ["desktop-file-validate"]}) as work:
        source = work / "source"
        package = deb.build(folder.build(folder.LINUX, source, work), source, work)
        try_package(package, source, work)
        say(f"made {shutil.move(package, DIST / package.name)}, of {folder.size_mb(DIST / package.name)} MB")


if __name__ == "__main__":
    main()
