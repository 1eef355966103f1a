"""Serves web/dist, and drives the page in headless Chromium by the names of its controls."""

import base64
import io
import json
import os
import shutil
import time
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from typing import Any, TypeVar

from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
DIST = ROOT / "web" / "dist"
FOLDER = "/physics 2/week-3/"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
SOFTWARE_WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
# In seconds. It only turns a deadlock into a failure.
PATIENCE = float(os.environ.get("PATIENCE", "120"))

T = TypeVar("T")


class PlainServer(SimpleHTTPRequestHandler):
    """It knows only the one sub-folder, and sends no header of its own."""

    def translate_path(self, path: str) -> str:
        name = path.replace("%20", " ").split("?")[0]
        return str(DIST / (name.removeprefix(FOLDER) if name.startswith(FOLDER) else "missing"))

    def log_message(self, format: str, *args: object) -> None:
        pass


@contextmanager
def served() -> Iterator[str]:
    """Gives the page's address."""
    with ThreadingHTTPServer(("127.0.0.1", 0), PlainServer) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}{FOLDER.replace(' ', '%20')}"
        server.shutdown()


@contextmanager
def chromium(flags: list[str] = SOFTWARE_WEBGL) -> Iterator[Browser]:
    """The one that CHROMIUM names, or else the first on PATH."""
    names = [os.environ.get("CHROMIUM", "chromium"), "google-chrome", "chromium-browser"]
    program = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET + flags)


def scene_link(toml: str, key: str = "scene") -> str:
    return f"#{key}=" + base64.urlsafe_b64encode(zlib.compress(toml.encode())).decode().rstrip("=")


@dataclass(frozen=True)
class Control:
    name: str
    rect: list[float]
    on: bool

    def at(self, across: float = 0.5, down: float = 0.5) -> tuple[float, float]:
        left, top, right, bottom = self.rect
        return left + across * (right - left), top + down * (bottom - top)


@dataclass(frozen=True)
class Download:
    name: str
    data: bytes


class Window:
    def __init__(self, page: Page) -> None:
        self.page = page
        page.set_default_timeout(1e3 * PATIENCE)

    def load(self, address: str) -> None:
        self.page.goto(address)
        self.until(self.controls)

    def until(self, find: Callable[[], T | None]) -> T:
        deadline = time.monotonic() + PATIENCE
        while not (found := find()):
            if time.monotonic() > deadline:
                raise TimeoutError(f"{self.page.inner_text('body')} {[it.name for it in self.controls()]}")
            self.page.wait_for_timeout(30)
        return found

    def frames(self, count: int = 3) -> None:
        for _ in range(count):
            self.page.evaluate("() => (globalThis.moltscope?.controls(), new Promise(requestAnimationFrame))")

    def controls(self) -> list[Control]:
        return [Control(**it) for it in self.page.evaluate("globalThis.moltscope?.controls() ?? []")]

    def showing(self, text: str) -> Control | None:
        return next((it for it in reversed(self.controls()) if text in it.name), None)

    def until_it_shows(self, text: str) -> Control:
        return self.until(lambda: self.showing(text))

    def control(self, name: str) -> Control:
        """Of several with one name, the last is the one on top. A new menu takes frames to settle."""

        def at_rest() -> Control | None:
            before = self.controls()
            self.frames()
            found = next((it for it in reversed(self.controls()) if it.name == name), None)
            return found if found in before else None

        return self.until(at_rest)

    def click(self, *names: str) -> None:
        for name in names:
            self.click_at(*self.control(name).at())

    def click_at(self, x: float, y: float) -> None:
        self.page.mouse.move(x, y)
        self.frames(2)
        self.page.mouse.click(x, y)
        self.frames()

    def press(self, key: str) -> None:
        self.page.keyboard.press(key)
        self.frames()

    def step(self) -> int:
        status = self.showing("·  step ")
        return int(status.name.split("·  step ")[1].split()[0]) if status else 0

    def save(self, item: str, name: str | None = None) -> Download:
        self.click("File", item)
        self.control("Name the download:")
        if name is not None:
            self.press("Control+a")
            self.page.keyboard.insert_text(name)
        with self.page.expect_download() as download:
            self.click("Save")
        return Download(download.value.suggested_filename, download.value.path().read_bytes())

    def results(self) -> dict[str, Any]:
        """Runs the scene to its end, and gives what `run --json` would print."""
        with zipfile.ZipFile(io.BytesIO(self.save("Save results…", "run").data)) as archive:
            summary: dict[str, Any] = json.loads(archive.read("run/summary.json"))
        return summary
