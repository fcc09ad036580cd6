"""Windows and macOS, against fakes that follow their documentation. Wine implements too little of UI Automation."""

import ctypes
import importlib
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from emgd import EmgdError
from emgd_controls.trees.base import NoAnswer


@pytest.fixture
def load(monkeypatch):
    def loaded(name, **fakes):
        for module, fake in fakes.items():
            monkeypatch.setitem(sys.modules, module, fake)
        try:
            return importlib.import_module(f"emgd_controls.trees.{name}")
        finally:
            sys.modules.pop(f"emgd_controls.trees.{name}", None)

    return loaded


def summary(listing):
    return [(each.name, each.role, each.place) for each in listing.controls]


class Mac:
    """An element."""

    def __init__(self, role, title="", place=(0, 0, 0, 0), *children, **attributes):
        corner, size = (
            SimpleNamespace(x=place[0], y=place[1]),
            SimpleNamespace(width=place[2], height=place[3]),
        )
        given = {
            "Role": role,
            "Title": title,
            "Position": corner,
            "Size": size,
            "Children": children,
        } | attributes
        self.attributes = {f"AX{name}": value for name, value in given.items()}
        for child in children:
            child.attributes["AXParent"] = self


@pytest.fixture
def mac(load):
    ok = Mac("AXButton", "OK", (10, 300, 80, 20), Mac("AXStaticText"))
    name = Mac("AXTextField", "Name", (10, 40, 80, 20), SelectedTextRange=(4, 0))
    secret = Mac("AXTextField", "Password", (10, 70, 80, 20), Subrole="AXSecureTextField")
    rows = [Mac("AXRow", f"Row {n}", (10, 100 + 40 * n, 80, 40)) for n in range(9)]
    menu = Mac("AXMenu", "", (0, 0, 0, 0), Mac("AXMenuItem", "Open", (40, 24, 90, 20)))
    window = Mac(
        "AXWindow", "", (0, 24, 400, 400), name, secret, Mac("AXScrollArea", "", (10, 100, 200, 60), *rows),
        Mac("AXButton", "Off", (99, 300, 80, 20), Enabled=False), ok, DefaultButton=ok,
    )  # fmt: skip
    bar = Mac("AXMenuBar", "", (0, 0, 999, 24), Mac("AXMenuBarItem", "File", (40, 0, 40, 24), menu))
    program = Mac("AXApplication", "Notes", FocusedWindow=window, MenuBar=bar, FocusedUIElement=name)
    ax = MagicMock(kAXErrorCannotComplete=-25204)
    ax.AXUIElementCreateSystemWide.return_value = Mac("AXSystemWide", FocusedApplication=program)
    ax.AXUIElementCopyAttributeValue = lambda element, name, _: (
        (0, element.attributes[name]) if name in element.attributes else (-25205, None)
    )
    ax.AXValueGetValue = lambda value, kind, _: (True, value)
    ax.AXValueCreate = lambda kind, value: value
    ax.AXUIElementCopyParameterizedAttributeValue = lambda _, name, span, __: (
        0,
        "Dear Ann"[span[0] : sum(span)],
    )
    ax.AXUIElementCopyElementAtPosition.return_value = 0, ok.attributes["AXChildren"][0]
    module = load("macos", ApplicationServices=ax)
    return SimpleNamespace(
        tree=module.Accessibility(), ax=ax, program=program, menu=menu, secret=secret, module=module
    )


def test_macos_lists_what_is_in_view_and_only_a_menu_while_that_is_open(mac):
    listing = mac.tree.listing()
    assert summary(listing) == [
        ("File", "menu item", (40, 0, 40, 24)), ("Name", "text", (10, 40, 80, 20)),
        ("Password", "password", (10, 70, 80, 20)), ("Row 0", "item", (10, 100, 80, 40)),
        ("Row 1", "item", (10, 140, 80, 20)), ("OK", "button", (10, 300, 80, 20)),
    ]  # fmt: skip
    *_, row, ok = listing.controls
    assert ok.default and mac.tree.reach(ok, listing.window, True) == (50, 310)
    assert mac.tree.reach(row, listing.window, False) == "covered"
    mac.menu.attributes["AXSize"] = SimpleNamespace(width=200, height=90)
    assert (mac.tree.listing().kind, summary(mac.tree.listing())) == (
        "menu",
        [("Open", "menu item", (40, 24, 90, 20))],
    )
    assert mac.tree.reach(ok, listing.window, True) == "changed"


def test_macos_reads_a_field_but_no_password_and_tells_of_a_hang_or_a_missing_permission(mac):
    assert (mac.tree.focus().text, mac.tree.focus().program) == ("Dear", "Notes")
    mac.program.attributes["AXFocusedUIElement"] = mac.secret
    assert (mac.tree.focus().text, mac.tree.focus().secret) == ("", True)
    mac.ax.AXUIElementCopyAttributeValue = lambda *_: (-25204, None)
    with pytest.raises(NoAnswer):
        mac.tree.listing()
    mac.ax.AXIsProcessTrusted.return_value = False
    with pytest.raises(EmgdError, match="Privacy & Security"):
        mac.module.Accessibility()


class ComError(Exception):
    hresult = -2146233083


@pytest.fixture
def windows(load, monkeypatch):
    comtypes, user = MagicMock(COMError=ComError), MagicMock()
    user.GetForegroundWindow.return_value, user.IsHungAppWindow.return_value, user.GetWindow.return_value = (
        7,
        0,
        0,
    )
    monkeypatch.setattr(ctypes, "WinDLL", lambda name: user, raising=False)
    module = load("windows", **{"comtypes": comtypes, "comtypes.client": comtypes.client})

    def element(kind, name, place, **more):
        made = MagicMock()
        values = {"ID": (42, id(made)), "TYPE": kind, "NAME": name, "PLACE": tuple(map(float, place))} | more
        # For what an element does not support, the answer is an object of the system's own.
        made.GetCachedPropertyValue = lambda asked: values.get(asked.name, object())
        return made

    found = [
        element(50037, "", (0, 0, 400, 30)),
        element(50000, "Close", (370, 0, 30, 30)),
        element(50030, "Page", (0, 30, 380, 300), HAS_VALUE=True, READ_ONLY=True),
        element(50007, "A mere bullet", (9, 40, 80, 20), SELECTABLE=False),
        element(50004, "Password", (9, 70, 80, 20), HAS_VALUE=True, READ_ONLY=False, PASSWORD=True),
        element(50014, "", (380, 30, 20, 300)),
        element(50000, "Line down", (380, 310, 20, 20)),
        element(50000, "OK", (9, 390, 80, 20), STATE=0x100100),
    ]
    root, uia = (
        element(50032, "Sign in", (0, 0, 400, 400), CLASS="#32770"),
        comtypes.client.CreateObject(),
    )
    root.FindAllBuildCache.return_value = SimpleNamespace(Length=len(found), GetElement=found.__getitem__)
    uia.ElementFromHandleBuildCache.return_value, uia.GetFocusedElementBuildCache.return_value = (
        root,
        found[4],
    )
    uia.ElementFromPointBuildCache.return_value = element(50020, "OK", (9, 390, 30, 20))
    uia.ControlViewWalker.GetParentElementBuildCache.return_value = found[-1]
    return SimpleNamespace(tree=module.Automation(), user=user, root=root, found=found, element=element)


def test_windows_lists_a_dialog_by_one_search_and_never_reads_its_password(windows):
    listing = windows.tree.listing()
    assert summary(listing) == [
        ("Close", "button", (370, 0, 30, 30)), ("Password", "password", (9, 70, 80, 20)),
        ("OK", "button", (9, 390, 80, 10)),
    ]  # fmt: skip
    close, _, ok = listing.controls
    assert (listing.kind, close.in_toolbar, ok.default, windows.root.FindAllBuildCache.call_count) == (
        "dialog",
        True,
        True,
        1,
    )
    assert windows.tree.reach(ok, listing.window, True) == (49, 395)
    assert windows.tree.reach(close, listing.window, False) == "covered"
    focus = windows.tree.focus()
    assert (focus.secret, focus.text, focus.popup) == (True, "", (0, 0, 400, 400))
    assert not windows.found[4].GetCurrentPattern.called


def test_windows_tells_of_a_program_that_times_out_or_is_hung(windows):
    windows.root.FindAllBuildCache.side_effect = ComError
    with pytest.raises(NoAnswer):
        windows.tree.listing()
    windows.user.IsHungAppWindow.return_value = 1
    with pytest.raises(NoAnswer):
        windows.tree.focus()


def test_a_button_on_windows_that_answers_late_is_not_pressed_again(windows):
    tree = windows.tree
    ok = tree.listing().controls[-1]
    tree._elements[ok.id].GetCurrentPattern().QueryInterface().Invoke.side_effect = ComError
    assert tree.activate(ok)


def test_windows_lists_a_document_with_no_value_and_tells_apart_items_with_no_number(windows):
    windows.found[:4] = [
        windows.element(50030, "Letter", (0, 30, 380, 300), HAS_VALUE=False, HAS_TEXT=True, STATE=0),
        windows.element(50030, "Page", (0, 30, 380, 300), HAS_VALUE=False, HAS_TEXT=True, STATE=0x40),
        windows.element(50011, "File", (0, 0, 40, 20), ID=()),
        windows.element(50011, "Edit", (40, 0, 40, 20), ID=()),
    ]
    windows.found[4] = windows.element(50000, "Nowhere", ("inf", "inf", "-inf", "-inf"))
    controls = windows.tree.listing().controls
    assert [each.name for each in controls] == ["Letter", "File", "Edit", "OK"]
    assert len({each.id for each in controls}) == 4
