"""The editor goes by what a device declares, and not by its name or its settings' names."""

from types import SimpleNamespace

import pytest

import emgd
from emgd.apps.editor.model import sensors
from emgd.plugin.registry import Registry
from emgd.profile.model import Part


class ToySettings(emgd.Settings):
    hertz: float = emgd.setting(500, "Samples each second.")
    rate: float = emgd.setting(1, "How fast it tires.")


class Toy(emgd.Device):
    Settings = ToySettings
    rate_setting = "hertz"
    port_settings = ("socket",)
    simulator_settings = {"rate": 0}  # noqa: RUF012

    @classmethod
    def settings_to_try(cls, settings):
        return [emgd.Sensor(speed, {"speed": speed}) for speed in ("slow", "fast")]


def part(api):
    return Part("toy", Toy, ToySettings(), None, api=api)


def test_the_search_keeps_the_first_of_a_devices_proposals_that_gives_samples():
    kept = {}
    document = SimpleNamespace(set=kept.__setitem__)
    session = SimpleNamespace(
        waiting=False, part=part(3), document=document, monitor=None, fault="silent", reconnect=lambda: None
    )
    search = sensors.SpeedSearch(session)
    assert session.trial == {"speed": "slow"}
    search.tick()
    session.monitor = True
    search.tick()
    assert (kept, session.trial) == ({("devices", "toy"): {"speed": "fast"}}, {})


@pytest.mark.parametrize(
    ("api", "rate", "port", "simulators"), [(3, "hertz", "socket", [{"rate": 0}]), (2, "rate", "port", [])]
)
def test_declarations_count_from_api_3_and_earlier_plugins_keep_the_usual_names(api, rate, port, simulators):
    registry = Registry(
        {"toy": SimpleNamespace(EMGD_API=api, emgd_devices=emgd.hookimpl(lambda: {"toy": Toy}))}
    )
    assert [offer.settings for offer in sensors.simulators(registry)] == simulators
    assert (part(api).rate_setting, part(api).port_settings[0]) == (rate, port)
