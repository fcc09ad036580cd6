"""No code name and no TOML reaches a therapist."""

import re

from PySide6.QtWidgets import QComboBox, QLabel, QListWidget, QWidget

from emgd.plugin.output import actions_of
from emgd.profile import store
from emgd.profile.fields import fields_of
from emgd.profile.pair import PairSettings
from emgd.profile.site import SiteSettings
from tests.support.daemon import write_profile
from tests.support.editor import control, do, fill, pick, press, run, turn_to, words

CODE = re.compile(
    r"`|\b[a-z]+_[a-z]+\b|\b(?:muscle|forearm|scanning|daemon|speech)\.[a-z]|\b(?:[Bb]inding|[Ii]nterpreter|[Ss]ite)s?\b"
)


def texts(root):
    for widget in filter(QWidget.isVisible, root.findChildren(QWidget)):
        if isinstance(widget, QLabel):
            yield widget.text()
        elif isinstance(widget, QComboBox):
            yield from map(widget.itemText, range(widget.count()))
        elif isinstance(widget, QListWidget):
            yield from (widget.item(row).text() for row in range(widget.count()))


def test_every_bundled_plugin_has_a_plain_name_and_no_setting_needs_toml(registry):
    bundled = [each.offers for each in registry.installed if each.package == "emgd"]
    kinds = ("devices", "interpreters", "outputs")
    factories = [
        registry.offers(kind)[name] for offers in bundled for kind in kinds for name in offers.get(kind, ())
    ]
    assert len(factories) > 15 and [each for each in factories if not each.title] == []
    models = [SiteSettings, PairSettings, *(each.Settings for each in factories)]
    models += [spec.arguments for each in factories for spec in actions_of(each).values()]
    shown = [field for model in models for field in fields_of(model) if not field.hidden]
    assert [field.key for field in shown if field.kind == "other" and not field.declared_labels] == []


def test_no_page_of_a_talking_profile_shows_a_code_name(editor, path):
    talk = store.templates()["talk"].read_text().replace("muscle.", "forearm.")
    path.write_text(
        path.read_text().partition("[outputs")[0]
        + "[outputs"
        + talk.partition("[outputs")[2].partition("[always]")[0]
    )
    window, seen = editor(), set()
    assert not window.session.document.parsed.problem
    press(window, "More settings")
    for page in window.bench.contents.pages:
        turn_to(window, page.title)
        for listing in filter(None, [getattr(page, "parts", None), getattr(page, "bindings", None)]):
            for row in range(listing.count()):
                listing.setCurrentRow(row)
                run(window)
                seen |= set(texts(window))
        seen |= set(texts(window))
    assert len(seen) > 150 and [text for text in seen if CODE.search(text)] == []
    assert not {"Room", "Gestures", "Left and right"} & {page.title for page in window.bench.contents.pages}


def test_rhythms_are_a_table_and_channels_a_plain_list(editor, path):
    window = editor()
    document = window.session.document
    press(window, "More settings")
    fill(control(window, "Rhythms: name 2"), "bell")
    fill(control(window, "Rhythms: text 2"), "short short long")
    run(window)
    assert document.profile.sites["forearm"].patterns["bell"] == "short short long"
    fill(control(window, "Rhythms: text 2"), "")
    assert list(document.profile.sites["forearm"].patterns) == ["wake"]
    fill(control(window, "Channel"), "left arm, 2")
    assert document.table("sites", "forearm")["channel"] == ["left arm", 2]


def test_a_new_line_does_nothing_until_it_is_chosen_and_warns_of_a_muscle_in_use(editor, path):
    window, before = editor(), path.read_text()
    document, page = window.session.document, turn_to(window, "What muscles do")
    press(window, "Add a line")
    assert (document.text, page.events.currentText(), page.actions_offered.currentText()) == (
        before,
        "Choose…",
        "Choose…",
    )
    pick(page.events, "Forearm: Short squeeze")
    assert document.text == before and "same contraction also does 'Mouse: Click'" in words(window)
    press(window, "Remove")

    document.set(("sites", "jaw"), {"device": "arm"})
    press(window, "Add a line")
    do(page, "Mouse", "Right-click")
    assert document.profile.modes["default"][
        "jaw.press"
    ].name == "mouse.right" and "same contraction" not in words(window)


def test_a_layout_of_ones_own_is_named_under_another(editor, path, asked):
    window, asked.answers = editor(), ["mine.toml"]
    write_profile("mine", 'version = 1\nextends = "en"\n')
    page = turn_to(window, "Features")
    pick(page.plugins, "On-screen keyboard")
    press(window, "Add")
    run(window)
    pick(control(window, "Letters"), "Another…")
    run(window)
    assert control(window, "Letters").currentText() == "mine.toml"
    assert window.session.document.profile.outputs["scanning"].settings.layout == "mine.toml"


def test_a_broken_profile_names_the_place_as_the_pages_do(editor, path):
    window = editor()
    document = window.session.document
    for place, values, said in (
        (("sites", "forearm"), {"hold_ms": -1}, "Forearm > Long squeeze: "),
        (
            ("modes", "default"),
            {"forearm.tap": "nothing.at_all"},
            "What muscles do > Forearm: Short squeeze: ",
        ),
    ):
        document.set(place, values)
        run(window)
        assert said in window.bench.problem.text()
        document.undo()


def test_what_is_untrained_leads_to_its_page_and_not_to_a_command(editor):
    for template, title in (("armband", "Gestures"), ("glove", "Glove")):
        window = editor(profile=str(write_profile(template, store.template_text(template))))
        window.cancel_flow()
        page = turn_to(window, "Features")
        assert f"on the page {title}" in words(page) and "`emgd" not in words(page)
        press(window, f"Go to {title}")
        assert window.bench.page.title == title
