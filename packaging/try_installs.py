"""Build the last commit's wheel and sdist into dist/, and try pip and pipx with the wheel and with a git URL.

python3 packaging/try_installs.py
"""

import os
import re
import shutil
import zipfile
from pathlib import Path

from release.steps import DIST, environment, expect, run, say, workshop
from release.trial import Trial, trial


def differences(one: Path, other: Path) -> list[str]:
    """The names of the files in which two wheels differ."""
    with zipfile.ZipFile(one) as first, zipfile.ZipFile(other) as second:
        ours, theirs = ({(name, wheel.read(name)) for name in wheel.namelist()} for wheel in (first, second))
    return sorted({name for name, _ in ours ^ theirs})


def build(tools: Path, source: Path, work: Path) -> list[Path]:
    """The wheel and the sdist."""
    run(tools / "pyproject-build", "--wheel", "--outdir", work / "direct", source)
    run(tools / "pyproject-build", "--outdir", work / "built", source)  # makes its wheel from the sdist
    [direct], [wheel], [sdist] = map(work.glob, ("direct/*.whl", "built/*.whl", "built/*.tar.gz"))
    expect(not (different := differences(direct, wheel)), f"the sdist builds another wheel: {different}")
    say(f"the sdist builds the same wheel, of {wheel.stat().st_size / 1e6:.1f} MB")
    return [wheel, sdist]


def by_pip(tools: Path, package: str, folder: Path) -> tuple[Path, Path]:
    """The command, and its environment."""
    return environment(folder, package) / "emgd", folder


def by_pipx(tools: Path, package: str, folder: Path) -> tuple[Path, Path]:
    places = {"PIPX_HOME": folder, "PIPX_BIN_DIR": folder / "bin", "PIPX_MAN_DIR": folder / "man"}
    env = {**os.environ, **{name: str(place) for name, place in places.items()}}
    run(tools / "pipx", "install", package, cwd=tools, env=env)
    return folder / "bin/emgd", folder / "venvs/emgd"


def xlib_version(prefix: Path) -> str:
    return run(prefix / "bin/python", "-c", "import Xlib; print(Xlib.__version_string__)", cwd=prefix).strip()


def follow_xlib_advice(it: Trial, prefix: Path) -> None:
    """Two packages own the folder Xlib. If the doctor minds, its remedy must work."""
    first = xlib_version(prefix)
    if (finding := it.findings()["Xlib"])["state"] != "ok":
        run("sh", "-c", re.sub("^Run: ", "", finding["remedy"]), cwd=prefix)
        expect(it.findings()["Xlib"]["state"] == "ok", "the doctor's remedy for Xlib does not work")
    it.passed(
        f"Xlib was {first} ({finding['state']}), and is {xlib_version(prefix)} after the doctor's advice"
    )


def main() -> None:
    with workshop({}) as work:
        source, tools = work / "source", environment(work / "tools", "build", "pipx")
        built = build(tools, source, work)
        for installer, install in {"pip": by_pip, "pipx": by_pipx}.items():
            for origin, package in {"wheel": str(built[0]), "git": f"git+{source.as_uri()}"}.items():
                folder = work / f"{installer}-{origin}"
                program, prefix = install(tools, package, folder / "emgd")
                with trial(folder.name, program, folder / "home") as it:
                    it.passed("installed")
                    expect(any(prefix.glob("share/emgd/**/sensor.ino")), "the sketches are missing")
                    it.plugins(source)
                    it.headless_demo()
                    it.window("demo", windows=2)
                    it.click()
                    follow_xlib_advice(it, prefix)
                shutil.rmtree(folder)
        for file in built:
            say(f"made {shutil.copy(file, DIST)}")


if __name__ == "__main__":
    main()
