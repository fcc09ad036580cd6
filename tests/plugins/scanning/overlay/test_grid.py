from itertools import combinations

import pytest
from PySide6.QtCore import QRect
from PySide6.QtGui import QImage, QPainter

from emgd.boards import media
from emgd.ui import Face, load_pictures, paint_cell
from emgd_scanning.overlay.overlay import compose, scene_ahead
from emgd_scanning.overlay.scene import Area, Screen
from tests.support.picture_boards import SVG, board, give, image

SCREENS = [Screen(Area(0, 0, 1920, 1080), Area(0, 0, 1920, 1040))]


@pytest.fixture(scope="session")
def qapp_args():
    return ["emgd", "-platform", "offscreen"]


def cells(rig):
    scene = compose(rig.view, SCREENS, "")
    return scene, [box for box in scene.boxes if box.face]


def test_a_board_fills_the_window_as_it_was_drawn_and_its_row_is_lit(qapp, make):
    give(board([{"label": "wide", "columns": 2}, None, "b"], ["c", None, "d"]))
    rig = make()
    rig.until(0)
    scene, (wide, b, c, d) = cells(rig)
    assert [bool(box.face.light) for box in (wide, b, c, d)] == [True, True, False, False]
    assert abs(wide.area.width - 2 * b.area.width) < 10 and (c.area.x, d.area.x) == (wide.area.x, b.area.x)
    assert d.area.bottom - b.area.y > 0.85 * scene.window.height
    assert not any(one.area.shared(other.area) for one, other in combinations((wide, b, c, d), 2))


def test_the_strip_shows_the_pictures_and_moves_no_cell(qapp, make):
    picture = media.picture(SVG)
    give(board([{"label": "a", "words": "apple", "picture": picture.name}, "b"], strip=True)).keep(picture)
    rig = make()
    before = [box.area for box in cells(rig)[1]]
    rig.choose("a")
    word, *after = cells(rig)[1]
    assert [box.area for box in after] == before
    assert word.face[:2] == ("apple", after[0].face.picture)


def test_the_board_behind_the_lit_link_is_foreseen_exactly(qapp, make):
    inner = board([{"label": "a", "picture": media.picture(SVG).name}], ["b"], id="inner", strip=True)
    give(board(["x", {"label": "On", "link": "inner"}]), inner)
    rig = make()
    rig.until(0)
    assert scene_ahead(rig.view, SCREENS) is None
    rig.until(1)
    foreseen = [box for box in scene_ahead(rig.view, SCREENS).boxes if box.face]
    rig.pick(1)
    # A key says only where its clock goes, which no picture depends on.
    assert [box._replace(key=None) for box in foreseen] == [box._replace(key=None) for box in cells(rig)[1]]


def test_pictures_are_painted_and_a_lost_one_leaves_the_label(qapp, tmp_path):
    def painted(face):
        load_pictures([(place := QRect(0, 0, 120, 120), face)])
        with QPainter(canvas := QImage(120, 120, QImage.Format.Format_RGB32)) as painter:
            paint_cell(painter, place, face)
        return canvas

    for name, content in (("a.svg", SVG), ("a.png", image()), ("a.jpg", image(kind="JPEG"))):
        (tmp_path / name).write_bytes(content)
        colour = painted(Face("a", str(tmp_path / name))).pixelColor(60, 45)
        assert colour.red() > 240 and colour.green() < 10
    lost = painted(Face("word", str(tmp_path / "gone.png"), fill="#000080"))
    assert "#ffffff" in {lost.pixelColor(x, 60).name() for x in range(10, 110)}
