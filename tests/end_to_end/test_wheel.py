"""The wheel, in a new environment outside the checkout. Only its libraries are borrowed, to stay offline."""

import subprocess
import sys
import venv
from pathlib import Path

from emgd.profile import store

ROOT = Path(__file__).parents[2]


def test_the_wheel_runs_the_demo_and_holds_the_templates(tmp_path):
    def run(*command, cwd=tmp_path):
        done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    venv.create(new := tmp_path / "new")
    [wheel], [site] = tmp_path.glob("*.whl"), new.glob("lib/*/site-packages")
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        new / "bin/python",
        "install",
        "--no-index",
        "--no-deps",
        wheel,
    )
    (site / "libraries.pth").write_text("\n".join(path for path in sys.path if path.endswith("-packages")))

    assert str(ROOT) not in run(
        new / "bin/python", "-c", "import emgd, emgd_serial; print(emgd, emgd_serial)"
    )
    shown = run(new / "bin/emgd", "demo", "--headless")
    assert all(f"-> mouse.{action}" in shown for action in ("click", "double", "right"))
    assert "set aside" not in run(new / "bin/emgd", "plugins")
    assert {path.stem for path in (site / "emgd/profile/templates").iterdir()} == set(store.templates())
    assert "valid" in run(new / "bin/emgd", "profile", "check", "kana")
    assert (site / "emgd_serial/70-emgd.rules").is_file()
