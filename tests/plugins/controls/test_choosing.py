"""The keyboard and the source together, on a window that is only a list."""

import math
from dataclasses import replace
from random import Random
from statistics import mean

import pytest

from emgd import Event
from emgd.prediction import Suggestion
from emgd.selection import Focus, Menu
from emgd.writing import Message, Privacy
from emgd_controls import source
from emgd_controls.groups import grouped
from emgd_controls.menus import Offer
from tests.support.controls import Listed, User, control, index_of, outlined

LINKS = [control(f"link {n}", 60 + 450 * (n % 3), 120 + 29 * (n // 3), "link") for n in range(60)]
TOOLS = [control(f"tool {n}", 90 * n, 20, in_toolbar=True) for n in range(13)]
FORM = [
    control("Name", 10, 10, "text", focused=True),
    control("Town", 10, 40, "text"),
    control("Secret", 10, 70, "password"),
    control("Send", 10, 100, default=True),
]
DIALOG = [control("Cancel", 400, 400), control("Keep", 500, 400, default=True)]


@pytest.fixture
def window(monkeypatch):
    listed = Listed()
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", "unix:path=/nonexistent")
    monkeypatch.setattr(source, "Queries", lambda now: listed)
    return listed


@pytest.fixture
def user(tmp_path, window):
    return User(tmp_path, keys_by_use=True, auto_capitals=True)


def focus(window, user, name, **fields):
    window.focus = Focus(id=name, at=math.inf, **fields)
    user.wait(0.3)


def test_a_link_among_sixty_takes_five_presses_and_each_one_after_it_three(user, window):
    window.show(*TOOLS, *LINKS)
    user.open()
    to_open, seconds = user.clock.now(), []
    assert user.presses == 2
    for link in LINKS[::7]:
        began, presses = user.clock.now(), user.presses
        user.take(link.name)
        seconds.append(user.clock.now() - began)
        assert user.presses - presses <= 3
        assert user.clicks[-1] == ("click", link.place[0] + 40, link.place[1] + 10)
    assert len(user.clicks) == len(seconds) and to_open + mean(seconds) < 20


@pytest.mark.parametrize("count", [1, 7, 8, 36, 37, 64, 200, 500])
def test_scattered_controls_are_each_offered_once_within_three_choices(window, count):
    random = Random(count)
    window.show(*(control(str(n), random.randrange(1300), random.randrange(700)) for n in range(count)))
    routes = {leaf.label: route for route, leaf in Offer(window.window).menu().leaves() if leaf.place}
    assert sorted(map(int, routes)) == list(range(count))
    assert max(map(len, routes.values())) == 1 + (count > 7) + (count > 36)
    assert max(map(max, routes.values())) < max(9, 2 * count ** (1 / 3))


def test_a_sidebar_and_a_page_are_never_in_one_group(window):
    side = [control(f"side {n}", 0, 25 * n) for n in range(8)]
    page = [control(f"page {n}", 300 + 200 * (n % 4), 33 * (n // 4)) for n in range(24)]
    window.show(*side, *page)
    targets = [leaf for _, leaf in Offer(window.window).menu().leaves() if leaf.place]
    for group in grouped(targets, []):
        assert len({leaf.label[:4] for _, leaf in Menu([group]).leaves()}) == 1


def test_the_next_field_is_three_presses_away_and_the_last_leads_to_its_button(user, window):
    window.show(*TOOLS, *FORM, *LINKS)
    user.open()
    window.focus = Focus(id="Town", text="Ely", at=math.inf)
    user.take("Town")
    assert (user.presses, user.view["page"]["name"]) == (3, "letters")
    assert user.sent[-1] == ("keyboard.press", {"key": "end"})
    user.choose("t")
    assert user.field == "t"  # no capital, since it goes on from "Ely"
    window.change("Name", focused=False)
    window.change("Secret", focused=True)
    user.open()
    assert user.view["outlines"]["items"][0]["labels"] == ["Send"]


def test_no_key_is_pressed_for_a_field_that_never_takes_the_focus(user, window):
    window.show(*FORM)
    focus(window, user, "Name", text="Dear")
    user.open()
    user.take("Town")
    assert user.view["page"] and not [action for action, _ in user.sent if action.startswith("keyboard")]


@pytest.mark.parametrize(
    "change",
    [
        lambda window: window.change("Keep", place=(500, 440, 80, 20)),
        lambda window: window.change("Keep", name="Delete"),
        lambda window: window.show(DIALOG[0]),
        lambda window: window.show(*DIALOG, window="another"),
    ],
    ids=["moved", "renamed", "gone", "behind another window"],
)
def test_what_has_changed_is_not_clicked(user, window, change):
    window.show(*DIALOG)
    user.open()
    user.until(index_of(user.view, "Keep"))
    change(window)
    user.output.keyboard.select(user.clock.now(), user.clock.now())
    user.wait(1)
    assert not user.sent and not window.activated
    assert user.view["outlines"]["prompt"] == "It has changed. Choose again."


def test_a_dialog_that_opens_late_is_scanned_from_its_default_button_after_a_pause(user, window):
    window.show(*LINKS)
    user.open()
    user.take("link 0")
    user.wait(1)
    window.show(*DIALOG, window="dialog", kind="dialog")
    while "Keep" not in outlined(user.view):
        user.wait(0.05)
    user.wait(0.5)
    user.do("select")  # meant for a link
    user.ready()
    assert (len(user.clicks), outlined(user.view)[:2]) == (1, ["Keep", "Cancel"])
    user.pick("back")
    assert user.view["page"]["name"] == "letters"


def test_a_page_that_never_stands_still_lets_the_scan_go_on(user, window):
    window.show(*LINKS)
    user.open()
    lit = set()
    for shift in range(40):
        window.show(*(replace(each, place=(each.place[0] + shift, *each.place[1:])) for each in LINKS))
        user.wait(0.3)
        lit.add(user.lit)
    assert {0, 1, 2, 3} <= lit


def test_a_dialog_that_a_key_opens_is_scanned_but_not_while_the_user_writes_or_rests(user, window):
    window.show(*DIALOG, kind="dialog")
    focus(window, user, "Find", text="", popup=(0, 0, 9, 9))
    assert user.view["page"]
    while user.view["status"] != "waiting":
        user.wait(1)
    focus(window, user, "Keep", popup=(0, 0, 99, 99))
    user.do("select")
    user.wait(1)
    assert user.view["page"]
    focus(window, user, "Keep", place=(5, 5, 9, 9), popup=(0, 0, 300, 99))
    user.ready()
    assert outlined(user.view)[0] == "Keep" and user.view["keep_clear"] == [(0, 0, 300, 99), (5, 5, 9, 9)]


@pytest.mark.parametrize(
    ("key", "action"), [("Right click", "right"), ("Double click", "double"), ("Drag", "hold")]
)
def test_the_other_clicks_are_one_more_choice_away(user, window, key, action):
    window.show(*DIALOG)
    user.open()
    user.take(key)
    user.take("Cancel")
    assert user.clicks == [(action, 440, 410)]
    assert bool(user.view["pointer"]) == (key == "Drag")


def test_scrolling_keeps_the_wheel_off_a_combo_box_and_is_lit_first_next_time(user, window):
    window.show(control("Country", 460, 340, "combo"), *DIALOG)
    user.open()
    user.take("Scroll up")
    ((action, x, y),) = user.clicks
    assert action == "scroll" and not (460 <= x < 540 and 340 <= y < 360)
    assert outlined(user.view)[0] == "Scroll up"


def test_a_slider_is_moved_by_keys_and_never_clicked(user, window):
    window.show(control("Volume", 0, 0, "slider"))
    user.open()
    user.take("Volume")
    user.choose("Increase", "Increase")
    assert (window.activated, user.sent) == (["Volume"], [("keyboard.press", {"key": "right"})] * 2)


@pytest.mark.parametrize("hung", [False, True])
def test_with_no_tree_or_no_answer_the_same_presses_give_the_pointer(user, window, hung):
    window.hung = hung
    user.open()
    assert user.view["pointer"] and user.presses == 2


def test_controls_without_places_are_keys_by_name(user, window):
    window.show(*(replace(each, place=None) for each in LINKS))
    user.open()
    user.choose("Next page", "link 30")
    user.ready()
    assert (window.activated, user.clicks) == (["link 30"], [])


def test_nothing_is_pressed_while_the_contraction_may_be_the_pause_pattern(user, window):
    window.show(*(replace(each, place=None) for each in DIALOG))
    user.open()
    keyboard, now = user.output.keyboard, user.clock.now()
    keyboard.maybe_pattern = True
    keyboard.select(now, now)
    assert keyboard.busy
    user.output.observe(Event("daemon", "paused", now, now, now))
    user.output.release_all()
    user.wait(3)
    assert not window.activated


def test_with_clocks_every_control_has_its_own(tmp_path, window):
    user = User(tmp_path, method="clocks")
    window.show(*LINKS)
    keyboard = user.output.keyboard
    keyboard._ask("controls", keyboard.menu, user.clock.now())
    user.wait(1)
    assert len(user.view["clocks"]) == 60 + 6 + 1


def test_a_password_field_is_private_until_it_is_left_and_the_user_can_still_talk(user, window):
    other = Message(send=lambda *_, **__: None, privacy=Privacy())
    focus(window, user, "Secret", text="", secret=True)
    user.choose("t")
    other.refresh()
    assert (user.view["text"], user.field, other.private) == ("•", "t", True)
    user.choose("Talk")
    assert not user.view["private"]
    user.choose("Type")
    focus(window, user, "Name", text="")
    user.choose("Repeat" if "Repeat" in user.labels() else "A")
    assert (user.view["private"], user.view["text"], Privacy().on) == (False, "A", False)


def test_text_from_the_program_guides_suggestions_and_is_neither_shown_nor_learned(user, window):
    class Predictor:
        def __init__(self):
            self.learned = []
            self.draft = self.finish = self.learned.append

        def suggest(self, text, count):
            return [Suggestion("Zanzi", "bar ")] * text.endswith("to Zanzi")

    predictor = user.output.keyboard.state.typed.predictor = Predictor()
    user.choose("Enter")
    focus(window, user, "Note", text="She went to Zanzi")
    user.choose("Zanzibar", "a", "t")
    focus(window, user, "Other", text="")
    assert (user.field, set(predictor.learned)) == ("bar at", {"", "a", "at"})
    assert "went" not in str(user.host.published)


def test_a_source_whose_check_never_ends_gives_the_keyboard_back(user, window, monkeypatch):
    window.show(*DIALOG)
    user.open()
    monkeypatch.setattr(source.Controls, "choose", lambda self, target: lambda: None)
    user.take("Keep")
    assert (user.view["page"]["name"], user.view["notice"], user.sent) == ("letters", "Nothing to choose", [])


def test_a_program_that_is_busy_after_a_click_is_waited_for_at_no_press(user, window, monkeypatch):
    window.show(*DIALOG)
    user.open()
    monkeypatch.setattr(
        window, "reach", lambda *_: monkeypatch.setattr(window, "listing", lambda: None) or (1, 1)
    )
    user.take("Keep")
    assert outlined(user.view) == ["Point"]
    monkeypatch.setattr(window, "listing", lambda: replace(window.window, controls=tuple(LINKS)))
    user.wait(2)
    assert ("link 0" in outlined(user.view), user.presses) == (True, 3)


def test_a_slow_program_is_waited_for_and_one_that_then_lists_nothing_gives_the_pointer(user, window):
    window.show(complete=False)
    user.open()
    assert outlined(user.view) == ["Point"]
    window.show()
    user.wait(2)
    assert user.view["pointer"]


@pytest.mark.parametrize("stall", [3, 9])
def test_a_choice_outlasts_a_brief_stall_and_is_never_acted_on_after_a_long_one(user, window, stall):
    window.show(*DIALOG)
    user.open()
    window.hung = True
    user.pick(0)
    user.wait(stall)
    window.hung = False
    user.wait(1)
    assert (len(user.clicks), bool(user.view["pointer"])) == ((1, False) if stall == 3 else (0, True))


def test_the_listing_begins_as_the_keys_row_is_entered_and_a_late_change_is_still_shown(user, window):
    window.show(*DIALOG)
    user.pick(len(user.view["page"]["groups"]) - 1)
    window.show(*FORM)
    user.pick(1)
    assert outlined(user.view)[:2] == ["Cancel", "Keep"]
    user.wait(2)
    assert "Town" in outlined(user.view)
