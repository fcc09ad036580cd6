"""A board, a method and the simulated user, joined by public names and with no keyboard."""

import pytest
from pydantic import TypeAdapter, ValidationError

from emgd import offered
from emgd.boards import LONGEST_TEXT, Cell, Layout, Page, Text, read_layout
from emgd.selection import BACK, Frame, Rectangle, Request, Route, Selector, Timing, route_to, wait_for
from emgd.testing import Host

CELLS = tuple(Cell.of("type", letter, letter) for letter in "abc")
PAGE = Page("main", (CELLS[:1], CELLS[1:]))


def test_a_file_gives_the_layout_that_code_would_build(tmp_path):
    (path := tmp_path / "mine.toml").write_text('version = 1\npages.main.groups = ["a", "b c"]')
    layout = read_layout(path, {})
    assert layout == Layout("none", "Back", (), {"main": PAGE}, layout.keys)


def test_the_simulated_user_waits_for_the_wanted_row():
    menu = PAGE.menu()
    method = offered("methods")["auto"](Timing(step=1, first_delay=0.5, rest=0), menu)
    method.start(menu, 0)
    route = route_to(menu, CELLS[2])
    assert TypeAdapter(Route).validate_python(route, strict=True) == (1, 1)
    assert wait_for(method, route, 0) == (1.5, 2)
    assert method.frame == Frame(method.frame.id, menu, (1,), 1.5, 1, painted=True)
    assert route_to(menu, Cell.of("type", "z", "z")) == BACK


def test_the_pointers_targets_are_rectangles_that_cover_the_screen(tmp_path):
    source = offered("sources")["crosshair"](Host(tmp_path).make(Selector).context)
    menu = source.menu(Request(monitors=[(0, 0, 800, 600)]))
    places = [TypeAdapter(Rectangle).validate_python(target.place, strict=True) for target in menu.targets]
    assert sum(width * height for _, _, width, height in places) == 800 * 600


@pytest.mark.parametrize("text", ["", "two\nlines", None])
def test_a_cells_text_is_one_short_line(text):
    assert TypeAdapter(Text).validate_python("a" * LONGEST_TEXT)
    with pytest.raises(ValidationError):
        TypeAdapter(Text).validate_python("a" * (LONGEST_TEXT + 1) if text is None else text)
