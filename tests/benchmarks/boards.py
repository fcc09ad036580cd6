"""How soon a page of 84 pictures appears, and 100 boards import: python -m tests.benchmarks.boards"""

import io
import os
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from PIL import Image

from emgd.boards import media
from emgd.boards.symbols import openmoji
from tests.support.picture_boards import board, give, obf, zipped
from tests.support.scanning import Rig
from tests.support.x11 import xvfb

PAGES, PAGE_MS, IMPORT_S = 3, 100, 5
REACTION_S = float(os.environ.get("REACTION_S", "0.5"))
"""The link is lit for so long before it is chosen. On a busy machine, give more."""
SIDES = {"SVG": 0, "PNG": 500, "JPEG": 1024}


def picture(kind, number):
    """A symbol: as it is drawn, as other programs export it, or as large as a photograph is kept."""
    from emgd.ui.cell import _load

    path = openmoji()[number * 7 % len(openmoji())].path
    if kind == "SVG":
        return path.read_bytes()
    drawn = _load((str(path), SIDES[kind], SIDES[kind]))
    image = Image.frombytes("RGBA", drawn.size().toTuple(), bytes(drawn.constBits()), "raw", "BGRa")
    if kind == "JPEG":
        image = Image.blend(image.convert("RGB"), Image.effect_noise(image.size, 40).convert("RGB"), 0.15)
    image.save(content := io.BytesIO(), kind, quality=88, compress_level=3)
    return content.getvalue()


def pages(home, kind):
    """From the choice of a link to the last pixel of a page that was never shown before."""
    from PySide6.QtWidgets import QApplication

    from emgd.ui import Dock
    from emgd_scanning.overlay.canvas import Canvas
    from emgd_scanning.overlay.overlay import _screens, compose, scene_ahead

    contents = [picture(kind, number) for number in range(84)]
    boards, files = [], []
    for page in range(2 * PAGES):
        files += (own := [media.picture(content, str(page)) for content in contents])
        cells = [
            {"label": f"word {page}{n}", "words": "a", "picture": file.name} for n, file in enumerate(own)
        ]
        boards.append(board(*(cells[at : at + 12] for at in range(0, 84, 12)), strip=True, listed=False))
    library = give(board([{"label": str(n), "link": each.id} for n, each in enumerate(boards)]), *boards)
    for file in files:
        library.keep(file)
    rig, canvas, times = Rig(home, size=1.0), Canvas(), []

    def show():
        canvas.present(compose(rig.view, _screens(Dock()), ""), [])
        while not canvas.painted:
            QApplication.processEvents()
        QApplication.sync()

    for page in range(2 * PAGES):
        rig.until(page)
        show()
        if page < PAGES:
            canvas.prepare(scene_ahead(rig.view, _screens(Dock())))
            time.sleep(REACTION_S)
        began, cpu = time.perf_counter(), time.process_time()
        rig.do("select")
        show()
        times.append((time.perf_counter() - began, time.process_time() - cpu))
        assert sum("area" in cell for cells in rig.view["page"]["groups"] for cell in cells) == 84
        rig.do("back")
    rig.output.close()
    canvas.hide()
    for how, part in (("unforeseen", times[PAGES:]), ("by a link", times[:PAGES])):
        wall, cpu = (1000 * statistics.median(each) for each in zip(*part, strict=True))
        print(f"84 pictures as {kind:4} {how:10} {wall:4.0f} ms, with {cpu:4.0f} ms of CPU")
    return wall <= PAGE_MS


def importing(home):
    """The whole command, for 100 boards of 24 cells, each with a picture of its own."""
    contents, files = [picture("PNG", number) for number in range(24)], {}
    for n in range(100):
        buttons = [
            {"label": "word", "image_id": f"{n}-{k}", "load_board": {"id": (n + k) % 100}} for k in range(24)
        ]
        images = [{"id": f"{n}-{k}", "path": f"images/{n}-{k}.png"} for k in range(24)]
        files[f"{n}.obf"] = obf(*buttons, id=n, images=images)
        files |= {each["path"]: content for each, content in zip(images, contents, strict=True)}
    path, began = zipped(home / "set.obz", files), time.perf_counter()
    with zipfile.ZipFile(path) as archive:
        archive.extractall(home / "unpacked")
    unzip, began, before = time.perf_counter() - began, time.perf_counter(), os.times()
    subprocess.run([sys.executable, "-m", "emgd", "boards", "import", path], check=True, capture_output=True)
    wall, cpu = time.perf_counter() - began, sum(os.times()[2:4]) - sum(before[2:4])
    size = path.stat().st_size / 1e6
    print(
        f"100 boards, {size:.0f} MB   {wall:4.1f} s, with {cpu:.1f} s of CPU; unzipping alone takes {unzip:.1f} s"
    )
    return wall <= IMPORT_S


def main():
    from PySide6.QtWidgets import QApplication

    with tempfile.TemporaryDirectory() as home, xvfb() as display:
        os.environ |= display.env | {"EMGD_HOME": home}
        application = QApplication([])
        met = [*(pages(Path(home), kind) for kind in SIDES), importing(Path(home))]
        application.shutdown()
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
