"""Record the real `emgd demo` under Xvfb, as the README's animation. It needs the Debian package xvfb.

.venv/bin/python packaging/record_demo.py [FILE.gif]

On a busy computer the simulated user is late and makes slips. Look at the result before committing it.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from PIL import Image
from Xlib import X
from Xlib.display import Display

SIZE = (1100, 390)
FRAME_S, SPEED = 0.2, 2
"""The animation is so many times as fast as the demo."""
STILL_S, PATIENCE_S = 4.0, 120
KEYBOARD = (SIZE[0] - 40, 40)
"""A pixel that is the desktop's own black until the keyboard is there."""
RESULT, YELLOW = (20, 150, 530, 215), (255, 219, 87)
"""Where the window says what was achieved, and in what colour."""
PARTS = 3


@contextmanager
def running(*command: str, **options: Any) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def film(display: str) -> list[Image.Image]:
    """From the keyboard's first showing until shortly after the last part's result."""
    frames: list[Image.Image] = []
    results, showed, began = 0, False, time.monotonic()
    end = began + PATIENCE_S
    with closing(Display(display)) as server:
        while time.monotonic() < end:
            time.sleep(FRAME_S - (time.monotonic() - began) % FRAME_S)
            data = server.screen().root.get_image(0, 0, *SIZE, X.ZPixmap, 0xFFFFFF).data
            frame = Image.frombytes("RGB", SIZE, data, "raw", "BGRX")
            if frames or frame.getpixel(KEYBOARD) != (0, 0, 0):
                frames.append(frame)
            colours = frame.crop(RESULT).getcolors(1 << 16) or []
            shows = any(colour == YELLOW for __, colour in colours)
            if shows and not showed and (results := results + 1) == PARTS:
                end = time.monotonic() + STILL_S
            showed = shows
    if results < PARTS:
        sys.exit(f"The demo finished only {results} of its {PARTS} parts. Try again on an idle computer.")
    return frames


def save(frames: list[Image.Image], path: Path) -> None:
    """With one palette for all frames, each is stored as only what has changed."""
    some = frames[:: len(frames) // 12]
    sheet = Image.new("RGB", (SIZE[0], SIZE[1] * len(some)))
    for index, frame in enumerate(some):
        sheet.paste(frame, (0, index * SIZE[1]))
    palette = sheet.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=round(1000 * FRAME_S / SPEED), loop=0)
    print(f"{path}: {len(frames) * FRAME_S / SPEED:.1f} s, {path.stat().st_size / 1e6:.2f} MB")


def main(path: Path) -> None:
    screen = "{}x{}x24".format(*SIZE)
    with running(
        "Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-br", "-screen", "0", screen
    ) as xvfb:
        assert xvfb.stdout
        display = f":{xvfb.stdout.readline().strip()}"
        env = {name: value for name, value in os.environ.items() if name != "WAYLAND_DISPLAY"}
        with tempfile.NamedTemporaryFile("w") as silence:
            # Without a sound card, the demo would say that it cannot speak.
            print("pcm.!default { type null }", file=silence, flush=True)
            env |= {"DISPLAY": display, "LANGUAGE": "en", "ALSA_CONFIG_PATH": silence.name}
            with running(sys.executable, "-m", "emgd", "demo", env=env):
                frames = film(display)
    save(frames, path)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "docs/images/demo.gif")
