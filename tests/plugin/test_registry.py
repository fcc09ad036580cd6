import json
import threading
from types import SimpleNamespace

import pytest

import emgd
from emgd.plugin.registry import Registry
from tests.support.daemon import emgd as command
from tests.support.plugins import install


class Lamp(emgd.Output):
    pass


def offering(hook, **more):
    return SimpleNamespace(emgd_outputs=emgd.hookimpl(hook), **more)


@pytest.mark.parametrize(
    ("plugin", "fault"),
    [
        (offering(lambda: 1 / 0), "ZeroDivisionError"),
        (offering(lambda: exit(3)), "SystemExit"),
        (offering(lambda: threading.Event().wait(5)), "did not load"),
        (offering(lambda: {"x": int}), "not a subclass of emgd.Output"),
        (offering(lambda: {"lamp": Lamp}), "already offers 'lamp'"),
        (offering(lambda: {"x": Lamp}, EMGD_API=99), "needs plugin API 99"),
        (offering(lambda wrong: {}), "wrong"),
        (SimpleNamespace(emgd_output=emgd.hookimpl(lambda: {})), "did you mean 'emgd_outputs'"),
    ],
)
def test_a_faulty_plugin_is_set_aside_and_the_rest_go_on(plugin, fault):
    plugins = {
        "first": offering(lambda: {"lamp": Lamp}),
        "bad": plugin,
        "last": offering(lambda: {"led": Lamp}),
    }
    registry = Registry(plugins, patience_s=1)
    assert list(registry.offers("outputs")) == ["lamp", "led"]
    [aside] = registry.set_aside
    assert (aside.name, fault in aside.fault) == ("bad", True), aside.fault


def test_a_stranger_s_commands_run_and_emgd_plugins_tells_of_the_broken(tmp_path):
    greeter = """
        import emgd
        def greet(name: str):
            if name == "nobody":
                raise emgd.EmgdError("name somebody")
            print("hello", name, 1 // len(name))
        @emgd.hookimpl
        def emgd_commands():
            return [emgd.Command("greet", "Say hello.", "greeter:greet"), emgd.Command("stop", "", "os:abort")]
    """
    env = install(tmp_path, greeter=greeter, broken="import missing_library")
    listed = {row["name"]: row for row in json.loads(command("plugins", "--json", env=env).stdout)["plugins"]}
    assert listed["serial"]["state"] == listed["greeter"]["state"] == "ready"
    assert (listed["broken"]["state"], "missing_library" in listed["broken"]["fault"]) == ("set aside", True)
    assert "Say hello." in command("--help", env=env).stdout
    assert command("greet", "Ann", env=env).stdout == "hello Ann 0\n"
    assert command("greet", "nobody", env=env).stderr == "emgd: name somebody\n"
    assert command("greet", "", env=env).stderr.count("\n") == 1
    assert "not running" in command("stop", env=env).stderr


def test_a_plugin_known_to_hang_is_not_waited_for_again():
    registry = Registry(
        {"slow": offering(lambda: 1 / 0), "last": offering(lambda: {"led": Lamp})}, hung=["slow"]
    )
    assert list(registry.offers("outputs")) == ["led"]
    assert [(plugin.hung, "did not load" in plugin.fault) for plugin in registry.set_aside] == [(True, True)]
