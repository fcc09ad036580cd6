"""Choosing among targets. A source gives them, a method picks one, and neither knows the other."""

from emgd.selection.focus import Focus
from emgd.selection.frame import Choice, Dial, Frame
from emgd.selection.menu import BACK, Menu, Route
from emgd.selection.method import Method, Timing
from emgd.selection.sandbox import Sandbox
from emgd.selection.selector import Selector
from emgd.selection.simulation import Simulation
from emgd.selection.source import Request, Source
from emgd.selection.target import Action, Rectangle, Target
from emgd.selection.user import route_to, wait_for
from emgd.selection.users import User, simulated_users

__all__ = [
    "BACK",
    "Action",
    "Choice",
    "Dial",
    "Focus",
    "Frame",
    "Menu",
    "Method",
    "Rectangle",
    "Request",
    "Route",
    "Sandbox",
    "Selector",
    "Simulation",
    "Source",
    "Target",
    "Timing",
    "User",
    "route_to",
    "simulated_users",
    "wait_for",
]
