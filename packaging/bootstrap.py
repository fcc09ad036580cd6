"""Set up emgd from a checkout, with nothing but Python 3.11.

python3 packaging/bootstrap.py demo [--headless]     set up, and run the demo
python3 packaging/bootstrap.py test [PYTEST ARGS]    set up, and run ruff, mypy and the tests
python3 packaging/bootstrap.py install               only set up
"""

from __future__ import annotations

import ctypes
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# Debian packages, each with the libraries, programs or files of which any one shows that it is not needed.
TO_RUN = {
    "libegl1": ["libEGL.so.1"],
    "libgl1": ["libGL.so.1"],
    "libglib2.0-0": ["libglib-2.0.so.0"],
    "libdbus-1-3": ["libdbus-1.so.3"],
    "libfontconfig1": ["libfontconfig.so.1"],
    "libx11-xcb1": ["libX11-xcb.so.1"],
    "libxkbcommon-x11-0": ["libxkbcommon-x11.so.0"],
    "libxcb-cursor0": ["libxcb-cursor.so.0"],
    "libxcb-icccm4": ["libxcb-icccm.so.4"],
    "libxcb-keysyms1": ["libxcb-keysyms.so.1"],
    "libxcb-shape0": ["libxcb-shape.so.0"],
    "libxcb-randr0": ["libxcb-randr.so.0"],
    "libxcb-sync1": ["libxcb-sync.so.1"],
    "libxcb-xfixes0": ["libxcb-xfixes.so.0"],
    "fonts-dejavu-core": ["/usr/share/fonts/**/DejaVuSans.ttf"],
    "fonts-ipafont-gothic": ["/usr/share/fonts/**/ipag*.ttf", "/usr/share/fonts/**/NotoSans*CJK*"],
    "espeak-ng": ["espeak-ng"],
    "alsa-utils": ["aplay", "pw-play", "paplay"],
}
TO_TEST = {
    "xvfb": ["Xvfb"],
    "xdotool": ["xdotool"],
    "x11-xkb-utils": ["setxkbmap"],
    "x11-xserver-utils": ["xset"],
    "openbox": ["openbox"],
    "tint2": ["tint2"],
    "dbus-daemon": ["dbus-daemon"],
    "libglib2.0-bin": ["gio"],
    "python3-gi": ["/usr/lib/python3/dist-packages/gi"],
    "gir1.2-ayatanaappindicator3-0.1": ["/usr/lib/*/girepository-1.0/AyatanaAppIndicator3-0.1.typelib"],
    "at-spi2-core": ["/usr/libexec/at-spi-bus-launcher"],
    "gir1.2-gtk-4.0": ["/usr/lib/*/girepository-1.0/Gtk-4.0.typelib"],
    "sway": ["sway"],
    "xwayland": ["Xwayland"],
    "grim": ["grim"],
    "mutter": ["mutter"],
    "libwayland-client0": ["libwayland-client.so.0"],
    "libwayland-cursor0": ["libwayland-cursor.so.0"],
    "libwayland-egl1": ["libwayland-egl.so.1"],
    "gcc": ["gcc"],
    "libc6-dev": ["/usr/include/stdio.h"],
    "gcc-avr": ["avr-g++"],
    "avr-libc": ["/usr/lib/avr/include/avr/io.h"],
    "arduino-core-avr": ["/usr/share/arduino/hardware/arduino/avr/cores/arduino"],
    "libsimavr-dev": ["/usr/include/simavr/sim_avr.h"],
    "pulseaudio": ["pulseaudio"],
    "pulseaudio-utils": ["parec"],
    "iproute2": ["ip", "/usr/sbin/ip"],
    "libelf-dev": ["/usr/include/libelf.h"],
    "liblouis-bin": ["lou_translate"],
    "liblouis-data": ["/usr/share/liblouis/tables/en-ueb-g2.ctb"],
}


def say(text: str) -> None:
    print(f"bootstrap: {text}", file=sys.stderr, flush=True)


def present(sign: str) -> bool:
    if sign.startswith("/"):
        return any(Path("/").glob(sign[1:]))
    if ".so" not in sign:
        return shutil.which(sign) is not None
    try:
        ctypes.CDLL(sign)
    except OSError:
        return False
    return True


def install_system(packages: dict[str, list[str]]) -> bool:
    """Whether all are there in the end."""
    if sys.platform != "linux":
        return True
    missing = {package: signs[0] for package, signs in packages.items() if not any(map(present, signs))}
    if not importlib.util.find_spec("ensurepip"):
        missing[f"python3.{sys.version_info.minor}-venv"] = "Python's ensurepip"
    if not missing:
        return True
    sudo = [] if os.geteuid() == 0 else ["sudo"]
    if not all(shutil.which(program) for program in ("apt-get", *sudo)):
        names = ", ".join(f"{Path(sign).name} (Debian: {package})" for package, sign in missing.items())
        say(f"these are missing; install them with your system's package manager, as root: {names}")
        return False
    say(f"installing these Debian packages: {' '.join(missing)}")
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    subprocess.run([*apt, "update"], check=False)  # one dead source need not stop the rest
    if subprocess.run([*apt, "install", "-y", "--no-install-recommends", *missing], check=False).returncode:
        say(f"apt could not install them; as root, run: apt-get install {' '.join(missing)}")
        return False
    return True


def python(*arguments: str) -> int:
    return subprocess.run([PYTHON, *arguments], cwd=ROOT, check=False).returncode


def install_emgd(extras: str) -> None:
    """Into the checkout's virtual environment, unless it is up to date."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / f"installed{extras}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    say(f"installing emgd and its libraries in {VENV}")
    pip = ("-m", "pip", "--quiet", "--disable-pip-version-check")
    failed = subprocess.run([sys.executable, "-m", "venv", VENV], check=False).returncode
    failed = failed or python(*pip, "install", "--editable", f".{extras}")
    if sys.platform == "linux":
        # pyautogui's python3-xlib and pystray's python-xlib share the folder Xlib. Keep the newer.
        failed = failed or python(*pip, "uninstall", "--yes", "python3-xlib")
        failed = failed or python(*pip, "install", "--force-reinstall", "--no-deps", "python-xlib")
    if failed:
        sys.exit("bootstrap: the installation failed; mend what is reported above, and run this again")
    stamp.write_text(wanted)


def test(arguments: list[str]) -> int:
    with ThreadPoolExecutor() as pool:
        system = pool.submit(install_system, TO_RUN | TO_TEST)
        if not importlib.util.find_spec("ensurepip"):
            system.result()  # pip comes with those packages
        install_emgd("[dev,japanese]")
    if not system.result() and os.environ.get("CI"):
        return 1  # elsewhere, the tests that need them skip and say so
    # Where Python may not cache bytecode, each of the tests' many processes would compile emgd anew.
    python("-m", "compileall", "-q", "emgd", "plugins", "tests/support")
    # Most of the tests' time is spent waiting on signal in real time, so there are more workers than cores.
    workers = str(min((os.cpu_count() or 1) + 1, 8))
    checks = [
        ["ruff", "check"],
        ["ruff", "format", "--check"],
        ["mypy"],
        ["pytest", "-n", workers, "--dist", "worksteal", *arguments],
    ]
    return max(abs(python("-m", *check)) for check in checks)


def main(command: str = "", *arguments: str) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this is the check)
        sys.exit(f"bootstrap: emgd needs Python 3.11 or later, and this is {sys.version.split()[0]}")
    if command == "test":
        return test(list(arguments))
    if command not in ("demo", "install"):
        print(__doc__)
        return 0 if command in ("-h", "--help") else 2
    install_system(TO_RUN)
    install_emgd("")
    say(f"the command is {PYTHON.with_name('emgd')}")
    return python("-m", "emgd", "demo", *arguments) if command == "demo" else 0


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
