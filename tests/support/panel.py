"""A real panel with a tray (tint2 on openbox), worked by pointer and keys, and a notification service."""

import os
import threading
from contextlib import ExitStack, contextmanager

from jeepney import MessageType, new_method_return
from jeepney.bus_messages import message_bus
from jeepney.io.blocking import open_dbus_connection
from Xlib import X
from Xlib.error import XError

from tests.support.background import running
from tests.support.witness import wait_until

ICON = (20, 20)
TINT2 = """
panel_items = S
panel_position = top left horizontal
panel_size = 200 40
systray_icon_size = 40
systray_padding = 0 0 0
"""


class Panel:
    def __init__(self, display):
        self._display = display

    def icon(self):
        """Its pixels."""
        with self._display.connect() as server:
            return server.screen().root.get_image(0, 0, 40, 40, X.ZPixmap, 0xFFFFFF).data

    def shows(self, colour):
        pixels = self.icon()
        return sum(pixels[at : at + 3] == bytes.fromhex(colour)[::-1] for at in range(0, len(pixels), 4)) > 50

    def menus(self):
        """The rectangles of the menus that are open, in the order of their opening."""
        with self._display.connect() as server:
            kind, found = server.intern_atom("_NET_WM_WINDOW_TYPE"), []
            menus = {server.intern_atom(f"_NET_WM_WINDOW_TYPE_{name}_MENU") for name in ("POPUP", "DROPDOWN")}
            for window in server.screen().root.query_tree().children:
                try:
                    types = window.get_full_property(kind, X.AnyPropertyType)
                    if (
                        window.get_attributes().map_state == X.IsViewable
                        and types
                        and menus & set(types.value)
                    ):
                        box = window.get_geometry()
                        found.append((box.x, box.y, box.width, box.height))
                except XError:  # it has just gone
                    continue
            return found

    def choose(self, *rows):
        """Open the menu, and click down a path. Each row is (its place from 0, how many rows there are)."""
        self._display.run("xdotool", "mousemove", *map(str, ICON), "sleep", "0.2", "click", "3")
        for depth, (place, count) in enumerate(rows):
            x, y, width, height = wait_until(lambda: self.menus()[depth:])[0]  # noqa: B023
            point = x + width // 3, y + round((place + 0.5) / count * height)
            self._display.run(
                "xdotool", "sleep", "0.3", "mousemove", *map(str, point), "sleep", "0.4", "click", "1"
            )
        wait_until(lambda: not self.menus())


@contextmanager
def panel(display, folder):
    (folder / "tint2rc").write_text(TINT2)
    with ExitStack() as stack:
        for command, selection in (
            (["openbox"], "WM_S0"),
            (["tint2", "-c", folder / "tint2rc"], "_NET_SYSTEM_TRAY_S0"),
        ):
            env = os.environ | display.env | {"XDG_CACHE_HOME": str(folder)}
            stack.enter_context(running(command, env=env))
            with display.connect() as server:
                wait_until(lambda: server.get_selection_owner(server.intern_atom(selection)))  # noqa: B023
        yield Panel(display)


@contextmanager
def notifications(address):
    """The bodies of the notifications sent on this private bus."""
    bodies, done = [], threading.Event()

    def serve():
        while not done.is_set():
            try:
                message = bus.receive(timeout=0.1)
            except TimeoutError:
                continue
            if message.header.message_type == MessageType.method_call:
                bodies.extend(message.body[4:5])
                answer = ("u", (1,)) if message.body else ("as", (["body", "body-markup"],))
                bus.send(new_method_return(message, *answer))

    with open_dbus_connection(address) as bus:
        bus.send_and_get_reply(message_bus.RequestName("org.freedesktop.Notifications"))
        server = threading.Thread(target=serve)
        server.start()
        try:
            yield bodies
        finally:
            done.set()
            server.join()
