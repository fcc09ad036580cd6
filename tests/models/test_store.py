"""Downloads from a real server on this computer, which breaks in each way that a hub can."""

import hashlib
import json
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import emgd
from emgd.apps.cli.app import invoke
from emgd.models import Model, ModelFile, hub_url, install, installed, installed_models, remove

FILES = {"toy.json": b"{}", "toy.bin": bytes(range(256)) * 4000}


class Hub(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        content = FILES[name := self.path.rpartition("/")[2]]
        fault = self.server.fault if name == "toy.bin" else None
        if fault == "missing":
            return self.send_error(404)
        content = {"portal": b"<html>Sign in</html>", "changed": content[::-1], "long": content * 2}.get(
            fault, content
        )
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        return self.wfile.write(content[:500_000] if fault == "cut" else content)

    def log_message(self, *_):
        pass


@pytest.fixture
def hub(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        server.asked, server.fault, server.handle_error = [], None, lambda *_: None
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}/")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def toy(hub, monkeypatch):
    files = tuple(
        ModelFile(name, hub_url("us/toy", name), len(data), f"sha256:{hashlib.sha256(data).hexdigest()}")
        for name, data in FILES.items()
    )
    toy = Model("toy", "voice", "A toy", "CC0", files, "en")
    pattern = Model("any", "voice", "Your own", "yours", (ModelFile("{name}.bin"), ModelFile("{name}.json")))
    monkeypatch.setattr("emgd.plugin.registry.offered", lambda kind: {"any": pattern, "toy": toy})
    return toy


def stored():
    return sorted(path.name for path in emgd.data_folder("models").glob("*"))


def folder_of(tmp_path, name):
    for file, data in FILES.items():
        (tmp_path / file.replace("toy", name)).write_bytes(data)
    return str(tmp_path)


def test_a_model_is_listed_got_and_removed(toy, hub, capsys):
    def listed():
        capsys.readouterr()
        assert invoke(["models", "list", "--json"]) == 0
        return [(m["name"], m["size"], m["installed"]) for m in json.loads(capsys.readouterr().out)["models"]]

    assert listed() == [("toy", 1_024_002, False)] and hub.asked == []
    assert invoke(["models", "get", "toy"]) == 0
    told = capsys.readouterr().err
    assert "1 MB" in told and "CC0" in told and "100%" in told
    assert (installed("toy") / "toy.bin").read_bytes() == FILES["toy.bin"]
    assert invoke(["models", "get", "toy"]) == 0
    assert hub.asked == ["/us/toy/resolve/main/toy.json", "/us/toy/resolve/main/toy.bin"]
    assert listed() == [("toy", 1_024_002, True)]
    assert invoke(["models", "remove", "toy"]) == 0
    assert stored() == []


@pytest.mark.parametrize("fault", ["missing", "cut", "portal", "changed", "long"])
def test_a_broken_download_leaves_nothing(toy, hub, capsys, fault):
    hub.fault = fault
    assert invoke(["models", "get", "toy"]) == 1
    line = capsys.readouterr().err.splitlines()[-1]
    assert "toy.bin" in line and "Nothing was installed" in line
    assert stored() == []


def test_a_cancelled_or_failed_second_copy_leaves_the_first(toy):
    def cancel(*_):
        raise KeyboardInterrupt

    install(replace(toy, prepare=lambda folder: (folder / "toy.json").unlink()))
    for model, progress in ((toy, cancel), (replace(toy, prepare=cancel), None)):
        with pytest.raises(KeyboardInterrupt):
            install(model, progress=progress)
        assert stored() == ["toy"]
        assert [file.name for file in installed_models()["toy"].files] == ["toy.bin"]


def test_a_second_copy_that_cannot_be_moved_into_place_leaves_the_first(toy, monkeypatch):
    def move(source, target):
        if source.suffix == ".draft":
            raise PermissionError("a virus scanner has it open")
        source.replace(target)

    install(toy)
    monkeypatch.setattr("emgd.models.store.move", move)
    with pytest.raises(emgd.EmgdError, match="Nothing was changed"):
        install(toy)
    assert stored() == ["toy"]


def test_what_a_power_cut_left_is_no_model_and_is_cleared(toy):
    install(toy).rename(emgd.data_folder("models") / ".other.draft")
    assert installed_models() == {}
    install(toy)
    assert stored() == ["toy"]


def test_two_downloads_do_not_meet(toy):
    def meanwhile(*_):
        with pytest.raises(emgd.EmgdError, match="another model"):
            install(toy)

    assert install(toy, progress=meanwhile) == installed("toy")


@pytest.mark.parametrize("name", ["toy", "Zoë (2024)"])
def test_a_model_is_taken_from_a_folder_even_if_no_plugin_knows_its_name(toy, hub, tmp_path, capsys, name):
    assert invoke(["models", "get", name, "--from", folder_of(tmp_path, name)]) == 0
    assert stored() == [name] and hub.asked == []
    capsys.readouterr()
    assert invoke(["models", "list"]) == 0
    assert [
        line.startswith(name) for line in capsys.readouterr().out.splitlines() if "installed" in line
    ] == [True]


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["get", "tyo"], "did you mean 'toy'"),
        (["get", "toy", "--from", "nowhere"], "toy.json: cannot read"),
        (["remove", "toy"], "not installed"),
        (["remove", ".."], "not installed"),
    ],
)
def test_a_mistake_gets_one_line(toy, capsys, arguments, told):
    assert invoke(["models", *arguments]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert told in line and stored() == []


def test_a_name_cannot_lead_out_of_the_store(toy):
    install(toy)
    for call in (lambda: remove("../models/toy"), lambda: install(replace(toy, name="../toy"))):
        with pytest.raises(emgd.EmgdError):
            call()
    assert stored() == ["toy"]
