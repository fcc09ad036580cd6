"""The self-contained folder as a package for Debian and its relatives."""

import shutil
from pathlib import Path

from bootstrap import TO_RUN
from release.folder import ON_LINUX, size_mb, version
from release.steps import run

# Beyond what emgd needs when pip installs it: what its wheels take from any desktop.
_NEEDS = [
    *("libc6 (>= 2.36)", "libstdc++6", "ca-certificates", "libportaudio2"),
    *("libwayland-client0", "libwayland-cursor0"),
]
_CHOICES = {
    "alsa-utils": "pulseaudio-utils | pipewire-bin | alsa-utils",
    "fonts-ipafont-gothic": "fonts-ipafont-gothic | fonts-noto-cjk",
}
_CONTROL = """\
Package: emgd
Version: {version}
Architecture: amd64
Maintainer: The emgd project
Installed-Size: {kilobytes}
Depends: {needs}
Recommends: at-spi2-core, xwayland, libcups2
Suggests: grim
Section: utils
Priority: optional
Description: talk and use a computer by tensing one muscle
 emgd reads a muscle's electrical signal from a sensor, and turns it into speech,
 typing and clicks. It is not a certified medical device.
"""
_AFTER_INSTALLING = """\
#!/bin/sh
# So that a sensor that is plugged in already follows the new rule.
if command -v udevadm >/dev/null; then
    udevadm control --reload && udevadm trigger --subsystem-match=tty
fi
exit 0
"""
_MENU_ENTRY = """\
[Desktop Entry]
Type=Application
Name=emgd
Comment=Set up talking and using the computer by muscle
Exec=emgd edit
Icon=emgd
Categories=Utility;Accessibility;
Actions=start;

[Desktop Action start]
Name=Start emgd
Exec=emgd run --at-login
"""


def build(folder: Path, source: Path, work: Path) -> Path:
    root, number = work / "package", version(source)
    shutil.copytree(folder, root / ON_LINUX.relative_to("/"), symlinks=True)
    needs = ", ".join([*_NEEDS, *(_CHOICES.get(name, name) for name in TO_RUN)])
    files = {
        "DEBIAN/control": _CONTROL.format(version=number, kilobytes=size_mb(folder) * 1000, needs=needs),
        "DEBIAN/postinst": _AFTER_INSTALLING,
        "usr/share/applications/emgd.desktop": _MENU_ENTRY,
        "usr/share/icons/hicolor/scalable/apps/emgd.svg": (source / "emgd/ui/icon.svg").read_text(),
        "usr/share/doc/emgd/copyright": f"{(source / 'LICENSE').read_text()}\nSee also {ON_LINUX}/licences.\n",
        "lib/udev/rules.d/70-emgd.rules": (source / "packaging/udev/70-emgd.rules").read_text(),
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    (root / "DEBIAN/postinst").chmod(0o755)
    (root / "usr/bin").mkdir()
    (root / "usr/bin/emgd").symlink_to(ON_LINUX / "emgd")
    run("chmod", "-R", "u=rwX,go=rX", root)
    package = work / f"emgd_{number}_amd64.deb"
    run("dpkg-deb", "--root-owner-group", "-Zzstd", "-z9", "--build", root, package)
    shutil.rmtree(root)
    return package
