import json
import subprocess
import sys
import threading
import winreg

import pytest

from emgd import EmgdError, command_line, write_atomically
from emgd.system import autostart, ipc
from emgd.system.autostart import windows


@pytest.mark.parametrize(
    "word", ["my arm", r"C:\a b\c.toml", "C:\\a b\\", "Tom's & Al's", 'a "b" & c', "^", ""]
)
def test_a_suggested_command_reaches_the_program_whole(word, tmp_path):
    (script := tmp_path / "echo.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    line = command_line(sys.executable, str(script), word, "next")
    assert json.loads(subprocess.check_output(f'cmd /s /c "{line}"')) == [word, "next"]


def test_saving_waits_for_a_file_that_is_open_for_a_moment(tmp_path):
    write_atomically(file := tmp_path / "profile.toml", "old")
    threading.Timer(0.1, file.open().close).start()
    write_atomically(file, "new")
    assert file.read_text() == "new"


def test_saving_a_file_that_stays_open_says_so_and_loses_nothing(tmp_path):
    write_atomically(file := tmp_path / "profile.toml", "old")
    with file.open(), pytest.raises(EmgdError, match="close any other program"):
        write_atomically(file, "new")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_the_login_item_is_a_value_that_opens_no_console(monkeypatch):
    monkeypatch.setattr(windows, "NAME", "emgd test")  # not the real user's own
    item = autostart.enable()
    with winreg.OpenKey(winreg.HKEY_CURRENT_USER, windows.KEY) as key:
        command = winreg.QueryValueEx(key, "emgd test")[0]
    assert command.endswith('pythonw.exe" -P -m emgd run --at-login') and item.starts(autostart.launch())
    autostart.disable()
    assert not autostart.enabled()


def test_a_connection_may_be_closed_twice():
    listener = ipc.Listener()
    accepted = []
    (thread := threading.Thread(target=lambda: accepted.append(listener.accept(5)))).start()
    connection = ipc.connect(5)
    thread.join()
    for each in (connection, connection, *accepted, listener):
        each.close()
    with pytest.raises(ValueError, match="closed"):
        connection.stream.readline()
