import pytest

from tests.support.scanning import Rig


@pytest.fixture
def entries(tmp_path, monkeypatch):
    """The user's own folder of desktop entries, and the system's."""
    folders = [tmp_path / name / "applications" for name in ("own", "system")]
    for folder, variable in zip(folders, ("XDG_DATA_HOME", "XDG_DATA_DIRS"), strict=True):
        folder.mkdir(parents=True)
        monkeypatch.setenv(variable, str(folder.parent))
    return folders


@pytest.fixture
def make(tmp_path, entries):
    rigs = []

    def make(**settings):
        rigs.append(Rig(tmp_path, **settings))
        return rigs[-1]

    yield make
    for rig in rigs:
        rig.output.close()
