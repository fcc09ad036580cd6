"""Build the last commit as a self-contained folder, try it with no Python at hand, and pack it into dist/.

python3 packaging/build_folder.py
"""

import platform
import shutil
import tomllib
from pathlib import Path

from release.steps import DIST, environment, expect, run, say, workshop
from release.trial import trial

RELEASE = Path(__file__).resolve().with_name("release")
# objdump, and the licence texts that some wheels lack.
TO_BUILD = {
    "binutils": ["objdump"],
    "libqt6core6": ["/usr/share/doc/libqt6core6*/copyright"],
    "python3-serial": ["/usr/share/doc/python3-serial/copyright"],
}
BESIDE = ["LICENSE", "README.md", "docs", "packaging/firmware", "packaging/udev"]


def build(source: Path, work: Path) -> Path:
    programs = environment(work / "environment", source, "pyinstaller>=6.10,<7")
    # pyautogui's python3-xlib is GPL, and shares the folder Xlib with python-xlib.
    run(programs / "pip", "uninstall", "--yes", "python3-xlib")
    run(programs / "pip", "install", "--force-reinstall", "--no-deps", "python-xlib")
    say("installed emgd and PyInstaller in a new environment")
    run(programs / "pyinstaller", "--log-level=WARN", RELEASE / "emgd.spec", cwd=work)
    shutil.rmtree(work / "environment")  # so that the folder cannot lean on it
    folder = work / "dist/emgd"
    for name in BESIDE:
        (shutil.copytree if (source / name).is_dir() else shutil.copy)(source / name, folder / name)
    return folder


def smoke_test(folder: Path, source: Path, home: Path) -> None:
    with trial("folder", folder / "emgd", home) as it:
        shutil.copy(RELEASE / "probe.py", folder / "_internal")
        it.emgd("-P", "-m", "probe")
        it.passed("every import in emgd's source works")
        it.plugins(source)
        it.templates(source)
        it.headless_demo()
        it.window("demo", windows=2)
        it.window("edit")
        expect(it.findings()["display"]["state"] == "ok", "the doctor cannot open a window")
        expect(it.findings()["Xlib"]["state"] == "ok", "the doctor minds the folder's Xlib")
        expect("pipx inject emgd pylsl" in it.emgd("devices", "--json"), "its advice on libraries is wrong")
        it.click()
        it.window("edit", "--recording", "calibration.csv")
        it.emgd("report", "calibration.csv", "--out", "report.html")
        spoken = it.keyboard()
        expect("_internal" not in spoken and "_PYI" not in spoken, f"speech inherits too much:\n{spoken}")
        it.natural_voice()
        it.login()


def main() -> None:
    with workshop(TO_BUILD) as work:
        folder = build(source := work / "source", work)
        version = tomllib.loads((source / "pyproject.toml").read_text())["project"]["version"]
        name = f"emgd-{version}-linux-{platform.machine()}"
        packed = Path(shutil.make_archive(str(work / name), "gztar", folder.parent, folder.name))
        size = sum(file.lstat().st_size for file in folder.rglob("*"))
        say(f"built {size / 1e6:.0f} MB, which pack into {packed.stat().st_size / 1e6:.0f} MB")
        shutil.rmtree(folder)
        shutil.unpack_archive(packed, elsewhere := work / "Zoë's programs")
        smoke_test(elsewhere / "emgd", source, work / "home")
        say(f"made {shutil.move(packed, DIST / packed.name)}")


if __name__ == "__main__":
    main()
