"""The home output against a mock hub."""

import logging
import os
import shutil
import ssl
import subprocess
import threading
from contextlib import closing

import pytest

from emgd import Call, EmgdError, Event, Person, Secret, Setup, Situation, validate
from emgd_home import hub as hub_module
from emgd_home.entity import Entity
from emgd_home.output import Home
from emgd_home.settings import HomeSettings
from tests.support.hub import TOKEN, MockHub
from tests.support.witness import wait_until

BO = {"notify.mobile_app_bo": "Bo"}


def do(output, action, *entity):
    getattr(output, action)(*entity)
    output.commands.wait(30)


def state(host, id):
    return next(each for each in host.published[-1]["entities"] if each["id"] == id).get("state", "")


def holding(hub, method, part):
    """The hub sits on such requests until the event is set."""
    free = threading.Event()
    hub.before = lambda *request: (
        None if request[0] != method or part not in request[1] or free.wait(30) else 500
    )
    return free


@pytest.mark.parametrize(
    ("action", "entity", "service", "data"),
    [
        ("turn_on", "light.lamp", "light.turn_on", {}),
        ("toggle", "light.lamp", "light.turn_on", {}),
        ("toggle", "light.ceiling", "light.turn_off", {}),
        ("dimmer", "light.ceiling", "light.turn_on", {"brightness_pct": 40}),
        ("toggle", "cover.blind", "cover.close_cover", {}),
        ("open_a_little", "cover.blind", "cover.set_cover_position", {"position": 100}),
        ("louder", "media_player.tv", "media_player.volume_up", {}),
        ("mute", "media_player.tv", "media_player.volume_mute", {"is_volume_muted": True}),
        ("cooler", "climate.heating", "climate.set_temperature", {"temperature": 20.5}),
        ("toggle", "scene.night", "scene.turn_on", {}),
    ],
)
def test_an_action_is_one_service(opened, hub, host, action, entity, service, data):
    do(opened(), action, entity)
    assert hub.calls == [(service, {"entity_id": entity} | data)] and not host.notices


def test_odd_attributes_fahrenheit_and_the_ends_of_a_range():
    odd = Entity.of("light.a", "A", "on", {"brightness": "high", "supported_color_modes": None, "id": 5})
    assert (odd.id, odd.percent, odd.can("dimmer")) == ("light.a", 100, False)
    faint = Entity.of("light.a", "A", "on", {"brightness": 20, "supported_color_modes": ["hs"]})
    assert faint.service("dimmer").data == {"brightness_pct": 5}
    band = {
        "supported_features": 2,
        "target_temp_low": 68,
        "target_temp_high": 95,
        "min_temp": 45,
        "max_temp": 95,
    }
    assert Entity.of("climate.a", "A", "heat_cool", band).service("warmer").data == {
        "target_temp_low": 69,
        "target_temp_high": 95,
    }
    assert Entity.of("cover.a", "A", "closing", {"supported_features": 11}).opposite() == "stop"


@pytest.mark.parametrize(
    ("trouble", "entity", "words"),
    [
        (lambda hub: hub.close(), "light.lamp", "Lamp was not changed: Home Assistant does not answer"),
        (lambda hub: hub.set("light.lamp", None), "light.lamp", "no longer has it"),
        (lambda hub: hub.set("light.lamp", "unavailable"), "light.lamp", "check its power"),
        (lambda hub: setattr(hub, "token", "another"), "light.lamp", "refuses the token"),
        (
            lambda hub: setattr(hub, "before", lambda *_: 200),
            "light.lamp",
            "does not answer as Home Assistant",
        ),
        (lambda hub: setattr(hub, "before", lambda *_: 502), "light.lamp", "error 502"),
        (lambda hub: None, "light.unticked", "not ticked"),
    ],
)
def test_what_cannot_be_done_is_told_and_not_sent(opened, hub, host, trouble, entity, words):
    trouble(hub)
    do(opened(), "turn_on", entity)
    assert any(words in notice for notice in host.notices) and not hub.calls
    assert TOKEN not in str(host.notices)


def test_a_hub_that_wakes_late_gets_no_command_and_delays_no_other(opened, hub, host):
    output, free = opened(), holding(hub, "GET", "light.lamp")
    output.turn_on("light.lamp")
    output.turn_on("scene.night")
    wait_until(lambda: hub.calls)
    host.clock.sleep(3.1)
    free.set()
    output.commands.wait(30)
    assert [service for service, _ in hub.calls] == ["scene.turn_on"] and "too slow" in host.notices[-1]


def test_an_unanswered_command_is_not_sent_again(opened, hub, host, monkeypatch):
    monkeypatch.setattr(hub_module, "DOING_S", 0.05)
    free = holding(hub, "POST", "")
    do(opened(), "toggle", "light.lamp")
    wait_until(lambda: hub.calls)
    free.set()
    assert len(hub.calls) == 1 and "has not said whether it was done" in host.notices[-1]


def test_commands_for_one_thing_keep_their_order_and_a_lamp_stays_on(opened, hub):
    output = opened()
    for _ in range(3):
        output.toggle("light.lamp")
    output.release_all()
    output.commands.wait(30)
    output.release_all()
    output.close()
    assert [service for service, _ in hub.calls] == ["light.turn_on", "light.turn_off", "light.turn_on"]


@pytest.mark.parametrize("action", ["turn_off", "toggle"])
@pytest.mark.parametrize(
    ("seconds", "between", "goes_off"),
    [(2, None, True), (0, None, False), (121, None, False), (2, "cancel", False), (2, "release_all", False)],
)
def test_a_socket_goes_off_only_on_a_timely_yes(opened, hub, host, action, seconds, between, goes_off):
    do(output := opened(), action, "switch.bed")
    assert not hub.calls and host.published[-1]["question"]["id"] == "switch.bed"
    host.clock.sleep(seconds)
    if between:
        do(output, between)
    do(output, "confirm")
    do(output, "confirm")
    assert hub.calls == [("switch.turn_off", {"entity_id": "switch.bed"})] * goes_off


def test_a_binding_is_told_of_the_question(opened, hub, host):
    do(opened(), "toggle", "switch.bed", Event("arm", "double", 0, 0, 0))
    assert host.notices == ["Bed socket stays on unless you confirm."] and not hub.calls


def test_the_state_is_followed_through_a_loss_of_the_hub(opened, hub, host, caplog):
    caplog.set_level(logging.DEBUG)
    output = opened()
    wait_until(lambda: state(host, "light.lamp") == "off")
    hub.set("switch.bed", None)
    wait_until(lambda: state(host, "switch.bed") == "gone")
    hub.close()
    wait_until(lambda: state(host, "light.lamp") == "")
    assert hub.url in output.fault and not host.notices
    host.clock.sleep(16)
    wait_until(lambda: host.notices)
    hub.set("light.lamp", "on")
    hub.start()
    wait_until(lambda: state(host, "light.lamp") == "on")
    assert output.fault is None
    do(output, "turn_off", "light.lamp")
    assert ["out of reach" in host.notices[0], *host.notices[1:]] == [True, "Home Assistant is connected."]
    assert TOKEN not in f"{caplog.text}{host.published}{output.settings!r}{output.settings.model_dump()}"


def test_a_refused_token_is_tried_once_and_a_new_one_at_once(opened, hub, host):
    hub.token = "new"
    opened()
    wait_until(lambda: host.notices)
    threading.Event().wait(0.1)
    Secret("home.token", hub.url).write("new")
    wait_until(lambda: state(host, "light.lamp") == "off")
    assert hub.logins == [TOKEN, "new"] and "refuses the token" in host.notices[0]


def test_the_token_goes_to_no_other_address_by_a_profile_or_a_redirection(opened, hub, host):
    with closing(MockHub(store_token=False)) as other:
        do(output := opened(url=other.url), "turn_on", "light.lamp")
        assert f"no token for {other.url}" in str(next(Home.review(output.settings, Setup())))
        hub.before, hub.location = lambda *_: 307, f"ws://127.0.0.1:{other.port}/api/websocket"
        output = opened()
        wait_until(lambda: len(hub.requests) > 1)
        hub.location = f"{other.url}/api/states/light.lamp"
        do(output, "turn_on", "light.lamp")
        assert not other.requests and "check the address" in host.notices[-1]


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (" HomeAssistant.local:8123/lovelace/0?x ", "http://homeassistant.local:8123"),
        ("https://[::1]:8123/", "https://[::1]:8123"),
        *((bad, None) for bad in ("http://hub@other", "ftp://hub", "http://", "hub:port", "http://[", "a b")),
    ],
)
def test_an_address_as_people_copy_it(given, meant):
    if meant:
        assert HomeSettings(url=given).token == Secret("home.token", meant)
    else:
        with pytest.raises(EmgdError, match="url: that is not an address"):
            validate(HomeSettings, {"url": given})


@pytest.mark.skipif(not shutil.which("openssl"), reason="it needs the openssl program")
def test_https_is_used_only_with_a_trusted_certificate(opened, host, tmp_path, monkeypatch):
    make = "openssl req -x509 -newkey ed25519 -nodes -keyout key -out cert -subj /CN=hub"
    subprocess.run([*make.split(), "-addext", "subjectAltName=IP:127.0.0.1"], cwd=tmp_path, check=True)
    (tls := ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)).load_cert_chain(tmp_path / "cert", tmp_path / "key")
    (tmp_path / "none").mkdir()
    monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path / "none"))
    monkeypatch.setenv("SSL_CERT_FILE", os.devnull)
    with closing(MockHub(tls=tls)) as hub:
        do(output := opened(url=hub.url), "turn_on", "light.lamp")
        assert "no secure connection" in host.notices[0] and not hub.requests
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "cert"))
        do(output, "turn_on", "light.lamp")
        wait_until(lambda: state(host, "light.lamp") == "on")


def test_entities_may_be_a_list_or_unquoted_and_no_script():
    for given in (["light.bed_lamp"], {"light": {"bed_lamp": "Bed lamp"}}):
        assert HomeSettings(entities=given).entities == {"light.bed_lamp": "Bed lamp"}
    for bad in ("script.run", "lock.door", "light.a/../b"):
        with pytest.raises(EmgdError, match="is not an id"):
            validate(HomeSettings, {"entities": [bad]})


def test_plain_http_beyond_the_home_is_warned_of():
    def warned(url):
        return any("unencrypted" in str(each) for each in Home.review(HomeSettings(url=url), Setup()))

    assert warned("http://hub.example.org") and not warned("https://hub.example.org")
    assert not warned("http://192.168.1.4:8123") and not warned("homeassistant.local")


def test_the_doctor_names_what_has_gone(hub, host):
    findings = host.make(Home, url=hub.url, entities=["light.lamp", "light.old"], phones=BO).check()
    assert [f.state for f in findings] == ["ok", "problem"] and "light.old" in findings[1].detail


def call(output, host, kind="help", since=0):
    host.situation = Situation(paused=True, call=kind and Call(kind, "Calling for help", since))
    output.tick()


def test_a_call_reaches_each_phone_once_and_says_which_took_it(opened, hub, host):
    host.person = Person("Ann")
    output = opened(phones=BO | {"notify.family": "Family", "notify.old": "Old"})
    call(output, host, "bell")
    call(output, host)
    call(output, host)
    wait_until(lambda: len(host.sent) == 3)
    assert host.sent[-1] == ("daemon.remark", {"text": "Sent to Bo, Family. NOT sent to Old"})
    calls, words = dict(hub.calls), {"title": "emgd: Ann", "message": "Calling for help"}
    assert len(hub.calls) == 3 and calls["notify.send_message"] == words | {"entity_id": "notify.family"}
    assert calls["notify.mobile_app_bo"]["data"]["priority"] == "high"
    assert any("has not reached Old" in notice for notice in host.notices)


def test_a_call_outlasts_a_hub_that_is_up_before_its_phones_are(opened, hub, host):
    refusals = [400, 400, 503]
    hub.before = lambda method, path: refusals.pop() if method == "POST" and refusals else None
    call(opened(phones=BO), host)
    wait_until(lambda: ("daemon.remark", {"text": "Sent to Bo"}) in host.sent)


def test_a_call_is_tried_while_it_sounds_and_no_longer(opened, hub, host):
    output = opened(phones=BO)
    hub.close()
    call(output, host, "fault")
    wait_until(lambda: host.sent)
    hub.start()
    wait_until(lambda: len(host.sent) == 2)
    assert [arguments["text"] for _, arguments in host.sent] == ["NOT sent to Bo", "Sent to Bo"]
    hub.close()
    call(output, host, "help", since=1)
    wait_until(lambda: len(host.sent) == 3)
    call(output, host, None)
    threading.Event().wait(0.1)
    hub.start()
    threading.Event().wait(0.1)
    assert len(hub.calls) == 1
