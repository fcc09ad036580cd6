"""eSpeak NG for Windows, compiled from Debian's source. It is under the GPL, so it stays a program of its own."""

import shutil
import tarfile
from pathlib import Path

from release.debian import newer_apt
from release.steps import run, say

COMPILER = "x86_64-w64-mingw32-gcc"
TO_COMPILE = {"gcc-mingw-w64-x86-64-win32": [COMPILER]}
_ENGINE = """common mnemonics error ieee80 compiledata compiledict dictionary encoding intonation klatt langopts
numbers phoneme phonemelist readclause setlengths soundicon spect ssml synthdata synthesize tr_languages translate
translateword voices wavegen speech espeak_api"""
_CONFIG = """\
#define USE_KLATT 1
#define PACKAGE_VERSION "{version}"
#define PATH_ESPEAK_DATA "espeak-ng-data"
"""
_BESIDE = """\
/* eSpeak NG takes only short, narrow paths, so it runs in its own folder and finds its data there. */
#include <stdlib.h>
#include <windows.h>

__attribute__((constructor)) static void enter_own_folder(void)
{
    static wchar_t path[32768];
    if (GetModuleFileNameW(NULL, path, 32768)) {
        *wcsrchr(path, L'\\\\') = 0;
        SetCurrentDirectoryW(path);
        _putenv("ESPEAK_DATA_PATH=.");
    }
}
"""
_SCRIPT = """\
#!/bin/sh
# How emgd's copy of espeak-ng.exe is made. It gives samples, and cannot play them.
{compiler} -O2 -s -static -fwrapv -w -DLIBESPEAK_NG_EXPORT -o espeak-ng.exe \\
    -Iemgd -Isrc/include -Isrc/include/compat -Isrc/ucd-tools/src/include \\
    src/espeak-ng.c emgd/beside.c src/ucd-tools/src/*.c {engine}
"""
_OFFER = """\
This is eSpeak NG {version}, a separate program that emgd runs for speech. It is under the GNU General Public
License, version 3 or later, whose text is in COPYING.txt. It comes with no warranty.

Its complete source, with the script that compiled it, is the file {archive}, which is offered
wherever this installer is. Whoever passes the installer on must offer that file with it.
"""


def build(folder: Path, work: Path) -> Path:
    """Into `folder`. Gives the archive of its source."""
    apt = newer_apt(home := work / "espeak")
    run(*apt, "source", "espeak-ng", cwd=home)
    run(*apt, "download", "espeak-ng-data", cwd=home)
    [source], [data] = home.glob("espeak-ng-[0-9]*"), home.glob("*.deb")
    version = source.name.removeprefix("espeak-ng-")
    engine = " ".join(f"src/libespeak-ng/{name}.c" for name in _ENGINE.split())
    (source / "emgd").mkdir()
    (source / "emgd/config.h").write_text(_CONFIG.format(version=version))
    (source / "emgd/beside.c").write_text(_BESIDE)
    (source / "emgd/build.sh").write_text(_SCRIPT.format(compiler=COMPILER, engine=engine))
    with tarfile.open(archive := work / f"{source.name}-source.tar.gz", "w:gz", compresslevel=6) as packed:
        packed.add(source, source.name)
    run("sh", "emgd/build.sh", cwd=source)
    run("dpkg", "--extract", data, home / "data")
    shutil.copytree(next((home / "data").rglob("espeak-ng-data/phontab")).parent, folder / "espeak-ng-data")
    shutil.copy(source / "espeak-ng.exe", folder)
    shutil.copy(source / "COPYING", folder / "COPYING.txt")
    shutil.copy(source / "debian/copyright", folder / "copyright.txt")
    (folder / "README.txt").write_text(_OFFER.format(version=version, archive=archive.name))
    say(f"compiled eSpeak NG {version}")
    return archive
