"""What is drawn where, without a screen."""

from itertools import combinations
from typing import get_args

import pytest

from emgd_scanning import symbols
from emgd_scanning.layout import named_layouts
from emgd_scanning.overlay import icons, lettering
from emgd_scanning.overlay.canvas import Canvas
from emgd_scanning.overlay.overlay import compose, trouble
from emgd_scanning.overlay.scene import Area, Box, Level, Scene, Screen, moving
from emgd_scanning.overlay.themes import colours_of
from emgd_scanning.view import Highlight, Place, Theme

LAPTOP = Screen(Area(0, 0, 1366, 768), Area(0, 0, 1366, 728))
LARGE = Screen(Area(-3840, -200, 3840, 2160), Area(-3840, -200, 3840, 2160))
overlap = Area.shared


@pytest.fixture(scope="session")
def qapp_args():
    return ["emgd", "-platform", "offscreen"]


def cell(label, kind):
    return {
        "label": label,
        "kind": kind,
        "text": label,
        "on": False,
        "role": "letter",
        "icon": "",
        "width": 1,
    }


def luminance(colour):
    parts = [int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5)]
    linear = [part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts]
    return sum(part * weight for part, weight in zip(linear, (0.2126, 0.7152, 0.0722), strict=True))


def contrast(*colours):
    dark, light = sorted(map(luminance, colours))
    return (light + 0.05) / (dark + 0.05)


@pytest.mark.parametrize("highlight", get_args(Highlight))
@pytest.mark.parametrize("theme", get_args(Theme))
def test_every_theme_has_a_contrast_of_seven(theme, highlight):
    c = colours_of({"theme": theme, "highlight": highlight})
    pairs = [(c.lit_ink, c.lit), (c.talking, c.ground), (c.typing, c.ground), c.alarm[:2]]
    pairs += [(ink, fill) for ink in (c.ink, c.faint) for fill in (c.ground, c.field)]
    pairs += [(ink, paint.fill) for paint in c.roles.values() for ink in (paint.ink, paint.accent, c.lit)]
    assert [(pair, contrast(*pair)) for pair in pairs if contrast(*pair) < 7] == []
    assert [role for role, paint in c.roles.items() if paint.fill == c.roles["help"].fill] == ["help"]


def test_every_icon_is_in_the_font(qapp):
    tables = (symbols._BY_NAME, symbols._TOPICS, symbols._BY_ACTION)
    assert [icon for table in tables for _, icon in table.values() if icon and not icons.glyph(icon)] == []


@pytest.mark.parametrize("layout", named_layouts())
def test_every_page_has_one_size_and_whole_readable_labels(qapp, views, layout):
    windows = set()
    for view in (*views(layout).values(), *views(layout, use="talk").values()):
        scene = compose(view, [LAPTOP], "")
        windows.add(scene.window)
        lettered = [box for box in scene.boxes if box.text]
        labels = [cell["label"] for cells in view["page"]["groups"] for cell in cells if cell["label"]]
        assert set(labels) <= {box.text for box in lettered}
        assert not any(overlap(a.area, b.area) for a, b in combinations(lettered, 2))
        for box in lettered:
            assert box.area.within(scene.window) == box.area
            font, text, *_ = lettering.lettered(box._replace(style="bold"))
            assert text == box.text and font.pixelSize() >= 12
    assert len(windows) == 1


def test_talking_a_call_and_trouble_move_no_letter(views):
    def letters(view, trouble=""):
        return [box.area for box in compose(view, [LAPTOP], trouble).boxes if len(box.text) == 1]

    typing, talking = views()["letters"], views(use="talk")["letters"]
    calling = talking | {"call": "Calling for help"}
    calling["page"] = talking["page"] | {"urgent": True}
    calling["page"]["groups"] = [[cell("Stop", "control")], *talking["page"]["groups"]]
    assert len(letters(typing)) > 26
    assert letters(typing) == letters(talking) == letters(calling, "trouble")
    assert letters(typing) == letters(talking | {"large": "Hello"})


@pytest.mark.parametrize("status", ["scanning", "paused"])
def test_a_call_is_written_large_on_red(views, status):
    scene = compose(views()["letters"] | {"status": status, "call": "Calling for help"}, [LAPTOP], "")
    [banner] = [box for box in scene.boxes if box.text == "Calling for help"]
    assert banner.fill == scene.boxes[0].fill == scene.colours.alarm.fill
    assert banner.size > 25 and banner.area.within(scene.window) == banner.area


@pytest.mark.parametrize("size", [0.5, 1])
def test_the_listeners_display_is_large_and_clear_of_the_keys(qapp, views, size):
    scene = compose(views(use="talk", size=size)["letters"] | {"large": "My neck hurts"}, [LAPTOP], "")
    [large] = [box for box in scene.boxes if box.text == "My neck hurts"]
    assert lettering.lettered(large).font.pixelSize() >= 100
    assert not any(overlap(large.area, box.area) for box in scene.boxes if box.text and box is not large)


def test_a_label_too_long_for_any_type_is_shortened(qapp):
    assert lettering.fitted("word " * 40, 90, 40, 20, "plain")[1].endswith("…")


@pytest.mark.parametrize(("caret", "shown"), [(0, "first"), (620, "middle"), (None, "<b>the end")])
def test_the_lines_around_the_caret_are_what_shows(qapp, caret, shown):
    text = "first " + "old words " * 60 + "\n😀 the middle\n" + "old words " * 40 + "\n<b>the end"
    caret = len(text) if caret is None else caret
    layout, first, count = lettering.message_layout(
        Box(Area(0, 0, 600, 60), "", text, size=22, marks=(0, caret, caret))
    )
    top, bottom = layout.lineAt(first), layout.lineAt(first + count - 1)
    units = text.encode("utf-16-le")[2 * top.textStart() : 2 * (bottom.textStart() + bottom.textLength())]
    assert count == 3 and shown in units.decode("utf-16-le")


@pytest.mark.parametrize("place", get_args(Place))
@pytest.mark.parametrize("size", [0.2, 1])
def test_it_keeps_to_its_place_and_off_the_panels(views, place, size):
    view = views(place=place, size=size)["letters"]
    window, free = compose(view, [LAPTOP], "trouble").window, LAPTOP.free
    assert window.within(free) == window
    assert window.width == (1366 if "docked" in place else max(round(size * 1366), 544))
    assert window.y == free.y if "top" in place else window.bottom == free.bottom
    if size < 1 and "docked" not in place:
        assert (window.x == free.x, window.right == free.right) == ("left" in place, "right" in place)


@pytest.mark.parametrize("size", [0.5, 1])
@pytest.mark.parametrize("y", [0, 360, 720])
def test_it_can_keep_clear_of_the_pointer(views, size, y):
    target = Area(680, y, 40, 40)
    window = compose(views(size=size)["letters"], [LAPTOP], "", target).window
    assert not overlap(window, target) and window.within(LAPTOP.free) == window and window.height > 300


def test_a_box_that_juts_out_of_the_window_does_not_leave_the_keyboard_unseen(qapp):
    canvas, window = Canvas(), Area(0, 0, 200, 100)
    for x in (10, 190):
        canvas.present(Scene(window, [Box(Area(x, 10, 20, 20), "#ffffff")], None, window, shaped=True), [])
        qapp.processEvents()
    assert canvas.painted
    canvas.close()


def test_a_missing_monitor_gives_way_to_the_first(views):
    view = views(monitor=2)["letters"]
    assert overlap(compose(view, [LAPTOP, LARGE], "").window, LARGE.whole)
    assert overlap(compose(view, [LAPTOP], "").window, LAPTOP.whole)


@pytest.mark.parametrize("layout", ["en", "kana"])
def test_suggestions_move_no_key(views, layout):
    def keys(words):
        view = views(layout)["letters"]
        cells = [cell(word, "suggestion" if word else "control") for word in words]
        view["page"]["groups"].insert(0, cells)
        return [box.area for box in compose(view, [LAPTOP], "").boxes if box.text and box.text not in words]

    assert keys(["", ""]) == keys(["xx", ""]) == keys(["internationalisation", "yy"])


@pytest.mark.parametrize(("entered", "index", "lit"), [(None, 0, "tahsmrb"), (0, 2, "h"), (0, None, "Back")])
def test_exactly_what_is_lit_is_inverted_and_bold(views, entered, index, lit):
    view = views()["letters"]
    view["page"]["groups"][0] = [cell(letter, "text") for letter in "tahsmrb"]
    view["page"]["has_back"] = True
    view["page"]["entered"], view["lit"]["index"] = entered, index
    scene = compose(view, [LAPTOP], "")
    assert "".join(box.text for box in scene.boxes if box.style == "bold") == lit
    assert "".join(box.text for box in scene.boxes if box.fill == scene.colours.lit) == lit
    assert moving(scene, [], 0.5)[0].area.width == round(scene.timer.width / 2)


def test_a_resting_muscle_changes_nothing_and_a_tense_one_does(views):
    scene = compose(views()["letters"], [LAPTOP], "")
    still, restless, tense = (moving(scene, [Level.of(level, False)], None) for level in (0, 0.05, 0.5))
    assert still == restless != tense


def test_trouble_is_the_likeliest_cause_with_its_remedy(qapp, views, monkeypatch):
    well, view = {"state": "ready", "fault": None}, views()["letters"]
    status = {
        "sites": {"forearm": well, "jaw": {"state": "flat", "fault": "another muscle's"}},
        "devices": {},
    }
    assert trouble(view, status) == ""
    status["sites"]["forearm"] = {"state": "stale", "fault": "check the cable"}
    assert trouble(view, status) == "forearm: check the cable"
    status["devices"]["arm"] = {"state": "failed", "fault": "plug it in"}
    assert trouble(view, status) == "arm: plug it in"
    assert [trouble(view, status | each) for each in ({"stood_down": True}, {"call": {"kind": "fault"}})] == [
        ""
    ] * 2
    for state in ("scanning", "paused"):
        assert any(
            "plug it in" in box.text
            for box in compose(view | {"status": state}, [LAPTOP], "plug it in").boxes
        )
    monkeypatch.setattr("emgd_scanning.overlay.overlay.has_japanese", lambda: False)
    assert "Japanese font" in trouble(views("kana")["letters"], {"sites": {}, "devices": {}})
