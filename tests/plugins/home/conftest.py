from contextlib import ExitStack, closing

import pytest

from emgd.testing import Host
from emgd_home import phones, watcher
from emgd_home.output import Home
from tests.support.hub import TICKED, MockHub


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(watcher, "RETRY_S", 0.02)
    monkeypatch.setattr(phones, "RETRY_S", 0.02)


@pytest.fixture
def hub(home):
    with closing(MockHub()) as hub:
        yield hub


@pytest.fixture
def host(tmp_path):
    return Host(tmp_path)


@pytest.fixture
def opened(hub, host):
    """Opens the output on the mock."""
    with ExitStack() as stack:

        def open_(**settings):
            output = stack.enter_context(
                closing(host.make(Home, **{"url": hub.url, "entities": TICKED} | settings))
            )
            output.open()
            return output

        yield open_
