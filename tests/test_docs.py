"""The manual names only what exists, and its examples work."""

import re
from pathlib import Path
from typing import get_args

import pytest

from emgd.apps.cli.app import invoke
from emgd.boards.cell import Command
from emgd.plugin.registry import Registry
from emgd.profile.parse import parse
from emgd_scanning.layout import SHIPPED, load_layout

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "packaging/firmware/README.md", *sorted(DOCS.glob("*.md"))]
SOURCE = ("emgd", "plugins", "profiles", "packaging", "tests")
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def text(path):
    return path.read_text(encoding="utf-8")


def prose(page):
    return FENCED.sub("", text(page))


def examples(page, language):
    return [body for named, body in FENCED.findall(text(page)) if named == language]


def links(page):
    """Those within the repository, as (file, anchor)."""
    for link in re.findall(r"\]\((?!\w+:)([^)]+)\)", re.sub(r"`.*?`", "", prose(page))):
        file, _, anchor = link.partition("#")
        yield (page.parent / file).resolve() if file else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_and_images_lead_somewhere(page):
    found = list(links(page))
    assert [file for file, _ in found if not file.exists()] == []
    assert [(file.name, anchor) for file, anchor in found if anchor and anchor not in anchors(file)] == []


@each_page
def test_named_sources_exist(page):
    paths = re.findall(rf"(?<![\w/.~-])(?:{'|'.join(SOURCE)})/[\w/.*-]*[\w*]", prose(page))
    modules = re.findall(r"-m (tests\.[a-z_.]+[a-z])\b(?!\.NAME)", text(page))
    places = [module.replace(".", "/") for module in modules]
    paths += [f"{place}/__main__.py" if (ROOT / place).is_dir() else f"{place}.py" for place in places]
    assert [path for path in paths if not any(ROOT.glob(path))] == []


@each_page
def test_printed_commands_and_their_flags_exist(page, capsys):
    lines = re.findall(r"`(emgd [^`]+)`", prose(page))
    lines += re.findall(r"^emgd [^#\n]+", "".join(examples(page, "sh")), re.MULTILINE)
    for line in set(lines):
        words = re.match(r"emgd((?: [a-z][a-z-]*(?= |$)){0,2})", line)[1].split()
        assert invoke([*words, "--help"]) == 0, line
        shown = capsys.readouterr().out
        assert [flag for flag in re.findall(r"--[a-z-]+", line) if flag not in shown] == [], line


def test_every_page_and_image_is_reached():
    reached = {file for page in PAGES for file, _ in links(page) if file != page}
    assert [file for file in [*DOCS.glob("*.md"), *DOCS.glob("images/*")] if file not in reached] == []


def test_no_code_names_a_page_that_is_gone():
    kinds = (".py", ".toml", ".ino", ".rules")
    files = [file for folder in SOURCE for file in (ROOT / folder).rglob("*") if file.suffix in kinds]
    named = [(file, page) for file in files for page in re.findall(r"docs/([\w-]+\.md)", text(file))]
    assert named
    assert [(file, page) for file, page in named if not (DOCS / page).exists()] == []


def test_the_example_profile_is_sound():
    [example] = examples(DOCS / "users.md", "toml")
    assert list(parse(example, Path("p.toml"), Registry().load_all()).modes) == ["default", "keys"]


def test_the_example_layout_is_sound(tmp_path):
    [example] = examples(DOCS / "therapists.md", "toml")
    (tmp_path / "mine.toml").write_text(example, encoding="utf-8")
    first_key = load_layout("mine.toml", tmp_path).pages["letters"].groups[1][0]
    assert [(action.name, action.value) for action in first_key.actions] == [("say", "Yes")]


def test_the_layout_to_copy_lists_every_command():
    comments = text(SHIPPED["en"]).partition("\nversion")[0]
    assert set(get_args(Command)) <= set(re.findall(r"\w+", comments))
