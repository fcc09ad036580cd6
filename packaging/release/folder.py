"""The self-contained folder, for Linux or Windows: a plain Python, with emgd, its libraries and pip.

It is built on Linux for both, from conda-forge's Python and PyPI's wheels.
"""

import io
import json
import re
import shutil
import tomllib
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import distributions
from pathlib import Path

from release import contents, licences
from release.contents import PYTHON
from release.licences import Work
from release.steps import environment, expect, run, say
from release.terms import TEXT_IN_SOURCE

# Two tools, and the licence texts that some wheels lack.
TO_BUILD = {
    "binutils": ["strip"],
    "patchelf": ["patchelf"],
    "libqt6core6": ["/usr/share/doc/libqt6core6*/copyright"],
    "python3-serial": ["/usr/share/doc/python3-serial/copyright"],
}
ON_LINUX = Path("/opt/emgd")
BESIDE = ["LICENSE", "README.md", "docs", "packaging/firmware"]

_SITECUSTOMIZE = "from emgd.system import additions\n\nadditions.activate()\n"
_LAUNCHER = """\
#!/bin/sh
unset PYTHONHOME PYTHONPATH
program=$(command -p readlink -f "$0")
exec "${program%/*}/python/bin/python3" -P -m emgd "$@"
"""


@dataclass(frozen=True)
class System:
    conda: str
    wheels: str
    standard_library: str
    pins: tuple[str, ...] = ()

    def site(self, python: Path) -> Path:
        return python / self.standard_library / "site-packages"


LINUX = System("linux-64", "x86_64-manylinux_2_35", f"lib/python{PYTHON}")
# Later versions of Qt need Windows' own ICU, which Wine lacks, so they could not be tried.
WINDOWS = System("win-64", "x86_64-pc-windows-msvc", "Lib", ("PySide6-Essentials<6.10",))


def version(source: Path) -> str:
    return str(tomllib.loads((source / "pyproject.toml").read_text())["project"]["version"])


def size_mb(path: Path) -> int:
    return round(sum(file.lstat().st_size for file in [path, *path.rglob("*")] if not file.is_dir()) / 1e6)


def build(system: System, source: Path, work: Path) -> Path:
    folder = work / system.conda / "emgd"
    python = folder / "python"
    works = [
        *_copy_python(_fetch_python(system, work), python),
        *_install_libraries(system, source, work, python),
    ]
    if system is LINUX:
        works += _copy_xcb(system.site(python) / "PySide6/Qt/lib")
        run("strip", python / "bin/python3")
    licences.check(python, works)
    licences.publish(works, folder / "licences")
    _isolate(system, python)
    _write_command(system, folder)
    for name in BESIDE:
        (shutil.copytree if (source / name).is_dir() else shutil.copy)(source / name, folder / name)
    # The folder may be read-only, and its files' dates do not survive an installer.
    compiling = ("-m", "compileall", "-qq", "-j0", "--invalidation-mode=unchecked-hash", "-s", python)
    run(_fetch_python(LINUX, work) / "bin/python3", "-I", *compiling, python / system.standard_library)
    say(f"built the folder: {size_mb(folder)} MB, of {len(works)} works whose licences allow it")
    return folder


def _fetch_python(system: System, work: Path) -> Path:
    prefix = work / f"python-{system.conda}"
    if not prefix.exists():
        expect(shutil.which("micromamba"), "this needs micromamba, to fetch Python; see docs/releases.md")
        # OpenSSL reads its settings from under this prefix, so it must be a place that only root can write.
        place = ("--relocate-prefix", str(ON_LINUX / "python")) if system is LINUX else ()
        origin = ("--platform", system.conda, "--override-channels", "--channel", "conda-forge")
        run(
            "micromamba",
            "create",
            "--yes",
            "--always-copy",
            "--prefix",
            prefix,
            *place,
            *origin,
            f"python={PYTHON}",
        )
    return prefix


def _copy_python(prefix: Path, python: Path) -> Iterator[Work]:
    for record in sorted(prefix.glob("conda-meta/*.json")):
        package = json.loads(record.read_text())
        if contents.matches(package["name"], contents.UNWANTED_PACKAGES):
            continue
        # Windows looks for a module's DLLs beside it.
        places = {
            name: python / name.replace("Library/bin/", "DLLs/")
            for name in package["files"]
            if contents.of_python(name)
        }
        for name, place in places.items():
            place.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(prefix / name, place, follow_symlinks=False)
        texts = Path(package["extracted_package_dir"], "info/licenses").rglob("*")
        if places:
            about = (
                package["name"],
                package["version"],
                package["license"],
                f"conda-forge: {package['name']}",
            )
            yield Work(*about, sorted(text for text in texts if text.is_file()), [*places.values()])


def _install_libraries(system: System, source: Path, work: Path, python: Path) -> list[Work]:
    site, unwanted = system.site(python), work / "unwanted.txt"
    unwanted.write_text("\n".join(contents.UNWANTED_LIBRARIES))
    tools = environment(work / "tools", "uv")
    uv = (tools / "uv", "pip", "install", "--no-config", "--link-mode=copy")
    target = ("--target", site, "--python-platform", system.wheels, "--python-version", PYTHON)
    run(*uv, *target, "--excludes", unwanted, f"{source}[{contents.EXTRAS}]", "pip", *system.pins)
    for file in sorted(site.rglob("*"), reverse=True):
        if file.is_dir():
            if not any(file.iterdir()):
                file.rmdir()
        elif not contents.of_libraries(file.relative_to(site).as_posix(), windows=system is WINDOWS):
            file.unlink()
    # Or pip would fetch them after all, with the first plugin that needs emgd.
    needs = rf"(?im)^Requires-Dist: ({'|'.join(contents.UNWANTED_LIBRARIES)})\b.*\n"
    for about in site.glob("*.dist-info/METADATA"):
        about.write_text(re.sub(needs, "", about.read_text("utf-8")), "utf-8")
    works = [licences.of_wheel(package) for package in distributions(path=[str(site)])]
    for each in works:
        if each.name in TEXT_IN_SOURCE:
            each.texts += _texts_in_source(each, tools / "pip", work / f"source-of-{each.name}")
    return works


def _texts_in_source(work: Work, pip: Path, folder: Path) -> list[Path]:
    run(
        pip,
        "download",
        "--no-deps",
        "--no-binary",
        work.name,
        "--dest",
        folder,
        f"{work.name}=={work.version}",
    )
    run("tar", "-xf", next(folder.glob("*.tar.gz")), cwd=folder)
    return [*folder.glob("*/LICENSE*")]


def _copy_xcb(libraries: Path) -> Iterator[Work]:
    for part in contents.FROM_DEBIAN.split():
        found = run("dpkg-query", "--search", f"*/libxcb-{part}.so.?").splitlines()[0]
        package, file = found.rsplit(": ", 1)
        copy = Path(shutil.copy(file, libraries))
        run("patchelf", "--set-rpath", "$ORIGIN", copy)  # they need each other
        name, number = run("dpkg-query", "--show", "--showformat=${Package} ${Version}", package).split()
        yield Work(
            name, number, "MIT", f"Debian: {name}", [Path("/usr/share/doc", name, "copyright")], [copy]
        )


def _isolate(system: System, python: Path) -> None:
    """Libraries that the user has for another Python stay out, and those added for emgd come in."""
    site = python / system.standard_library / "site.py"
    text, changed = re.subn(
        r"(?m)^ENABLE_USER_SITE = None$", "ENABLE_USER_SITE = False", site.read_text("utf-8")
    )
    expect(changed, "site.py no longer has its switch for the user's own libraries")
    site.write_text(text, "utf-8")
    (system.site(python) / "sitecustomize.py").write_text(_SITECUSTOMIZE)
    (python / "emgd-folder").touch()  # see emgd/system/installation.py


def _write_command(system: System, folder: Path) -> None:
    if system is LINUX:
        (folder / "emgd").write_text(_LAUNCHER)
        (folder / "emgd").chmod(0o755)
        return
    # As pip makes a command: its launcher, the Python to start, and an archive for that to run.
    launcher = system.site(folder / "python") / "pip/_vendor/distlib/t64.exe"
    with zipfile.ZipFile(script := io.BytesIO(), "w") as archive:
        archive.writestr("__main__.py", "from emgd.apps.cli import main\n\nmain()\n")
    python = rb"#!<launcher_dir>\python\python.exe -P" + b"\n"
    (folder / "emgd.exe").write_bytes(launcher.read_bytes() + python + script.getvalue())
