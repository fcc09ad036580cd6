"""Windows: UI Automation. One cached search lists a window, since each uncached question crosses to its program."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from ctypes import wintypes
from enum import IntEnum
from typing import Any

import comtypes.client

from emgd import EmgdError
from emgd import translate as _
from emgd.selection import Focus, Rectangle
from emgd_controls.control import FIELDS, Control, Listing, Point, Role, around, tidy, within
from emgd_controls.trees.base import CONTEXT, TALLEST_FIELD, NoAnswer
from emgd_controls.trees.win32 import DIALOG, Win32

CONNECT_MS, SEARCH_MS = 1500, 3000
"""The search of a long web page is one question, and takes seconds."""
DEEPEST = 30
EDIT, SCROLL_BAR, TOOL_BAR, DOCUMENT, TITLE_BAR = 50004, 50014, 50021, 50030, 50037
ROLES: dict[int, Role] = {
    50000: "button", 50002: "checkbox", 50003: "combo", EDIT: "text", 50005: "link", 50007: "item",
    50011: "menu item", 50013: "radio", 50015: "slider", 50019: "tab", 50024: "item", 50029: "item",
    DOCUMENT: "text", 50031: "button", 50035: "button",
}  # fmt: skip
_DESCENDANTS, _START, _END, _CHARACTER = 4, 0, 1, 0
_IS_READ_ONLY, _IS_DEFAULT = 0x40, 0x100
_INVOKE, _TEXT, _LEGACY = 10000, 10014, 10018
_TIMED_OUT = 0x80131505


class Property(IntEnum):
    ID = 30000
    PLACE = 30001
    TYPE = 30003
    NAME = 30005
    FOCUSED = 30008
    ENABLED = 30010
    CLASS = 30012
    PASSWORD = 30019
    OFFSCREEN = 30022
    SELECTABLE = 30036
    HAS_TEXT = 30040
    HAS_VALUE = 30043
    READ_ONLY = 30046
    MODAL = 30077
    STATE = 30096


class Automation(Win32):
    def __init__(self) -> None:
        super().__init__()
        with suppress(OSError):  # comtypes prepares only the thread that first imports it
            comtypes.CoInitializeEx(comtypes.COINIT_MULTITHREADED)
        # On disk, two processes that start together can spoil the generated module for good.
        comtypes.client.gen_dir = None
        try:
            self._types = types = comtypes.client.GetModule("UIAutomationCore.dll")
            self._uia = uia = comtypes.client.CreateObject(
                types.CUIAutomation8, interface=types.IUIAutomation2
            )
            uia.ConnectionTimeout, uia.TransactionTimeout = CONNECT_MS, SEARCH_MS
            self._cache = uia.CreateCacheRequest()
            for each in Property:
                self._cache.AddProperty(each)
            kind = uia.CreateFalseCondition()
            for number in (*ROLES, SCROLL_BAR, TOOL_BAR, TITLE_BAR):
                kind = uia.CreateOrCondition(kind, uia.CreatePropertyCondition(Property.TYPE, number))
            enabled = uia.CreatePropertyCondition(Property.ENABLED, True)
            shown = uia.CreatePropertyCondition(Property.OFFSCREEN, False)
            self._wanted = uia.CreateAndCondition(uia.CreateAndCondition(enabled, shown), kind)
        except Exception:  # comtypes writes and runs a module here, which can fail in any way
            remedy = _("emgd needs Windows 10 or later")
            raise EmgdError(_("UI Automation does not work"), remedy=remedy) from None
        self._elements: dict[str, Any] = {}

    def listing(self) -> Listing:
        with self._answered():
            if not (window := self._foreground()):
                return Listing()
            root = self._uia.ElementFromHandleBuildCache(window, self._cache)
            menus = [
                self._uia.ElementFromHandleBuildCache(each, self._cache) for each in self._popups(window)
            ]
            self._elements = {}
            if items := [control for menu in menus for control in self._controls(menu)[0]]:
                return Listing(tuple(items), _id(root), "menu", around(each.place for each in items))
            controls, area = self._controls(root)
            return Listing(tuple(controls), _id(root), "dialog" if _is_dialog(root) else "window", area)
        return Listing()

    def focus(self) -> Focus:
        with self._answered():
            if not (window := self._foreground()):
                return Focus()
            root = self._uia.ElementFromHandleBuildCache(window, self._cache)
            element = self._uia.GetFocusedElementBuildCache(self._cache)
            role, place = _role(element), _place(element)
            text, line = self._before_caret(element) if role == "text" else ("", None)
            menus = around(map(self._window_place, self._popups(window)))
            return Focus(
                id=_id(element),
                program=self._program(window),
                place=place if place and place[3] <= TALLEST_FIELD else line,
                popup=menus or (_place(root) if _is_dialog(root) else None),
                text=text if role in FIELDS else None,
                secret=role == "password",
            )
        raise NoAnswer  # it may be a password field still

    def is_at(self, control: Control, point: Point) -> bool:
        with self._answered():
            element = self._uia.ElementFromPointBuildCache(wintypes.POINT(*point), self._cache)
            for __ in range(DEEPEST):
                if not element or _id(element) in self._elements:
                    return bool(element) and _id(element) == control.id
                element = self._uia.ControlViewWalker.GetParentElementBuildCache(element, self._cache)
        return False

    def activate(self, control: Control) -> bool:
        element, types = self._elements[control.id], self._types
        with self._answered():
            if control.role in (*FIELDS, "slider"):
                element.SetFocus()
            elif pattern := element.GetCurrentPattern(_INVOKE):
                self._press(pattern.QueryInterface(types.IUIAutomationInvokePattern).Invoke)
            elif pattern := element.GetCurrentPattern(_LEGACY):
                self._press(
                    pattern.QueryInterface(types.IUIAutomationLegacyIAccessiblePattern).DoDefaultAction
                )
            else:
                return False
            return True
        return False

    @staticmethod
    def _press(press: Callable[[], object]) -> None:
        """A button that opens a dialog may not answer until that is closed, and must not be pressed again."""
        try:
            press()
        except comtypes.COMError as error:
            if error.hresult & 0xFFFFFFFF != _TIMED_OUT:
                raise

    @contextmanager
    def _answered(self) -> Iterator[None]:
        """An element may have gone, or be an elevated program's. To use a null one is a ValueError."""
        try:
            yield
        except comtypes.COMError as error:
            if error.hresult & 0xFFFFFFFF == _TIMED_OUT:
                raise NoAnswer from None
        except ValueError:
            pass

    def _controls(self, root: Any) -> tuple[list[Control], Rectangle | None]:
        """With the part of the window that scrolls."""
        found = root.FindAllBuildCache(_DESCENDANTS, self._wanted, self._cache)
        elements = [found.GetElement(at) for at in range(found.Length if found else 0)]
        placed = [(each, place) for each in elements if (place := _place(each, _place(root)))]

        def places(*kinds: int) -> list[Rectangle]:
            return [place for each, place in placed if _get(each, Property.TYPE) in kinds]

        scroll_bars, toolbars, controls = places(SCROLL_BAR), places(TOOL_BAR, TITLE_BAR), []
        for element, place in placed:
            if (role := _role(element)) and not any(within(place, bar) == place for bar in scroll_bars):
                self._elements[_id(element)] = element
                control = Control(
                    _id(element),
                    tidy(_get(element, Property.NAME)),
                    role,
                    place,
                    focused=_get(element, Property.FOCUSED) is True,
                    default=_has_state(element, _IS_DEFAULT),
                    multiline=role == "text"
                    and (_get(element, Property.TYPE) == DOCUMENT or place[3] > TALLEST_FIELD),
                    in_toolbar=any(within(place, bar) == place for bar in toolbars),
                )
                controls.append(control)
        return controls, max(places(DOCUMENT), key=lambda place: place[2] * place[3], default=_place(root))

    def _before_caret(self, element: Any) -> tuple[str, Rectangle | None]:
        with suppress(comtypes.COMError, ValueError):
            pattern = element.GetCurrentPattern(_TEXT).QueryInterface(self._types.IUIAutomationTextPattern)
            span = pattern.GetSelection().GetElement(0)
            span.MoveEndpointByRange(_END, span, _START)
            span.MoveEndpointByUnit(_START, _CHARACTER, -CONTEXT)
            last = [round(each) for each in span.GetBoundingRectangles()[-4:]]
            text = str(span.GetText(-1) or "").replace("\r\n", "\n").replace("\r", "\n")
            return text, (last[0], last[1], last[2], last[3]) if last else None
        return "", None  # with no caret to go by, the text would mislead


def _get(element: Any, name: Property) -> Any:
    return element.GetCachedPropertyValue(name)


def _id(element: Any) -> str:
    """The items of old menus and toolbars may have no number of their own."""
    return str(_get(element, Property.ID) or (_get(element, Property.TYPE), _place(element)))


def _has_state(element: Any, flag: int) -> bool:
    return isinstance(state := _get(element, Property.STATE), int) and bool(state & flag)


def _place(element: Any, clip: Rectangle | None = None) -> Rectangle | None:
    sides = _get(element, Property.PLACE) or (0, 0, 0, 0)
    x, y, width, height = (round(side) if math.isfinite(side) else 0 for side in sides)
    return within((x, y, width, height), clip)


def _is_dialog(root: Any) -> bool:
    return _get(root, Property.CLASS) == DIALOG or _get(root, Property.MODAL) is True


def _role(element: Any) -> Role | None:
    role = ROLES.get(_get(element, Property.TYPE))
    if _get(element, Property.HAS_VALUE) is True:
        editable = _get(element, Property.READ_ONLY) is False
    else:  # a word processor's document has text, but no value
        editable = _get(element, Property.HAS_TEXT) is True and not _has_state(element, _IS_READ_ONLY)
    if _get(element, Property.PASSWORD) is True:
        return "password"
    # A web page is a document too, and its lists' items are mere text.
    if (role == "text" and not editable) or (
        role == "item" and _get(element, Property.SELECTABLE) is not True
    ):
        return None
    return role
