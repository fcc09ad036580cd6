"""Packages of Debian 13, fetched beside this machine's own, and a bare Debian root to install in."""

import os
import shlex
import shutil
from pathlib import Path

from release.steps import expect, run, say

_KEYS = "/usr/share/keyrings/debian-archive-keyring.gpg"
TO_FETCH = {"debian-archive-keyring": [_KEYS], "dpkg-dev": ["dpkg-source"]}
TO_ROOT = {"debootstrap": ["debootstrap", "/usr/sbin/debootstrap"], "util-linux": ["unshare"]}
# What it takes to reach the network as this machine does, through a proxy too.
_NETWORK = ("/etc/hosts", "/etc/resolv.conf")
_CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"


def mirror() -> str:
    """The one that this machine uses."""
    listed = run("apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian").split()
    expect(listed, "apt names no mirror of Debian; run apt-get update")
    return listed[0]


def newer_apt(folder: Path) -> list[str]:
    """An apt-get for Debian 13, which believes that nothing is installed and keeps its files in `folder`."""
    for name in ("lists/partial", "archives/partial", "parts"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    (folder / "status").touch()
    lines = (f"{kind} [arch=amd64 signed-by={_KEYS}] {mirror()} trixie main\n" for kind in ("deb", "deb-src"))
    (folder / "sources.list").write_text("".join(lines))
    places = {"State::Lists": "lists", "State::status": "status", "Cache": "."}
    places |= {"Etc::SourceList": "sources.list", "Etc::SourceParts": "parts"}
    apt = ["apt-get", "-qq", "-oAPT::Sandbox::User=root"]
    apt += [f"-oDir::{key}={folder / name}" for key, name in places.items()]
    run(*apt, "update")
    return apt


class BareRoot:
    """Debian 12 with only apt. It shares /tmp, /dev and the network with this machine."""

    def __init__(self, folder: Path) -> None:
        expect(os.geteuid() == 0, "a bare root can only be made by root")
        self.folder = folder
        run("debootstrap", "--variant=minbase", "bookworm", folder, mirror())
        for name in _NETWORK:
            shutil.copy(name, folder / name[1:])
        say("made a bare Debian root")

    def trust_this_machine_s_certificates(self) -> None:
        """After ca-certificates is installed, which writes this file anew."""
        shutil.copy(_CERTIFICATES, self.folder / _CERTIFICATES[1:])

    def command(self, *words: str | Path) -> list[str]:
        """It keeps its process id. The mounts are its own, and go with it."""
        root = shlex.quote(str(self.folder))
        mounts = [f"{shutil.which('mount')} --rbind /{name} {root}/{name}" for name in ("dev", "proc", "tmp")]
        script = " && ".join([*mounts, f'exec {shutil.which("chroot")} {root} /usr/bin/env -C "$PWD" "$@"'])
        return [str(shutil.which("unshare")), "--mount", "/bin/sh", "-c", script, "sh", *map(str, words)]

    def run(self, *words: str | Path, cwd: Path = Path("/")) -> str:
        path = {"PATH": "/usr/sbin:/usr/bin:/sbin:/bin", "DEBIAN_FRONTEND": "noninteractive"}
        return run(*self.command(*words), cwd=cwd, env=os.environ | path)
