"""Sends the daemon's call to carers' phones, and says whether Home Assistant took it."""

import threading
from typing import Any

from emgd import Call, EmgdError, OutputContext
from emgd import translate as _
from emgd_home.entity import GONE
from emgd_home.hub import Hub, TokenRefused, Unreachable
from emgd_home.settings import HomeSettings

RETRY_S = 5.0
COMPANION = "notify.mobile_app_"
"""The services of Home Assistant's own app, which alone understands what follows."""
_URGENT = {
    "ttl": 0, "priority": "high", "channel": "alarm_stream",  # Android: at once, and at the alarm's volume
    "push": {"sound": {"name": "default", "critical": 1, "volume": 1.0}},  # iOS: also when it is silenced
}  # fmt: skip


def send(settings: HomeSettings, phone: str, title: str, message: str, *, urgent: bool) -> None:
    """It blocks, and raises unless Home Assistant accepts it. That the phone rang cannot be known."""
    words: dict[str, Any] = {"title": title, "message": message}
    with Hub(settings) as hub:
        state = hub.entity(phone, "").state
        if state == "unavailable":
            raise Unreachable(_("Home Assistant cannot reach it"))
        if state != GONE:
            hub.call("notify.send_message", words | {"entity_id": phone})
        elif phone.startswith(COMPANION):
            # With a tag, a second try takes the first one's place on the phone.
            hub.call(phone, words | {"data": {"tag": title, **(_URGENT if urgent else {})}})
        else:
            hub.call(phone, words)


def title_for(name: str) -> str:
    return f"emgd: {name}" if name else "emgd"


class Phones:
    def __init__(self, settings: HomeSettings, context: OutputContext) -> None:
        self._settings, self._context = settings, context
        self._call: tuple[str, float] | None = None
        self._ended = threading.Event()
        self._threads: list[threading.Thread] = []
        self._lock = threading.Lock()

    def follow(self, call: Call | None) -> None:
        """Given the call that is sounding, and not its event, so that a restart in mid-call loses none."""
        if (which := (call.kind, call.since) if call else None) == self._call:
            return
        self._ended.set()
        self._call, self._ended = which, threading.Event()
        if call and (call.kind != "bell" or self._settings.send_bell):
            accepted: dict[str, bool] = {}
            self._threads = [
                threading.Thread(target=self._tell, args=(phone, call, self._ended, accepted), daemon=True)
                for phone in self._settings.phones
            ]
            for thread in self._threads:
                thread.start()

    def close(self) -> None:
        self._ended.set()
        for thread in self._threads:
            thread.join(0.5 / len(self._threads))

    def _tell(self, phone: str, call: Call, ended: threading.Event, accepted: dict[str, bool]) -> None:
        """Unlike a command, a call is worth sending late, so it is tried for as long as it sounds."""
        name, title = self._settings.phones[phone], title_for(self._context.person.name)
        was_away = False
        while True:
            try:
                send(self._settings, phone, title, call.text, urgent=call.kind != "bell")
            except EmgdError as error:
                if phone not in accepted:
                    self._context.notify(
                        _("The call has not reached {name}: {error}", name=name, error=error)
                    )
                    self._remark(phone, False, ended, accepted)
                # A hub that is starting answers before it knows its phones, and refuses them meanwhile.
                was_away |= isinstance(error, Unreachable)
                if not was_away or isinstance(error, TokenRefused) or ended.wait(RETRY_S):
                    return
            else:
                self._context.notify(_("Home Assistant has accepted the call for {name}.", name=name))
                self._remark(phone, True, ended, accepted)
                return

    def _remark(self, phone: str, taken: bool, ended: threading.Event, accepted: dict[str, bool]) -> None:
        """On the call's own banner, since no notice is shown over that."""
        with self._lock:
            accepted[phone] = taken
            sent, failed = (
                ", ".join(
                    name for each, name in self._settings.phones.items() if accepted.get(each) is outcome
                )
                for outcome in (True, False)
            )
            parts = [
                sent and _("Sent to {names}", names=sent),
                failed and _("NOT sent to {names}", names=failed),
            ]
            if not ended.is_set():
                self._context.send("daemon.remark", text=". ".join(filter(None, parts))[:200])
