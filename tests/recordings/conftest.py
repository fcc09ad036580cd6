import pytest

from emgd.recordings import open_recording


@pytest.fixture
def load(tmp_path):
    """Opens text or bytes as a recording. Every kind is named a.csv, since its name must play no part."""

    def load(content, rate=None, encoding="utf-8"):
        (tmp_path / "a.csv").write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return open_recording(tmp_path / "a.csv", rate)

    return load
