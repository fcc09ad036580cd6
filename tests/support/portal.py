"""A stand-in for the XDG RemoteDesktop portal, after its documentation, on a real session bus."""

import threading
from contextlib import suppress

from jeepney import (
    DBusAddress,
    HeaderFields,
    MessageType,
    message_bus,
    new_error,
    new_method_return,
    new_signal,
)
from jeepney.io.threading import ReceiveStopped, open_dbus_connection

_ROOT = "/org/freedesktop/portal/desktop"
_SIGNATURES = {
    "Get": "ss",
    "CreateSession": "a{sv}",
    "SelectDevices": "oa{sv}",
    "SelectSources": "oa{sv}",
    "Start": "osa{sv}",
    "NotifyPointerMotion": "oa{sv}dd",
    "NotifyPointerMotionAbsolute": "oa{sv}udd",
    "NotifyPointerButton": "oa{sv}iu",
    "NotifyPointerAxisDiscrete": "oa{sv}ui",
    "NotifyKeyboardKeycode": "oa{sv}iu",
    "NotifyKeyboardKeysym": "oa{sv}iu",
}


class FakePortal:
    def __init__(self, bus):
        self.version = 2
        self.devices = 3
        self.monitors = {40: ((0, 0), (1920, 1080)), 41: ((1920, 0), (800, 600))}
        self.tells = {"position", "size"}
        self.user = "allows"
        """Or "refuses", "is away", or "is locked out"."""
        self.dialogues = 0
        self.input = []
        self._tokens = set()
        self._sessions = {}
        self._connection = open_dbus_connection(bus)
        self._connection.send(message_bus.RequestName("org.freedesktop.portal.Desktop"))
        while self._connection.receive().body != ("org.freedesktop.portal.Desktop",):
            pass
        self._thread = threading.Thread(target=self._serve)
        self._thread.start()

    def be_kde(self, *tells):
        self.tells = {"size", *tells}
        self._connection.send(message_bus.RequestName("org.kde.KWin"))

    def stop(self):
        self._connection.interrupt()
        self._thread.join()
        self._connection.close()

    def end_sessions(self):
        while self._sessions:
            self._signal(self._sessions.popitem()[0], "Session", "Closed", "a{sv}", {})

    def fail(self):
        self._respond(self._asking[0], 2, {})

    def allow(self):
        request, session = self._asking
        session["started"] = True
        results = {"devices": ("u", self.devices)}
        if session.get("multiple"):
            streams = []
            for n, (place, size) in self.monitors.items():
                about = {"position": ("(ii)", place), "size": ("(ii)", size), "mapping_id": ("s", str(n))}
                streams.append((n, {name: about[name] for name in self.tells}))
            results["streams"] = ("a(ua{sv})", streams)
        if self.version >= 2 and session.get("persist_mode") == 2:
            self._tokens.add(request)
            results["restore_token"] = ("s", request)
        self._respond(request, 0, results)

    def _signal(self, path, interface, name, signature, *body):
        emitter = DBusAddress(path, interface=f"org.freedesktop.portal.{interface}")
        self._connection.send(new_signal(emitter, name, signature, body))

    def _respond(self, request, outcome, results):
        self._signal(request, "Request", "Response", "ua{sv}", outcome, results)

    def _serve(self):
        with suppress(ReceiveStopped):
            while True:
                call = self._connection.receive()
                if call.header.message_type is MessageType.method_call:
                    try:
                        self._connection.send(new_method_return(call, *self._answer(call)))
                    except (KeyError, AssertionError):
                        self._connection.send(new_error(call, "org.freedesktop.DBus.Error.AccessDenied"))

    def _answer(self, call):
        method = call.header.fields[HeaderFields.member]
        assert call.header.fields[HeaderFields.signature] == _SIGNATURES[method]
        if method == "Get":
            return "v", (("u", {"version": self.version, "AvailableDeviceTypes": 7}[call.body[1]]),)
        if method.startswith("Notify"):
            assert self._sessions[call.body[0]]["started"]
            self.input.append((method.removeprefix("Notify"), *call.body[2:]))
            return ()
        options = {name: value for name, (_, value) in call.body[-1].items()}
        request = f"{_ROOT}/request/{options['handle_token']}"
        if method == "CreateSession":
            handle = f"{_ROOT}/session/{options['session_handle_token']}"
            self._sessions[handle] = {}
            self._respond(request, 0, {"session_handle": ("s", handle)})
        elif method == "Start":
            self._start(request, self._sessions[call.body[0]])
        else:
            assert method == "SelectDevices" or self.monitors
            self._sessions[call.body[0]] |= options
            self._respond(request, 0, {})
        return "o", (request,)

    def _start(self, request, session):
        self._asking = (request, session)
        if self.user == "is locked out":
            self.fail()
            return
        restored = session.get("restore_token") in self._tokens
        self._tokens.discard(session.get("restore_token"))
        self.dialogues += not restored
        if restored or self.user == "allows":
            self.allow()
        elif self.user == "refuses":
            self._respond(request, 1, {})
