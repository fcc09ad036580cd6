"""The self-contained folder as one file that installs it for the user."""

from pathlib import Path

from release import folder
from release.debian import TO_FETCH
from release.steps import run, say
from release.windows import espeak

TO_BUILD = (
    folder.TO_BUILD | TO_FETCH | espeak.TO_COMPILE | {"nsis": ["makensis"], "librsvg2-bin": ["rsvg-convert"]}
)


def build(source: Path, work: Path) -> tuple[Path, Path]:
    """The installer, and the source of eSpeak NG that must be offered with it."""
    built = folder.build(folder.WINDOWS, source, work)
    offered = espeak.build(built / "espeak-ng", work)
    run("rsvg-convert", "--output", work / "icon.png", source / "emgd/ui/icon.svg")
    run("convert", work / "icon.png", "-define", "icon:auto-resize=256,48,32,16", built / "emgd.ico")
    installer = work / f"emgd-{(version := folder.version(source))}-setup.exe"
    values = {
        "VERSION": version,
        "FOLDER": built,
        "OUT": installer,
        "KILOBYTES": folder.size_mb(built) * 1000,
    }
    definitions = (f"-D{name}={value}" for name, value in values.items())
    run("makensis", "-V2", "-WX", "-INPUTCHARSET", "UTF8", *definitions, Path(__file__).with_name("emgd.nsi"))
    say(f"built the installer: {folder.size_mb(installer)} MB, which install as {folder.size_mb(built)} MB")
    return installer, offered
