"""The files that people write by hand: any text, profiles, layouts, maps and phrases."""

import io
import json
import re
import zipfile
from functools import cache
from pathlib import Path

import pytest
import tomli
import tomlkit
from hypothesis import example, given
from hypothesis import strategies as st

from emgd import read_text
from emgd.apps.editor.model import naming
from emgd.apps.editor.model.document import Document
from emgd.boards.layout_file import MOST_KEYS
from emgd.plugin.registry import Registry
from emgd.prediction import read_messages
from emgd.profile import archive, bundle, edit, store
from emgd.profile.parse import parse
from emgd.system.text import open_text
from emgd_scanning import layout
from emgd_scanning.estimate import read_phrases
from emgd_virtual_keyboard import keymap
from tests.apps.editor.test_naming import TEXT
from tests.support.fuzz import WORDS, altered, damaged, mistyped, or_one_line, spoilt_json

UNICODE = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
PROSE = "Could you open the window, please?\nIt’s Zoë’s turn.\nありがとう。\n水をください\n"
registry = cache(Registry)


def spoilt(paths):
    def ways(path):
        text = re.sub(r"(?m)^#.*\n", "", read_text(path))  # damage to a comment shows nothing
        return mistyped(text) | altered(tomli.loads(text)).map(tomlkit.dumps)

    return st.sampled_from(sorted(paths)).flatmap(cache(ways))


PROFILES = spoilt(store.templates().values())


@given(st.text(st.characters(exclude_categories=["Cc", "Cs"]) | st.just("\n")), st.sampled_from(UNICODE))
def test_marked_unicode_reads_back(tmp_path, text, encoding):
    (path := tmp_path / "a").write_bytes(f"\ufeff#{text}".replace("\n", "\r\n").encode(encoding))
    assert read_text(path) == f"#{text}"


@given(st.sampled_from([*UNICODE, "utf-16", "utf-8-sig", "cp932", "cp1252", "gbk"]), st.data())
def test_damaged_text(tmp_path, encoding, data):
    (path := tmp_path / "a").write_bytes(data.draw(damaged(PROSE.encode(encoding, "ignore"))))
    with or_one_line(path):
        assert not {"\0", "\r"} & set(read_text(path))
    with or_one_line(path), open_text(path) as stream:
        assert "\r" not in stream.read()


@given(PROFILES)
@example('version = 1\n[devices.arm]\nplugin = "a\\nb"')
def test_a_profile(text):
    with or_one_line("p.toml"):
        assert parse(text, Path("p.toml"), registry()).modes


@given(mistyped(TEXT), WORDS)
def test_an_edit_sets_its_value_or_is_refused(text, name):
    with or_one_line():
        changed = edit.with_values(text, ("sites", name), {"muscle": name})
        assert tomli.loads(changed)["sites"][name]["muscle"] == name


@given(st.sampled_from(["sites", "modes"]), WORDS | st.sampled_from(["b", "press", "action", "arm.arm"]))
@example(kind="sites", name="\\")
def test_a_renaming_can_be_renamed_back(tmp_path, kind, name):
    document = Document(tmp_path / "a.toml", TEXT, registry())
    with or_one_line():
        naming.rename(document, kind, "arm", name)
        assert name in document.table(kind) and not document.parsed.problem
        naming.rename(document, kind, name, "arm")
    assert document.parsed.tables == tomli.loads(TEXT)


@given(
    st.just(b'{"version": 1, "name": "a"}') | spoilt_json({"version": 1, "name": "a"}),
    st.just(TEXT) | mistyped(TEXT),
    st.just("models/a/b.toml") | mistyped("models/../a/b.toml"),
)
def test_a_sound_archive_with_odd_contents(tmp_path, manifest, profile, name):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as file:
        for entry, content in {"manifest.json": manifest, "profile.toml": profile, name: b"model"}.items():
            file.writestr(zipfile.ZipInfo(entry), content)
    (path := tmp_path / "a.emgd").write_bytes(packed.getvalue())
    with or_one_line(path):
        found = archive.read(path)
        assert found.name == json.loads(manifest)["name"]
        assert all(tmp_path in (tmp_path / name).resolve().parents for name in found.files)


@given(mistyped(TEXT))
def test_a_profile_is_exported_as_it_is(tmp_path, text):
    (path := tmp_path / "a.toml").write_bytes(text.encode())
    with or_one_line(path):
        assert bundle.gather(path).text == read_text(path)


@given(spoilt(layout.SHIPPED.values()))
@example('version = 1\nextends = "a\\nb"')
@example('version = 1\nextends = "en"\n[keys."a\\nb"]')
def test_a_scanning_layout(tmp_path, text):
    (path := tmp_path / "a.toml").write_bytes(text.encode())
    with or_one_line(path):
        for page in layout.load_layout(path.name, tmp_path).pages.values():
            assert page.groups and all(1 <= len(group) <= MOST_KEYS for group in page.groups)


@given(spoilt(keymap.SHIPPED.values()))
def test_a_gesture_map(tmp_path, text):
    (path := tmp_path / "a.toml").write_bytes(text.encode())
    with or_one_line(path):
        found = keymap.load_map(path.name, tmp_path)
        if isinstance(found, keymap.RowMap):
            assert {len(keys) for keys in found.rows.values()} == {len(found.fingers)}
        else:
            assert all(len(keys) == count for count, keys in found.gestures.items())


@pytest.mark.parametrize(
    "read",
    [lambda path: [text for _, text in read_messages(path)], lambda path: read_phrases(path).values()],
    ids=["to learn", "to estimate"],
)
@given(text=mistyped(PROSE))
def test_writing_comes_as_single_lines(tmp_path, read, text):
    (path := tmp_path / "a.txt").write_bytes(text.encode())
    with or_one_line(path):
        assert {len(line.splitlines()) for line in read(path)} == {1}
