"""A stranger's first hour, offline and outside the checkout: emgd's wheel, each scaffold, and the guide's plugin."""

import json
import os
import re
import subprocess
import sys
import time
import venv
from pathlib import Path
from zipfile import ZipFile

from hatchling.builders.wheel import WheelBuilder

from emgd import write_atomically
from emgd.apps import scaffold
from emgd.plugin.registry import Registry
from tests.support.overlay import colours
from tests.support.witness import wait_until
from tests.support.x11 import xvfb

ROOT = Path(__file__).parents[3]


def write_the_guide(folder):
    page = (ROOT / "docs/plugins.md").read_text(encoding="utf-8")
    blocks = re.findall(r"^```(?:python|toml)\n# (\S+)\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    assert len(blocks) == len(re.findall(r"^```(?:python|toml)", page, re.MULTILINE))
    for name, code in blocks:
        assert code.count("\n") <= 30
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(code, encoding="utf-8")
    return folder


def run(*command, cwd=None):
    env = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_they_install_and_pass_their_tests_and_the_guide_s_lamp_lights(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)  # or each process compiles emgd anew
    made = [scaffold.create(f"my_{kind}", kind, tmp_path, Registry()) for kind in scaffold.TEMPLATES]
    guide = write_the_guide(tmp_path / "bench")
    own, *wheels = (
        next(WheelBuilder(str(each)).build(directory=str(tmp_path), versions=["standard"]))
        for each in (ROOT, *made, guide)
    )
    venv.create(tmp_path / "new", symlinks=True)
    python, [site] = tmp_path / "new/bin/python", tmp_path.glob("new/lib/*/site-packages")
    # With no index and no emgd yet, this fails if one of them would have pip fetch anything.
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-index", "--no-compile", *wheels)
    ZipFile(own).extractall(site)
    (site / "libraries.pth").write_text("\n".join(path for path in sys.path if path.endswith("-packages")))
    assert all((site / package / "py.typed").is_file() for package in ("emgd", "emgd_my_device"))

    listed = json.loads(run(python, "-m", "emgd", "plugins", "--json", cwd=tmp_path))["plugins"]
    assert {row["name"]: row["offers"] for row in listed if row["package"] != "emgd"} == {
        "bench": {"devices": ["knob"], "outputs": ["lamp"]},
        **{f"my_{kind}": {f"{kind}s": [f"my_{kind}"]} for kind in scaffold.TEMPLATES},
    }
    tests = run(python, "-m", "pytest", "-c", os.devnull, "--rootdir", tmp_path, *made, guide, cwd=tmp_path)
    assert " 9 passed" in tests

    sources = [folder / folder.name.replace("-", "_") for folder in made]
    cache = ROOT / ".mypy_cache/scaffolds"
    run(python, "-m", "mypy", "--strict", "--cache-dir", cache, *sources, cwd=tmp_path)
    run(sys.executable, "-m", "ruff", "check", "--no-cache", *made)
    run(sys.executable, "-m", "ruff", "format", "--no-cache", "--check", *made)

    knob, lamp = guide / "knob.txt", guide / "lamp.txt"
    knob.write_text("0")

    def glows():
        return colours(screen, 40, 40, 20, 20) == {"#ffa500"}

    def tense_by_turns():
        """Until the daemon has started and has seen rest, it rightly ignores a contraction."""
        write_atomically(knob, "900" if time.monotonic() % 1.2 > 0.8 else "0")
        return lamp.exists() and lamp.read_text() == "80" and glows()

    command = [python, "-m", "emgd", "run", "--profile", "bench.toml", "--no-tray"]
    with (
        xvfb() as display,
        display.connect() as screen,
        subprocess.Popen(command, cwd=guide, env=os.environ | display.env) as daemon,
    ):
        try:
            wait_until(tense_by_turns, 60)
            knob.write_text("0")
            wait_until(lambda: lamp.read_text() == "0" and not glows())
        finally:
            daemon.terminate()
