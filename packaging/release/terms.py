"""The licences that the folder may hold, and those that no metadata states."""

import re
from importlib.metadata import PackageMetadata

LGPL_3 = "LGPL-3.0-only"
# These two exceptions let a program under any licence carry the work.
GCC = "GPL-3.0-or-later WITH GCC-exception-3.1"
BOOTLOADER = "GPL-2.0-or-later WITH Bootloader-exception"
ALLOWED = {
    *("0BSD", "Apache-2.0", "BSD", "BSD-2-Clause", "BSD-3-Clause", "bzip2-1.0.6", "CC0-1.0", "IJG", "ISC"),
    *("blessing", "libtiff", "MIT", "MIT-0", "MIT-CMU", "PSF-2.0", "Unicode-DFS-2016", "Zlib"),
    *("LGPL-2.1-or-later", LGPL_3, GCC, BOOTLOADER),
    "CC-BY-SA-4.0",  # OpenMoji's pictures, which are carried unchanged
}
_CLASSIFIERS = {
    "MIT License": "MIT",
    "BSD License": "BSD",
    "ISC License (ISCL)": "ISC",
    "Apache Software License": "Apache-2.0",
}
_PACKAGES = {"pyinstaller": BOOTLOADER, "python-xlib": "LGPL-2.1-or-later"}
_QT = "Core DBus Gui OpenGL OpenGLWidgets Svg Test WaylandClient Widgets XcbQpa"  # some others are GPL only
_XCB = "cursor icccm image keysyms randr render render-util shape shm sync util xfixes xkb"
_LIBRARIES = {
    LGPL_3: ["libpyside6", "libshiboken6", *(f"libQt6{name}" for name in _QT.split())],
    "Unicode-DFS-2016": ["libicudata", "libicui18n", "libicuuc"],
    "Apache-2.0": ["libcrypto", "libssl"],
    "MIT": [
        "libonnxruntime",
        "libonnxruntime_providers_shared",
        "libffi",
        "libexpat",
        "libXau",
        "libxcb",
        *(f"libxcb-{name}" for name in _XCB.split()),
    ],
    "BSD-2-Clause": ["libaec", "libopenjp2", "libsz"],
    "BSD-3-Clause": [
        "libhdf5",
        "libhdf5_hl",
        "libscipy_openblas",
        "libscipy_openblas64_",
        "libuuid",
        "libzstd",
    ],
    "IJG AND BSD-3-Clause AND Zlib": ["libjpeg"],
    "libtiff": ["libtiff"],
    "blessing": ["libsqlite3"],
    "0BSD OR public domain": ["liblzma"],  # the latter before 5.6
    "bzip2-1.0.6": ["libbz2"],
    GCC: ["libgfortran"],
    "LGPL-2.1-or-later": ["libquadmath", "libsndfile", "libsndfile_arm64", "libsndfile_x86_64"],
}
LIBRARIES = {name: licence for licence, names in _LIBRARIES.items() for name in names}

_COMMON = "usr/share/common-licenses"
EXTRA_TEXTS = {
    "pyside6_essentials": [f"{_COMMON}/LGPL-3", f"{_COMMON}/GPL-3"],
    "shiboken6": [f"{_COMMON}/LGPL-3", f"{_COMMON}/GPL-3"],
    "libqt6core": ["usr/share/doc/libqt6core6*/copyright"],  # names what Qt itself embeds
    "libicuuc": ["usr/share/doc/libicu[0-9]*/copyright"],
    "libquadmath": [f"{_COMMON}/LGPL-2.1"],
    "qtawesome": [f"{_COMMON}/Apache-2.0"],  # of Material Design Icons, its font
    "pyserial": ["usr/share/doc/python3-serial/copyright"],
}
"""By package or library: texts that its wheel lacks, which Debian has."""

NOTICE = """\
# Licences

This list was made from the files in this folder. Each name leads to its texts. Code that a work has compiled
into itself is not listed apart. Where a wheel has no text, Debian's for the same work stands in.

Qt, PySide6, Shiboken, python-xlib, libquadmath and libsndfile (which embeds mpg123 and LAME) are used,
unchanged, under the GNU Lesser General Public License. They are separate files under `_internal`, which you
may replace with versions of your own, and you may reverse-engineer emgd to debug such changes. Whoever passes
this folder on must pass on this notice and the texts, and must offer the source of those libraries, at the
versions below, with it. Qt's and PySide6's is at https://download.qt.io/official_releases, python-xlib's on
PyPI, libquadmath's in GCC, and libsndfile's at https://github.com/libsndfile/libsndfile.

libgfortran and PyInstaller's bootloader are under the GPL with exceptions, which let any program carry them.
"""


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
