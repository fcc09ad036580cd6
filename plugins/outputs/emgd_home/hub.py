"""Home Assistant's REST interface. Nothing here is ever repeated, redirected or sent through a proxy."""

import json
import socket
import ssl
import struct
import sys
from typing import Any, Self
from urllib.parse import urlsplit

from emgd import EmgdError
from emgd import translate as _
from emgd_home.entity import GONE, KINDS, Entity, kind_of, spelt
from emgd_home.settings import HomeSettings

ASKING_S, DOING_S = 3.0, 10.0
"""How long the hub has to answer a question, and to carry out a service."""
LISTING_S = 30.0
"""To list its services for the first time, it reads the description of each."""
LARGEST = 50_000_000

# Closing then throws away what the network has not delivered, which it would go on trying for minutes.
_DISCARD = (socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0))


class Unreachable(EmgdError):
    """It may work in a moment."""


class Unanswered(Unreachable):
    """A service was asked for, and may have been carried out."""


class TokenRefused(EmgdError):
    def __init__(self) -> None:
        remedy = _("make a new one, and give it on the editor's Room page")
        super().__init__(_("Home Assistant refuses the token"), remedy=remedy)


def token_of(settings: HomeSettings) -> str:
    """Without one for this very address, nothing is contacted at all."""
    remedy = _("give it on the editor's Room page")
    if not settings.url:
        raise EmgdError(_("Home Assistant has no address yet"), remedy=remedy)
    if not (token := settings.token.read()):
        raise EmgdError(_("this computer has no token for {url}", url=settings.url), remedy=remedy)
    if not token.isascii():
        raise TokenRefused
    return token


def tls() -> ssl.SSLContext:
    import truststore  # the system's certificates, so that what its browsers trust is trusted

    return truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


def unreachable(url: str, error: BaseException) -> Unreachable:
    """It never quotes the error, which may quote what was sent."""
    reason: BaseException | None = error
    while reason and not isinstance(reason, ssl.SSLError):
        reason = reason.__cause__ or reason.__context__
    if reason:
        remedy = _("check whether the address begins with http or https, and that a browser trusts it")
        return Unreachable(_("no secure connection to {url} can be made", url=url), remedy=remedy)
    remedy = _("check that it is on, and the network")
    return Unreachable(_("Home Assistant does not answer at {url}", url=url), remedy=remedy)


def stranger(url: str) -> EmgdError:
    return EmgdError(
        _("{url} does not answer as Home Assistant would", url=url), remedy=_("check the address")
    )


class Hub:
    """One connection, for one thread. Every call blocks, and raises `EmgdError`."""

    def __init__(self, settings: HomeSettings) -> None:
        import urllib3

        self._url, self._token = settings.url, token_of(settings)
        options: dict[str, Any] = {"ssl_context": tls()} if urlsplit(self._url).scheme == "https" else {}
        no_delay = (socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._pool = urllib3.connection_from_url(self._url, socket_options=[no_delay, _DISCARD], **options)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._pool.close()

    def entity(self, id: str, name: str) -> Entity:
        """A service for one that has gone would be answered as if all were well, so ask this first."""
        found = self._request(f"/api/states/{id}", dict)
        return (
            Entity.of(id, name, found.get("state"), found.get("attributes"))
            if found
            else Entity.of(id, name, GONE, {})
        )

    def call(self, service: str, data: dict[str, Any]) -> None:
        """`service` is as "light.turn_on"."""
        self._request(f"/api/services/{service.replace('.', '/')}", list, DOING_S, data)

    def catalogue(self) -> tuple[list[Entity], dict[str, str]]:
        """All that emgd could work, and the name of all that it could notify."""
        states, services = self._request("/api/states", list), self._request("/api/services", list, LISTING_S)
        try:
            named = [(each, _name(each)) for each in states]
            entities = [Entity.of(e["entity_id"], name, e["state"], e["attributes"]) for e, name in named]
            notifiers = [name for each in services if each["domain"] == "notify" for name in each["services"]]
        except (TypeError, KeyError, AttributeError):
            raise stranger(self._url) from None
        # Neither of these two reaches anybody by itself.
        ids = [
            f"notify.{name}" for name in notifiers if name not in ("send_message", "persistent_notification")
        ]
        phones = {id: spelt(id) for id in ids} | {e.id: e.name for e in entities if kind_of(e.id) == "notify"}
        return [each for each in entities if each.kind in KINDS], phones

    def _request(
        self, path: str, kind: type, seconds: float = ASKING_S, data: dict[str, Any] | None = None
    ) -> Any:
        """None for a question about what is not there."""
        import urllib3

        asking = data is None
        try:
            reply = self._pool.request(
                "GET" if asking else "POST",
                path,
                json=data,
                headers={"Authorization": f"Bearer {self._token}"},
                timeout=urllib3.Timeout(connect=ASKING_S, read=seconds),
                retries=False,
                redirect=False,
                preload_content=False,
            )
            body = reply.read(LARGEST)
            reply.release_conn()
        except (urllib3.exceptions.HTTPError, OSError) as error:
            if asking or isinstance(error, urllib3.exceptions.ConnectTimeoutError):
                raise unreachable(self._url, error) from None
            raise Unanswered(_("Home Assistant has not said whether it was done")) from None
        if asking and reply.status == 404:
            return None
        self._check(reply.status, asking)
        try:
            if isinstance(answer := json.loads(body), kind):
                return answer
        except (ValueError, RecursionError):
            pass
        raise stranger(self._url)

    def _check(self, status: int, asking: bool) -> None:
        if status == 401 and asking:
            raise TokenRefused
        if status in (401, 403):
            remedy = _("check the rights of the token's user, and that this computer is not banned there")
            raise EmgdError(_("Home Assistant does not allow it"), remedy=remedy)
        if 300 <= status < 400:
            raise stranger(self._url)
        if status >= 400:
            failure = Unreachable if status >= 500 else EmgdError
            raise failure(
                _("Home Assistant refused it, with error {status}", status=status), remedy=_("see its log")
            )


def _name(state: dict[str, Any]) -> str:
    """As a cell can have it: one short line."""
    words = "".join(
        c if c.isprintable() else " " for c in str(state["attributes"].get("friendly_name") or "")
    )
    return " ".join(words.split())[:60] or spelt(state["entity_id"])
