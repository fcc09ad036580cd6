from pathlib import Path

import pytest

from emgd import EmgdError, local_path


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("a/b.toml", "here/a/b.toml"),
        (r"a\b.toml", "here/a/b.toml"),
        ("/a/b.toml", "/a/b.toml"),
        ("~nobody's notes.csv", "here/~nobody's notes.csv"),
        ("~\0", "here/~\0"),
    ],
)
def test_a_name_starts_from_the_folder_with_either_slash(name, path):
    assert local_path(Path("here"), name) == Path(path)


def test_a_tilde_is_the_home_folder():
    assert local_path(Path("here"), "~/a.csv") == Path.home() / "a.csv"


@pytest.mark.parametrize("name", ["//host/a", r"\\host\a", r"/\host/a", r"\\?\UNC\host\a", r"\??\UNC\host\a"])
def test_another_computer_is_refused(name):
    with pytest.raises(EmgdError, match="another computer"):
        local_path(Path("here"), name)
