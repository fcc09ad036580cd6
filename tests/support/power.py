"""Stand-ins for logind and the desktops' power managers, after their documentation, on a real private bus."""

import os
import select
import threading
from contextlib import contextmanager

from jeepney import HeaderFields, MessageType, message_bus, new_method_return
from jeepney.io.blocking import open_dbus_connection

from tests.support.wayland import session_bus

SERVICES = {
    "org.freedesktop.login1": ("/org/freedesktop/login1", "org.freedesktop.login1.Manager", "ssss"),
    "org.gnome.SessionManager": ("/org/gnome/SessionManager", "org.gnome.SessionManager", "susu"),
    "org.freedesktop.PowerManagement": (
        "/org/freedesktop/PowerManagement/Inhibit", "org.freedesktop.PowerManagement.Inhibit", "ss",
    ),
}  # fmt: skip


class PowerManagers:
    def __init__(self, address):
        self.env = dict.fromkeys(("DBUS_SYSTEM_BUS_ADDRESS", "DBUS_SESSION_BUS_ADDRESS"), address)
        self.done, self._address, self._asked = threading.Event(), address, []

    def inhibited(self):
        """The services whose lock is held: logind's by its descriptor, the others' by their connection."""
        with open_dbus_connection(self._address) as bus:
            [names] = bus.send_and_get_reply(message_bus.ListNames()).body
        return {
            service
            for service, lock in self._asked
            if (not select.select([lock], [], [], 0)[0] if isinstance(lock, int) else lock in names)
        }

    def serve(self, bus):
        while not self.done.is_set():
            try:
                call = bus.receive(timeout=0.1)
            except TimeoutError:
                continue
            fields = call.header.fields
            service = fields.get(HeaderFields.destination)
            form = tuple(fields.get(HeaderFields[name]) for name in ("path", "interface", "signature"))
            if call.header.message_type != MessageType.method_call or form != SERVICES.get(service):
                continue
            if service.endswith("login1"):
                ours, theirs = os.pipe()
                bus.send(new_method_return(call, "h", (theirs,)))
                os.close(theirs)
                self._asked.append((service, ours))
            else:
                bus.send(new_method_return(call, "u", (1,)))
                self._asked.append((service, fields[HeaderFields.sender]))


@contextmanager
def power_managers():
    with session_bus() as address, open_dbus_connection(address, enable_fds=True) as bus:
        for service in SERVICES:
            bus.send_and_get_reply(message_bus.RequestName(service))
        managers = PowerManagers(address)
        (server := threading.Thread(target=managers.serve, args=[bus])).start()
        try:
            yield managers
        finally:
            managers.done.set()
            server.join()
