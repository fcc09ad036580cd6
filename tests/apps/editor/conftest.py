import pytest

from emgd.apps.editor.model.document import Document
from emgd.plugin.registry import Registry
from tests.support.daemon import profile_text, write_profile


@pytest.fixture(scope="session")
def qapp_args():
    return ["emgd", "-platform", "offscreen"]


@pytest.fixture(scope="session")
def registry():
    return Registry().load_all()


@pytest.fixture
def path(tmp_path):
    return write_profile("ann", "# Ann's\n" + profile_text(tmp_path / "port"))


@pytest.fixture
def document(path, registry):
    return Document.open(path, registry)


@pytest.fixture
def sensor():
    from tests.support.editor import QuickSensor

    return QuickSensor()


@pytest.fixture
def asked(monkeypatch):
    """The questions and messages that were shown. Put the answers in `asked.answers`."""
    from emgd.apps.editor.widgets import dialogs

    class Asked(list):
        def choose(self, parent, question, *offered, cancel=True):
            self.append(question)
            answer = self.answers.pop(0)
            return None if answer == "Cancel" else offered.index(answer)

    asked = Asked()
    asked.answers = []
    monkeypatch.setattr(dialogs, "choose", asked.choose)
    monkeypatch.setattr(dialogs, "tell", lambda parent, text: asked.append(text))
    monkeypatch.setattr(dialogs, "ask_name", lambda parent, question, name, take: take(asked.answers.pop(0)))
    return asked


@pytest.fixture
def editor(qtbot, registry, sensor, asked, tmp_path, monkeypatch):
    """Opens the window as `emgd edit` would. The test turns its frames."""
    import shiboken6

    from emgd.apps.editor.instance import Request
    from emgd.apps.editor.model.session import Session
    from emgd.apps.editor.window import Window
    from tests.support.editor import run
    from tests.support.sensor import UsbBus

    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setattr("serial.tools.list_ports.comports", (bus := UsbBus(tmp_path)).comports)
    bus.add("COM7", "2341:0043")
    windows = []

    def open_(registry=registry, opener=sensor, at_clients=False, **request):
        windows.append(window := Window(Session(registry, opener)))
        window.timer.stop()
        window.obey(Request(**request))
        if not at_clients:
            window.show_profile()
        window.resize(1240, 700)
        run(window, 5)
        return window

    yield open_
    for window in windows:
        window.session.close()
        window.hide()
        shiboken6.delete(window)
