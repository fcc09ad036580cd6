"""A third party's plugin with its own Polish catalogue, made by the translators' tool. Polish has three plurals."""

import os
import subprocess
import sys

import pytest
from babel.messages.pofile import read_po, write_po
from typer.testing import CliRunner

from emgd import i18n, plural
from emgd.apps.translations import messages
from emgd.apps.translations.commands import app
from tests.support.plugins import install

LAMPS = '''
import typer

import emgd
from emgd import plural, translate as _

EMGD_API = 3


def count(lamps: int = typer.Option(1, help="How many lamps there are.")):
    """Count the lamps."""
    print(f"* {plural('{count} lamp in {room}', '{count} lamps in {room}', lamps, room=_('the hall'))}")


@emgd.hookimpl
def emgd_commands():
    return [emgd.Command("lamps", "Work with lamps.", "lamps:count")]


@emgd.hookimpl
def emgd_voices():
    from emgd.audio import Voice

    class Blinks(Voice):
        """Speaks in blinks."""

    return {"blinks": Blinks}
'''
COUNTED = ("{count} lamp in {room}", "{count} lamps in {room}")
POLISH = {
    COUNTED: ("jedna lampa: {room}", "{count} lampy: {room}", "{count} lamp: {room}"),
    "the hall": "hol",
    "How many lamps there are.": "Liczba lamp.",
    "Count the lamps.": "Policz lampy.",
    "Work with lamps.": "Praca z lampami.",
    "Speaks in blinks.": "Mruga.",
}


def tool(*arguments):
    return CliRunner().invoke(app, [*arguments, "--package", "lamps"])


def read(source):
    with source.open("rb") as file:
        return read_po(file)


def fill(source, translations):
    catalogue = read(source)
    for original, translation in translations.items():
        catalogue[original].string = translation
    with source.open("wb") as file:
        write_po(file, catalogue)


@pytest.fixture
def source(tmp_path, monkeypatch):
    """The plugin's Polish catalogue, translated and compiled."""
    monkeypatch.setenv("PYTHONPATH", install(tmp_path, lamps=LAMPS)["PYTHONPATH"])
    (package := tmp_path / "site/lamps").mkdir()
    (tmp_path / "site/lamps.py").rename(package / "__init__.py")
    monkeypatch.syspath_prepend(package.parent)
    assert tool("update", "pl").exit_code == 0
    fill(source := package / "locale/pl/LC_MESSAGES/emgd.po", POLISH)
    assert tool("compile").exit_code == 0
    yield source
    sys.modules.pop("lamps")
    i18n._catalogue.cache_clear()


def speak(monkeypatch, language):
    monkeypatch.setenv("LANGUAGE", language)
    i18n._catalogue.cache_clear()


def test_a_plugins_catalogue_holds_its_text_alone_and_emgds_holds_the_rest(source):
    assert tool("update", "pl").exit_code == 0
    assert {message.id: message.string for message in read(source) if message.id} == POLISH
    own = {message.id for message in messages.template()}
    assert not own & POLISH.keys()
    assert {
        ("{count} event", "{count} events"),
        "Print JSON, for programs.",
        "End a pause.",
        "display",
    } <= own


def test_each_count_takes_its_form_and_a_damaged_catalogue_gives_english(source, monkeypatch):
    def said():
        return [plural(*COUNTED, count, room="A") for count in (1, 2, 5, 22)]

    speak(monkeypatch, "pl_PL.UTF-8")
    assert said() == ["jedna lampa: A", "2 lampy: A", "5 lamp: A", "22 lampy: A"]
    for damage in (b"", b"no catalogue"):
        (folder := source.parents[2] / "cs/LC_MESSAGES").mkdir(parents=True, exist_ok=True)
        (folder / "emgd.mo").write_bytes(damage)
        speak(monkeypatch, "cs")
        assert said() == ["1 lamp in A", "2 lamps in A", "5 lamps in A", "22 lamps in A"]


def test_the_command_line_shows_the_plugins_language(source):
    def emgd(*arguments):
        environment = os.environ | {"LANGUAGE": "pl"}
        command = [sys.executable, "-m", "emgd", *arguments]
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout

    assert emgd("lamps", "--lamps", "3") == "* 3 lampy: hol\n"
    assert "Policz lampy." in (help := emgd("lamps", "--help")) and "Liczba lamp." in help
    assert "Praca z lampami." in emgd("--help")
    assert emgd("plugins", "show", "blinks").startswith("blinks, a voice\nMruga.")


def test_a_wrong_form_or_package_is_refused(source):
    fill(source, {COUNTED: ("jedna lampa: {room}", "{count} lampy: {pokoj}", "{count} lamp: {room}")})
    assert "placeholders" in (refused := tool("compile")).output and refused.exit_code == 1
    assert "did you mean 'lamps'?" in CliRunner().invoke(app, ["compile", "--package", "lamp"]).output
