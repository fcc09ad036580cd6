"""Choosing among targets. A source gives them, a method picks one, and neither knows the other."""

from emgd.selection.frame import Choice, Frame
from emgd.selection.menu import BACK, Menu, Route
from emgd.selection.method import Method, Timing
from emgd.selection.selector import Selector
from emgd.selection.source import Request, Source
from emgd.selection.target import Action, Rectangle, Target
from emgd.selection.user import route_to, wait_for

__all__ = [
    "BACK",
    "Action",
    "Choice",
    "Frame",
    "Menu",
    "Method",
    "Rectangle",
    "Request",
    "Route",
    "Selector",
    "Source",
    "Target",
    "Timing",
    "route_to",
    "wait_for",
]
