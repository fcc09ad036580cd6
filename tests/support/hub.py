"""A mock of Home Assistant on loopback. tests/trials/real_home.py holds emgd to the real one."""

import json
import logging
import socket
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from websockets.frames import Opcode
from websockets.protocol import State
from websockets.server import ServerProtocol
from websockets.utils import accept_key

from emgd import Secret

TOKEN = "eyJ.a-long-lived-token.xyz"
ROOM = {
    "light.lamp": ("off", {"friendly_name": "Lamp", "supported_color_modes": ["onoff"]}),
    "light.ceiling": ("on", {"friendly_name": "Ceiling", "supported_color_modes": ["xy"], "brightness": 153}),
    "switch.bed": ("on", {"friendly_name": "Bed socket"}),
    "cover.blind": ("open", {"friendly_name": "Blind", "supported_features": 15, "current_position": 90}),
    "media_player.tv": ("playing", {"friendly_name": "TV", "supported_features": 1 | 8 | 128 | 256 | 1024}),
    "climate.heating": ("heat", {"friendly_name": "Heating", "supported_features": 385, "temperature": 21}),
    "scene.night": ("unknown", {"friendly_name": "Night"}),
    "lock.door": ("locked", {"friendly_name": "Door"}),
    "notify.family": ("unknown", {"friendly_name": "Family"}),
}
TICKED = {
    id: about["friendly_name"] for id, (_, about) in ROOM.items() if not id.startswith(("lock", "notify"))
}
NOTIFIERS = ("mobile_app_bo", "persistent_notification", "send_message")


class MockHub:
    """`calls` are the services that were asked for. `before(method, path)` may delay, or give a status."""

    def __init__(self, *, store_token=True, tls=None):
        self.states, self.token = dict(ROOM), TOKEN
        self.calls, self.requests, self.logins = [], [], []
        self.before = lambda method, path: None
        self.location = ""
        self._subscribers, self._sockets, self._lock = [], [], threading.RLock()
        self.port, self._tls = 0, tls
        self.start()
        self.url = f"http{'s' * bool(tls)}://127.0.0.1:{self.port}"
        if store_token:
            Secret("home.token", self.url).write(TOKEN)

    def start(self):
        self._server = ThreadingHTTPServer(("127.0.0.1", self.port), _Handler)
        self._server.hub, self._server.handle_error = self, lambda *_: None
        if self._tls:
            self._server.socket = self._tls.wrap_socket(self._server.socket, server_side=True)
        self.port = self._server.server_port
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()
        for each in self._sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)

    def set(self, id, state, **attributes):
        """None removes it."""
        with self._lock:
            if state is None:
                del self.states[id]
                event = {"r": [id]}
            else:
                self.states[id] = state, self.states[id][1] | attributes
                event = {"c": {id: {"+": {"s": state, "a": attributes}}}}
            for send in self._subscribers:
                with suppress(OSError):
                    send({"id": 1, "type": "event", "event": event})


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def do_GET(self):
        hub = self.server.hub
        hub.requests.append((self.command, self.path))
        data = json.loads(self.rfile.read(int(self.headers.get("Content-Length", 0))) or "{}")
        if self.command == "POST":
            hub.calls.append((self.path.removeprefix("/api/services/").replace("/", "."), data))
        if status := hub.before(self.command, self.path):
            self._reply(status, "<html>")
        elif self.path == "/api/websocket":
            self._websocket(hub)
        elif self.headers["Authorization"] != f"Bearer {hub.token}":
            self._reply(401)
        else:
            self._reply(*self._answer(hub, data))

    do_POST = do_GET

    def _answer(self, hub, data):
        states = {id: {"entity_id": id, "state": s, "attributes": a} for id, (s, a) in hub.states.items()}
        match self.path.split("/")[2:]:
            case ["states"]:
                return 200, list(states.values())
            case ["states", id]:
                return (200, states[id]) if id in states else (404, {"message": "Entity not found."})
            case ["services"]:
                return 200, [{"domain": "notify", "services": {name: {} for name in NOTIFIERS}}]
            case ["services", "notify", name]:
                return (200, []) if name in NOTIFIERS else (400, {})
            case ["services", _, "turn_on" | "turn_off" as service] if data["entity_id"] in states:
                hub.set(data["entity_id"], service.removeprefix("turn_"))
        return 200, []

    def _reply(self, status, answer=None):
        self.send_response(status)
        self.send_header("Location", self.server.hub.location)
        self.send_header("Content-Length", len(body := json.dumps(answer).encode()))
        self.end_headers()
        self.wfile.write(body)

    def _websocket(self, hub):
        self.send_response(101)
        self.send_header("Upgrade", "websocket")
        self.send_header("Connection", "Upgrade")
        self.send_header("Sec-WebSocket-Accept", accept_key(self.headers["Sec-WebSocket-Key"]))
        self.end_headers()
        self.close_connection, protocol = (
            True,
            ServerProtocol(state=State.OPEN, logger=logging.Logger("mock", logging.ERROR)),
        )
        hub._sockets.append(self.connection)

        def send(message):
            protocol.send_text(json.dumps(message).encode())
            self.connection.sendall(b"".join(protocol.data_to_send()))

        send({"type": "auth_required"})
        while protocol.state is State.OPEN and (data := self.connection.recv(65536)):
            with hub._lock:
                protocol.receive_data(data)
                self.connection.sendall(b"".join(protocol.data_to_send()))
                for message in (
                    json.loads(f.data) for f in protocol.events_received() if f.opcode is Opcode.TEXT
                ):
                    if message["type"] == "auth":
                        hub.logins.append(message["access_token"])
                        send({"type": "auth_ok" if message["access_token"] == hub.token else "auth_invalid"})
                    else:
                        found = {
                            i: {"s": s, "a": a}
                            for i, (s, a) in hub.states.items()
                            if i in message["entity_ids"]
                        }
                        send({"id": 1, "type": "result", "success": True})
                        send({"id": 1, "type": "event", "event": {"a": found}})
                        hub._subscribers.append(send)
        with hub._lock:
            hub._subscribers = [each for each in hub._subscribers if each is not send]
