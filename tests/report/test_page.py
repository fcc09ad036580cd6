import re
from datetime import date

import numpy as np
import pytest

from emgd import EmgdError
from emgd.report import Page, Plot
from emgd.report.axis import number
from tests.support.reports import Read

HOSTILE = '<script>&"\udcff'


def test_text_stays_text_and_the_page_needs_nothing_else(tmp_path):
    page, plot = Page(HOSTILE), Plot(HOSTILE, HOSTILE, HOSTILE, x_ticks={0: HOSTILE})
    plot.line([0, 1], [0, 1], HOSTILE)
    plot.lane(HOSTILE, [(0, 1)])
    for add in (page.heading, page.paragraph, page.warning):
        add(HOSTILE)
    page.table([HOSTILE], [[HOSTILE, HOSTILE, HOSTILE * 9]])
    page.figure(plot, HOSTILE)
    page.save(tmp_path / "r.html")
    read = Read(tmp_path / "r.html")
    assert read.text.count('<script>&"') == 24
    assert not [tag for tag, attributes in read.tags if tag == "script" or {"src", "href"} & set(attributes)]


def test_a_page_says_when_it_was_made(tmp_path):
    before = date.today()
    Page("Fatigue").save(tmp_path / "r.html")
    assert any(f"Made on {day}." in Read(tmp_path / "r.html").text for day in (before, date.today()))


def test_a_plot_of_much_data_is_small_and_keeps_a_lone_spike():
    x, y = np.arange(500_000.0), np.random.default_rng(0).normal(size=500_000)
    y[123_456] = 100
    plot = Plot("", "", "")
    plot.line(x, y)
    heights = [float(y) for y in re.findall(r",([\d.]+)", plot.html())]
    assert np.median(heights) - min(heights) > 130
    plot.band(x, y - 1, y + 1)
    plot.points(x[::10], y[::10])
    plot.lane("many", np.repeat(x[::100], 2))
    assert len(plot.html()) < 120_000


@pytest.mark.parametrize(
    "y", [[], [np.nan] * 3, [0, 0, 0], [-5, -5, -5], [1e-12, np.inf, 3e-12], [1e14, 1, 0]]
)
def test_odd_data_can_be_plotted(y):
    plot, x = Plot("", "", ""), np.arange(len(y))
    plot.line(x, y)
    plot.points(x, y)
    plot.band(x, y, y)
    assert not re.search("nan|inf", plot.html())


def test_a_gap_breaks_the_line():
    plot = Plot("", "", "")
    plot.line(range(5), [1, 2, np.nan, 2, 1])
    assert len(re.findall(r"M[\d.]+,", plot.html())) == 2


def test_numbers():
    values = [0, -0.0, 1234.5, 0.000012345, -2.5, 100, np.nan, None]
    assert [number(value) for value in values] == ["0", "0", "1,234", "0.0000123", "−2.5", "100", "–", "–"]


def test_only_a_report_is_replaced(tmp_path):
    recording, own, link = tmp_path / "r.csv", tmp_path / "own.html", tmp_path / "link.html"
    recording.write_text("1\n")
    own.write_text("<!doctype html>\nMy notes")
    link.symlink_to(recording)
    for path in (recording, own, link, tmp_path / "new.toml"):
        with pytest.raises(EmgdError, match=path.name):
            Page("").save(path)
    assert recording.read_text() == "1\n"
    assert "My notes" in own.read_text()
    for title in ("first", "second"):
        Page(title).save(tmp_path / "r.html")
    assert "second" in Read(tmp_path / "r.html").text
