"""macOS: the Accessibility API. It is written from Apple's documentation, and has never run on a Mac."""

import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import ApplicationServices as ax

from emgd import EmgdError
from emgd import translate as _
from emgd.selection import Focus, Rectangle
from emgd_controls.control import FIELDS, Control, Listing, Point, Role, around, tidy, within
from emgd_controls.trees.base import CONTEXT, TALLEST_FIELD, NoAnswer, Tree

PATIENCE_S = 1.5
"""For each answer, and for a whole walk."""
DEEPEST, MOST_FOUND = 60, 500
ROLES: dict[str, Role] = {
    "AXButton": "button", "AXMenuButton": "button", "AXDisclosureTriangle": "button", "AXLink": "link",
    "AXTextField": "text", "AXTextArea": "text", "AXComboBox": "text", "AXCheckBox": "checkbox",
    "AXRadioButton": "radio", "AXPopUpButton": "combo", "AXMenuItem": "menu item", "AXMenuBarItem": "menu item",
    "AXRow": "item", "AXSlider": "slider",
}  # fmt: skip
_SUBROLES: dict[str, Role] = {"AXSecureTextField": "password", "AXTabButton": "tab"}
_DIALOGS = ("AXDialog", "AXSystemDialog", "AXSheet")


class _Found(NamedTuple):
    element: Any
    place: Rectangle
    role: str
    ancestors: tuple[str, ...]
    """Their roles."""


class Accessibility(Tree):
    def __init__(self) -> None:
        if not ax.AXIsProcessTrusted():
            remedy = _("allow emgd in System Settings, under Privacy & Security > Accessibility")
            raise EmgdError(_("macOS does not let emgd read other programs' controls"), remedy=remedy)
        self._system = ax.AXUIElementCreateSystemWide()
        ax.AXUIElementSetMessagingTimeout(self._system, PATIENCE_S)
        self._elements: dict[str, Any] = {}

    def listing(self) -> Listing:
        if not (program := _get(self._system, "AXFocusedApplication")):
            return Listing()
        ax.AXUIElementSetAttributeValue(
            program, "AXManualAccessibility", True
        )  # Electron has no tree without it
        window, deadline = _front(program), time.monotonic() + PATIENCE_S
        menus = [each for each in _get(program, "AXChildren") or () if _get(each, "AXRole") == "AXMenu"]
        roots = filter(None, (*menus, _get(program, "AXMenuBar"), window))
        found = [each for root in roots for each in _walk(root, None, (), deadline)]
        in_menus = [each for each in found if "AXMenu" in each.ancestors]
        default, focused = _get(window, "AXDefaultButton"), _get(program, "AXFocusedUIElement")
        self._elements, controls = {}, []
        for element, place, kind, ancestors in in_menus or found:
            role, name = _role(element), _name(element)
            if role and _get(element, "AXEnabled") is not False and (name or role != "menu item"):
                self._elements[_id(element)] = element
                in_toolbar = "AXToolbar" in ancestors or kind == "AXMenuBarItem"
                flags = element == focused, element == default, kind == "AXTextArea", in_toolbar
                controls.append(Control(_id(element), name, role, place, *flags))
        if in_menus:
            return Listing(tuple(controls), _id(window), "menu", around(each.place for each in controls))
        panes = [each.place for each in found if each.role == "AXScrollArea"]
        area = max(panes, key=lambda pane: pane[2] * pane[3], default=_place(window))
        return Listing(tuple(controls), _id(window), "dialog" if _is_dialog(window) else "window", area)

    def focus(self) -> Focus:
        program = _get(self._system, "AXFocusedApplication")
        window, element = _front(program), _get(program, "AXFocusedUIElement")
        role, place = _role(element), _place(element)
        menu = place if _get(element, "AXRole") == "AXMenu" else None
        return Focus(
            id=_id(element),
            program=tidy(_get(program, "AXTitle")),
            place=place if place and place[3] <= TALLEST_FIELD else None,
            popup=menu or (_place(window) if _is_dialog(window) else None),
            text=(_before_caret(element) if role == "text" else "") if role in FIELDS else None,
            secret=role == "password",
        )

    def is_at(self, control: Control, point: Point) -> bool:
        element = _answer(ax.AXUIElementCopyElementAtPosition(self._system, *point, None))
        for __ in range(DEEPEST):
            if not element or _id(element) in self._elements:
                break
            element = _get(element, "AXParent")
        return _id(element) == control.id

    def activate(self, control: Control) -> bool:
        element = self._elements[control.id]
        if control.role in (*FIELDS, "slider"):
            return not ax.AXUIElementSetAttributeValue(element, "AXFocused", True)
        # A button that opens a dialog may not answer until that is closed.
        return ax.AXUIElementPerformAction(element, "AXPress") in (0, ax.kAXErrorCannotComplete)


def _answer(reply: tuple[int, Any]) -> Any:
    error, value = reply
    if error == ax.kAXErrorCannotComplete:
        raise NoAnswer
    return None if error else value


def _get(element: Any, attribute: str) -> Any:
    return _answer(ax.AXUIElementCopyAttributeValue(element, attribute, None)) if element else None


def _id(element: Any) -> str:
    """PyObjC hashes an element by CFHash, which is the same for every reference to it."""
    return str(hash(element)) if element else ""


def _front(program: Any) -> Any:
    """A sheet keeps the user from the window that it hangs on."""
    window = _get(program, "AXFocusedWindow")
    return next(
        (each for each in _get(window, "AXChildren") or () if _get(each, "AXRole") == "AXSheet"), window
    )


def _is_dialog(window: Any) -> bool:
    return _get(window, "AXRole") in _DIALOGS or _get(window, "AXSubrole") in _DIALOGS


def _role(element: Any) -> Role | None:
    role = ROLES.get(_get(element, "AXRole"))
    return role and _SUBROLES.get(_get(element, "AXSubrole"), role)


def _name(element: Any) -> str:
    label = _get(_get(element, "AXTitleUIElement"), "AXValue")
    return tidy(_get(element, "AXTitle") or _get(element, "AXDescription") or label)


def _place(element: Any) -> Rectangle | None:
    corner, size = _get(element, "AXPosition"), _get(element, "AXSize")
    if not (corner and size):
        return None
    point = ax.AXValueGetValue(corner, ax.kAXValueCGPointType, None)[1]
    size = ax.AXValueGetValue(size, ax.kAXValueCGSizeType, None)[1]
    return round(point.x), round(point.y), round(size.width), round(size.height)


def _walk(
    element: Any, clip: Rectangle | None, ancestors: tuple[str, ...], deadline: float
) -> Iterator[_Found]:
    if len(ancestors) > DEEPEST or time.monotonic() > deadline:
        return
    role, whole = _get(element, "AXRole"), _place(element)
    clip = None if role == "AXMenu" else clip
    if place := whole and within(whole, clip):
        yield _Found(element, place, role, ancestors)
    elif role == "AXMenu" or (whole and within(whole, None)):
        return  # a closed menu has no size, and the rest has been scrolled away
    clip = place if role in ("AXWindow", "AXSheet", "AXScrollArea") else clip
    for child in _children(element, role):
        yield from _walk(child, clip, (*ancestors, role), deadline)


def _children(element: Any, role: str) -> Any:
    """A long page or table is asked only for what is in view."""
    if role == "AXWebArea":
        wanted = {
            "AXSearchKey": ["AXLinkSearchKey", "AXControlSearchKey"],
            "AXVisibleOnly": True,
            "AXResultsLimit": MOST_FOUND,
            "AXDirection": "AXDirectionNext",
        }
        search = "AXUIElementsForSearchPredicate"
        if found := _answer(ax.AXUIElementCopyParameterizedAttributeValue(element, search, wanted, None)):
            return found
    rows = _get(element, "AXVisibleRows") if role in ("AXTable", "AXOutline") else None
    return () if role == "AXScrollBar" else rows or _get(element, "AXChildren") or ()


def _before_caret(element: Any) -> str:
    if not (selection := _get(element, "AXSelectedTextRange")):
        return ""
    caret = ax.AXValueGetValue(selection, ax.kAXValueCFRangeType, None)[1][0]
    span = ax.AXValueCreate(ax.kAXValueCFRangeType, (max(caret - CONTEXT, 0), min(caret, CONTEXT)))
    return str(
        _answer(ax.AXUIElementCopyParameterizedAttributeValue(element, "AXStringForRange", span, None)) or ""
    )
