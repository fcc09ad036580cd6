"""Plain X windows that close when asked, and the menu of programs on a rig."""

from contextlib import closing

from emgd.desktop import connect
from tests.support.witness import wait_until


def windows():
    """The desktop's, by title."""
    with closing(connect()) as desktop:
        return {window.title: window for window in desktop.windows()}


def focused():
    return next((title for title, window in windows().items() if window.focused), None)


def open_window(server, title, program="plain", place=(50, 50, 400, 300), kind="NORMAL"):
    """`server` is a python-xlib connection. A menu goes round the window manager, as real ones do."""
    from Xlib import Xatom, Xutil

    atom, is_menu = server.intern_atom, kind.endswith("MENU")
    window = server.screen().root.create_window(
        *place, 0, 0, background_pixel=0xFFFFFF, override_redirect=is_menu
    )
    window.change_property(atom("_NET_WM_NAME"), atom("UTF8_STRING"), 8, title.encode())
    window.change_property(atom("_NET_WM_WINDOW_TYPE"), Xatom.ATOM, 32, [atom(f"_NET_WM_WINDOW_TYPE_{kind}")])
    window.set_wm_class(program, program)
    window.set_wm_protocols([atom("WM_DELETE_WINDOW")])
    window.set_wm_normal_hints(flags=Xutil.USPosition)
    window.map()
    server.sync()
    if kind in ("NORMAL", "DIALOG"):
        wait_until(lambda: focused() == title)
    return window


def choose(rig, *labels, reaction=0.05):
    """Like `rig.choose`, whose clock would not wait for the real desktop's answer."""
    for label in labels:
        rig.choose(label, reaction=reaction)
        wait_until(lambda: rig.settle() or not rig.output.keyboard.busy)
