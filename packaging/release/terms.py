"""The licences that the folder may hold, and those that no metadata states."""

import re
from importlib.metadata import PackageMetadata

from release.contents import FROM_DEBIAN, QT_MODULES, matches

LGPL_3 = "LGPL-3.0-only"
GCC = "GPL-3.0-or-later WITH GCC-exception-3.1"  # the exception lets any program carry the work
# Microsoft lets any program for Windows carry these two.
VISUAL_C, WINDOWS_SDK = "LicenseRef-MicrosoftVisualCpp2015-2022Runtime", "LicenseRef-MicrosoftWindowsSDK10"
ALLOWED = {
    *("0BSD", "Apache-2.0", "BSD", "BSD-2-Clause", "BSD-3-Clause", "bzip2-1.0.6", "CC0-1.0", "IJG", "ISC"),
    *("blessing", "libtiff", "MIT", "MIT-0", "MIT-CMU", "PSF-2.0", "Python-2.0", "Unicode-DFS-2016", "Zlib"),
    *("LGPL-2.1-or-later", LGPL_3, GCC, VISUAL_C, WINDOWS_SDK),
    "CC-BY-SA-4.0",  # OpenMoji's pictures, which are carried unchanged
}
_CLASSIFIERS = {
    "MIT License": "MIT",
    "BSD License": "BSD",
    "ISC License (ISCL)": "ISC",
    "Apache Software License": "Apache-2.0",
}
_PACKAGES = {
    "brainflow": "MIT",
    "flatbuffers": "Apache-2.0",
    "protobuf": "BSD-3-Clause",
    "pystray": LGPL_3,
    "python-xlib": "LGPL-2.1-or-later",
}
_LIBRARIES = {
    LGPL_3: ["pyside6", "shiboken6", *(f"Qt6{name}" for name in QT_MODULES.split())],
    "Unicode-DFS-2016": ["icudata", "icui18n", "icuuc"],
    "Apache-2.0": ["crypto", "ssl"],
    "MIT": [
        *("onnxruntime_providers_shared", "ffi", "ffi-8", "expat", "Xau", "lcms2", "lsl", "portaudio64bit"),
        *("BoardController", "DataHandler", "GanglionLib"),
        *("xcb", *(f"xcb-{name}" for name in FROM_DEBIAN.split())),
    ],
    "BSD-2-Clause": ["aec", "openjp2", "sz"],
    "BSD-3-Clause": ["hdf5", "hdf5_hl", "scipy_openblas*", "uuid", "zstd", "webp*", "sharpyuv"],
    "IJG AND BSD-3-Clause AND Zlib": ["jpeg"],
    "libtiff": ["tiff"],
    "blessing": ["sqlite3"],
    "0BSD": ["lzma"],
    "bzip2-1.0.6": ["bz2"],
    "Zlib": ["z", "zlib", "zlib1"],
    "Python-2.0": ["python3*"],
    GCC: ["gfortran"],
    "LGPL-2.1-or-later": ["quadmath", "sndfile_*"],
    VISUAL_C: ["msvcp140*", "vcruntime140*", "concrt140", "vcamp140", "vccorlib140", "vcomp140"],
    WINDOWS_SDK: ["ucrtbase", "api-ms-win-*"],
}

_COMMON = "usr/share/common-licenses"
EXTRA_TEXTS = {
    "pyside6_essentials": [f"{_COMMON}/LGPL-3", f"{_COMMON}/GPL-3"],
    "shiboken6": [f"{_COMMON}/LGPL-3", f"{_COMMON}/GPL-3"],
    "qt6core": ["usr/share/doc/libqt6core6*/copyright"],  # names what Qt itself embeds
    "icuuc": ["usr/share/doc/libicu[0-9]*/copyright"],
    "quadmath": [f"{_COMMON}/LGPL-2.1"],
    "qtawesome": [f"{_COMMON}/Apache-2.0"],  # of Material Design Icons, its font
    "flatbuffers": [f"{_COMMON}/Apache-2.0"],
    "libsqlite": ["usr/share/doc/libsqlite3-0/copyright"],
    "pyserial": ["usr/share/doc/python3-serial/copyright"],
}
"""By package or library: texts that its wheel lacks, which Debian has."""
TEXT_IN_SOURCE = ["pylsl"]
"""Only their source archives have their texts."""

NOTICE = """\
# Licences

This list was made from the files in this folder. Each name leads to its texts. Code that a work has compiled
into itself is not listed apart. Where a wheel has no text, Debian's for the same work stands in.

The works and libraries below whose licence is the LGPL are used unchanged. They are separate files under
`python`, which you may replace with versions of your own, and you may reverse-engineer emgd to debug such
changes. Whoever passes this folder on must pass on this notice and the texts, and must offer the source of
those libraries, at the versions below, with it. Qt's and PySide6's is at
https://download.qt.io/official_releases, python-xlib's and pystray's on PyPI, libquadmath's in GCC, and that of
libsndfile, which embeds mpg123 and LAME, at https://github.com/libsndfile/libsndfile.

libgfortran is under the GPL with an exception, which lets any program carry it.
"""


def of_library(name: str) -> str:
    """A shared library's licence, or "" if nobody has read it."""
    return next((licence for licence, names in _LIBRARIES.items() if matches(name, names)), "")


def declared(package: PackageMetadata) -> str:
    """A package's licence, or "" if it states none in short."""
    [expression], [short] = (package.get_all(key) or [""] for key in ("License-Expression", "License"))
    names = [
        each.split(" :: ")[-1] for each in package.get_all("Classifier") or [] if each.startswith("License")
    ]
    classified = " AND ".join(_CLASSIFIERS.get(name, name) for name in names)
    return _PACKAGES.get(package["Name"]) or expression or classified or ("" if "\n" in short else short)


def allowed(licence: str) -> bool:
    while inner := re.search(r"\(([^()]*)\)", licence):  # each bracket gives way to a licence as good
        licence = licence.replace(inner[0], "MIT" if allowed(inner[1]) else "refused")
    return any(set(choice.split(" AND ")) <= ALLOWED for choice in licence.split(" OR "))
