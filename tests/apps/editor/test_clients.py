"""The first screen, and the history of a profile."""

import pytest

from emgd.apps.editor.model import clients
from emgd.apps.editor.model.document import Document
from emgd.apps.editor.widgets import dialogs
from emgd.errors import EmgdError
from emgd.profile import persons, store
from emgd.system.person import Person, root_of
from tests.support.daemon import write_profile
from tests.support.editor import control, press, run, turn_to, words


def lines(listing):
    return [listing.item(row).text().partition("\n")[0] for row in range(listing.count())]


@pytest.fixture
def window(editor, path):
    for name in ("talk", "click"):
        write_profile(name, 'person = "Client B"\n' + path.read_text())
    return editor(at_clients=True)


def test_it_opens_on_the_clients_and_leaves_the_sensor_alone(window, sensor):
    screen = window.clients
    assert window.showing is screen and not sensor.opened
    assert lines(screen.people) == ["Client B", "This computer's owner"]
    screen.people.setCurrentRow(0)
    assert lines(screen.profiles) == ["click", "talk"]
    screen.profiles.setCurrentRow(1)
    assert screen.profiles.currentItem().text() == "talk\nForearm  →  Mouse"
    press(window, "Open")
    run(window)
    assert window.bench.isVisible() and window.session.document.path.stem == "talk" and sensor.is_open
    press(window, "‹  All clients")
    run(window)
    assert screen.isVisible() and not sensor.is_open


def test_a_new_client_is_kept_though_the_wizard_is_cancelled(window, asked):
    asked.answers = ["Client A"]
    press(window, "Add a client…")
    run(window)
    assert window.flow and window.session.client.name == "Client A"
    press(window, "Cancel")
    run(window)
    assert window.clients.isVisible() and window.clients.people.currentItem().text() == "Client A"
    with pytest.raises(EmgdError, match="already"):
        clients.add("client a")


def test_notes_and_sheets_go_with_export_import_and_erasing(window, asked, tmp_path, monkeypatch):
    person, screen = Person("Client B"), window.clients
    screen.people.setCurrentRow(0)
    screen.notes.insertPlainText("Tires after <b>ten</b> minutes.")
    screen.people.setCurrentRow(1)
    assert not screen.notes.toPlainText() and not clients.notes(Person())
    person.folder("sheets").mkdir()
    (person.folder("sheets") / "Report.pdf").write_bytes(b"%PDF")
    screen.people.setCurrentRow(0)
    monkeypatch.setattr(dialogs, "file_to_save", lambda parent, caption, name: tmp_path / name)
    press(window, "Export…")

    screen.notes.insertPlainText("Typed just before. ")
    window.file_actions.open(store.find("click"))
    window.show_clients()
    asked.answers = ["Erase"]
    press(window, "Erase on discharge…")
    run(window)
    assert window.close() and not root_of(person).exists() and list(store.profiles()) == ["ann"]

    window.show()
    monkeypatch.setattr(dialogs, "file_to_open", lambda *_: tmp_path / "Client B.emgd")
    asked.answers = ["click"]
    press(window, "Import…")
    run(window)
    press(window, "‹  All clients")
    run(window)
    assert lines(screen.profiles) == ["click", "talk"] and lines(screen.sheets) == ["Report"]
    assert screen.notes.toPlainText() == "Tires after <b>ten</b> minutes."
    window.session.document.follow_file()
    assert window.session.document.profile.sites and not window.session.document.can_undo  # to an empty one


def test_notes_that_cannot_be_saved_stay_with_their_client(window, asked):
    screen, person = window.clients, Person("Client B")
    screen.people.setCurrentRow(0)
    root_of(person).mkdir(parents=True)
    person.folder("notes").touch()
    screen.notes.insertPlainText("Mine")
    screen.people.setCurrentRow(1)
    assert "notes are not saved" in words(window) and screen.people.value == person
    person.folder("notes").unlink()
    assert window.close() and clients.notes(person) == "Mine"


def test_each_earlier_version_says_what_changed(editor, path):
    window = editor()
    document = window.session.document
    for place, values in [
        (("outputs", "scanning"), {}),
        (("outputs", "scanning"), {"step": 1.4}),
        (("modes", "default"), {"forearm.hold": "mouse.right"}),
        (("sites", "forearm"), {"active": 2 * document.table("sites", "forearm")["active"]}),
    ]:
        document.set(place, values)
        document.save()
    versions = turn_to(window, "Profile and history").versions
    assert [line.partition("   ")[2] for line in lines(versions)] == [
        "Forearm calibrated",
        "Forearm: Long squeeze → Mouse: Right-click",
        "On-screen keyboard: Time on each key 1 s → 1.4 s",
        "On-screen keyboard added",
    ]
    versions.setCurrentRow(2)
    press(window, "Go back to before this")
    assert "scanning" in document.table("outputs") and not document.table("outputs", "scanning")


@pytest.mark.parametrize(
    "text",
    [
        'version = 1\nextends = "en"\n',
        'name = "Mine"\n[pages.letters]\ngroups = ["a b"',
        "[gestures]\ngrasp = 'a'",
    ],
)
def test_a_layout_beside_a_profile_is_no_profile_and_is_never_written_over(editor, path, registry, text):
    layout, broken = write_profile("mine", text), write_profile("broken", "version = 1\nnmae = 2\n[dev")
    assert list(store.profiles()) == ["ann", "broken"] and layout not in persons.everyone()[Person()]
    broken.unlink()
    assert store.current() == path
    assert lines(control(editor(at_clients=True), "The client's profiles")) == ["ann"]
    with pytest.raises(EmgdError, match="no profile"):
        Document.open(layout, registry)
    with pytest.raises(EmgdError, match="already"):
        store.path_for("mine")
