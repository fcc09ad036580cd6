from importlib.metadata import PathDistribution

import pytest

from release import licences

MIT = "License-Expression: MIT"


def survey(tmp_path, says, files=("LICENSE", "thing.so"), stray=None):
    """Of a folder with these files of one package."""
    (info := tmp_path / "folder/thing-1.0.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text(f"Name: thing\nVersion: 1.0\n{says}\n")
    listed = [*files, f"{info.name}/METADATA", f"{info.name}/RECORD", "left-out.so"]
    (info / "RECORD").write_text("".join(f"{name},,\n" for name in listed))
    for name in filter(None, (*files, stray)):
        (info.parent / name).write_text(f"text of {name}")
    works = [licences.of_wheel(PathDistribution(info))]
    return licences.faults(info.parent, works), works


@pytest.mark.parametrize(
    "says",
    [
        "License: MIT",
        "Classifier: License :: OSI Approved :: BSD License",
        "License-Expression: LGPL-3.0-only OR GPL-2.0-only",
    ],
)
def test_a_work_is_listed_with_its_text_and_its_libraries(tmp_path, says):
    faults, works = survey(tmp_path, says, ("LICENSE", "libgfortran-040039e1-0352e75f.so.5.0.0"))
    assert faults == []
    licences.publish(works, out := tmp_path / "licences")
    assert "text of LICENSE" in [file.read_text() for file in (out / "thing").iterdir()]
    row = (out / "README.md").read_text().splitlines()[-1]
    assert all(part in row for part in ("[thing](thing) | 1.0", "gfortran (GPL-3.0-or-later WITH GCC"))


def test_texts_of_one_name_are_all_kept(tmp_path):
    texts = [tmp_path / part / "src/LICENSE" for part in ("a", "b")]
    for text in texts:
        text.parent.mkdir(parents=True)
        text.write_text(str(text))
    licences.publish([licences.Work("thing", "1", "MIT", "", texts, [])], tmp_path)
    assert {file.read_text() for file in (tmp_path / "thing").iterdir()} == set(map(str, texts))


@pytest.mark.parametrize(
    ("says", "options", "fault"),
    [
        ("", {}, "thing has the licence 'unknown'"),
        ("License: GPLv2", {}, "thing has the licence 'GPLv2'"),
        ("License-Expression: MIT AND GPL-3.0-only", {}, "GPL-3.0-only"),
        (
            "License: MIT\nClassifier: License :: OSI Approved :: GNU General Public License (GPL)",
            {},
            "(GPL)",
        ),
        (MIT, {"files": ["thing.so"]}, "no licence text"),
        (MIT, {"files": ["LICENSE", "libreadline.so.8"]}, "readline has the licence 'unknown'"),
        (MIT, {"files": ["LICENSE", "libQt6VirtualKeyboard.so.6"]}, "Qt6VirtualKeyboard"),
        (MIT, {"files": ["LICENSE", "simpleble-c.dll"]}, "simpleble-c has the licence 'unknown'"),
        (MIT, {"stray": "extra.dat"}, "extra.dat is of unknown origin"),
    ],
)
def test_what_is_unknown_or_gpl_is_a_fault(tmp_path, says, options, fault):
    [found], _ = survey(tmp_path, says, **options)
    assert fault in found
