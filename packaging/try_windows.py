"""Set up Wine, build the last commit's installer for Windows, and use it there as a person would.

    python3 packaging/try_windows.py

It needs 4 GB of disk. The installer and screenshots are left in dist/. Wine is not Windows: see docs/releases.md.
"""

import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from bootstrap import TO_TEST
from release.steps import DIST, Failure, say, without_addresses, workshop
from release.windows import installer, wine
from release.windows.computer import Computer
from release.windows.trial import Steps

TO_TRY = {name: TO_TEST[name] for name in ("pulseaudio", "pulseaudio-utils")}


def try_steps(steps: Steps) -> list[str]:
    """The names of those that failed. One failure does not keep the others from being tried."""
    failed = []
    for step in steps.all():
        try:
            step()
            say(f"passed: {step.__doc__}")
        except (Failure, OSError, ValueError, LookupError, subprocess.TimeoutExpired) as failure:
            failed.append(step.__name__.removeprefix("try_"))
            say(f"FAILED: {step.__doc__}\n{without_addresses(str(failure))}")
            steps.it.photograph(f"failed-{failed[-1]}")
    return failed


def main() -> int:
    with workshop(installer.TO_BUILD | TO_TRY) as work, ExitStack() as stack:
        source = work / "source"
        built = [Path(shutil.copy(file, DIST)) for file in installer.build(source, work)]
        steps = Steps(Computer(wine.fetch(work / "wine"), source, work / "home", stack), built[0], source)
        failed = try_steps(steps)
    print(
        f"{len(steps.all()) - len(failed)} passed, {len(failed)} failed{': ' * bool(failed)}{', '.join(failed)}"
    )
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
