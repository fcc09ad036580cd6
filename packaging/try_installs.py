"""Build the last commit's wheel and sdist into dist/, and try pip and pipx with the wheel and with a git URL.

python3 packaging/try_installs.py
"""

import os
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


def with_pipx(tools: Path, folder: Path) -> dict[str, str]:
    """The environment of a user whose pipx keeps everything in `folder`."""
    places = {"PIPX_HOME": folder, "PIPX_BIN_DIR": folder / "bin", "PIPX_MAN_DIR": folder / "man"}
    path = f"{tools}{os.pathsep}{os.environ['PATH']}"
    return {**os.environ, "PATH": path, **{name: str(place) for name, place in places.items()}}


def by_pipx(tools: Path, package: str, folder: Path) -> tuple[Path, Path]:
    run(tools / "pipx", "install", package, cwd=tools, env=with_pipx(tools, folder))
    return folder / "bin/emgd", folder / "venvs/emgd"


def try_xlib_advice(it: Trial, tools: Path, prefix: Path, env: dict[str, str]) -> None:
    """Two packages own the folder Xlib. The doctor must mind only the older, and its remedy must work."""
    expect((fresh := it.findings()["Xlib"])["state"] == "ok", f"a fresh installation has {fresh}")
    older = ("install", "--force-reinstall", "--no-deps", "python3-xlib")
    run(tools / "pip", "--python", prefix / "bin/python", *older)
    remedies = [each["remedy"] for each in it.findings().values() if "python-xlib" in each["remedy"]]
    expect(remedies, "the doctor does not notice the older Xlib")
    run("sh", "-c", remedies[0].split("`")[1], cwd=prefix, env=env)
    expect(it.findings()["Xlib"]["state"] == "ok", "the doctor's remedy for Xlib does not work")
    it.passed("the newer Xlib is in use, and the doctor's advice brings it back")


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
                    try_xlib_advice(it, tools, prefix, with_pipx(tools, folder / "emgd"))
                shutil.rmtree(folder)
        for file in built:
            say(f"made {shutil.copy(file, DIST)}")


if __name__ == "__main__":
    main()
