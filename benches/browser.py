"""The browser version's solver beside one native thread, and how each flat preset plays.

PYTHONPATH=tests/browser python3 benches/browser.py [speed] [play]
It needs web/build.sh, cargo build --release, Chromium and the Python package playwright.
"""

import json
import os
import re
import subprocess
import sys
import time

from driver import ROOT, Window, chromium, served
from playwright.sync_api import Browser, ViewportSize

PROGRAM = os.environ.get("MOLTSCOPE", ROOT / "target/release/moltscope")
# Scenes that a class uses, on each of the solvers.
TIMED = ["cavity-ringdown", "double-slit", "lens", "dipole-3d", "waveguide-iris", "spherical-cavity", "gauges", "paper-wire"]
SIZE: ViewportSize = {"width": 1024, "height": 640}
# Without a graphics card Chromium draws on the cores that the solver needs.
NO_DRAWING = """for (const name of Object.getOwnPropertyNames(WebGL2RenderingContext.prototype))
    if (/^draw(Arrays|Elements)/.test(name)) WebGL2RenderingContext.prototype[name] = () => {};"""


def native(*words: str) -> str:
    one_thread = {**os.environ, "RAYON_NUM_THREADS": "1"}
    return subprocess.run([PROGRAM, *words], check=True, capture_output=True, encoding="utf-8", env=one_thread).stdout


def blank_window(browser: Browser) -> Window:
    """It lays out its frames, but paints none."""
    page = browser.new_page(viewport=SIZE)
    page.add_init_script(NO_DRAWING)
    return Window(page)


def speed(browser: Browser, address: str) -> None:
    """Set-up and stepping, the best of three. Each run in the browser has a new worker."""
    print(f"{'preset':20} {'native s':>9} {'browser s':>9} {'ratio':>6}")
    for preset in TIMED:
        pane = ["--pane", "0"] if "[[pane]]" in native("presets", preset) else []
        window = blank_window(browser)
        window.load(f"{address}#preset={preset}")
        window.press("Space")
        there = min(sum(window.results()["seconds"].values()) for _ in range(3))
        window.page.close()
        here = min(sum(json.loads(native("run", preset, *pane, "--json"))["seconds"].values()) for _ in range(3))
        print(f"{preset:20} {here:9.3f} {there:9.3f} {there / here:6.2f}", flush=True)


def play(browser: Browser, address: str) -> None:
    """Each 1D and 2D preset, as it opens."""
    print(f"{'preset':26} {'first step, s':>13}  status two seconds later")
    window = blank_window(browser)
    window.load(address)
    for preset in [line.split()[0] for line in native("presets").splitlines()]:
        window.page.evaluate("name => location.hash = `preset=${name}`", preset)
        start = time.monotonic()
        window.frames()
        window.until(window.step)
        wait = time.monotonic() - start
        picture = window.showing("Picture 1")
        if picture and re.search(r"\b1×|×1\b", picture.name):
            window.page.wait_for_timeout(2000)
            status = window.until_it_shows("·  step ").name
            print(f"{preset:26} {wait:13.1f}  {status[status.index('·  step ') + 3 :]}", flush=True)


def main() -> None:
    sections = {"speed": speed, "play": play}
    with served() as address, chromium() as browser:
        for name in sys.argv[1:] or sections:
            sections[name](browser, address)


if __name__ == "__main__":
    main()
