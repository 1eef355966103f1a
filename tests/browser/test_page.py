"""The built page. It needs web/build.sh and cargo build, and Chromium."""

import io
import json
import os
import subprocess

import numpy as np
import pytest
from driver import DIST, ROOT, Window, chromium, scene_link, served
from PIL import Image

PROGRAM = os.environ.get("MOLTSCOPE", ROOT / "target/debug/moltscope")
SMALL = """
title = "Small"
domain.cells = [24, 24, 1]
time.end = 2
initial.E = [0, 0, "sin(pi*x)*sin(pi*y)"]
[[probe]]
name = "a"
at = [0.3, 0.4, 0.5]
"""


def native(*words):
    return subprocess.run([PROGRAM, *words], check=True, capture_output=True, encoding="utf-8").stdout


@pytest.fixture(scope="session")
def address():
    with served() as it:
        yield it


@pytest.fixture(scope="session")
def browser():
    with chromium() as it:
        yield it


@pytest.fixture
def window(browser, address):
    """It fails the test on a script's error, or on a request for anything but the page's own files."""
    size = {"width": 1024, "height": 640}
    context = browser.new_context(viewport=size, has_touch=True, permissions=["clipboard-read", "clipboard-write"])
    faults = []
    context.on("request", lambda it: it.url.startswith((address, "blob:")) or faults.append(it.url))
    context.on("weberror", lambda it: faults.append(it.error))
    yield Window(context.new_page())
    context.close()
    assert not faults


def field(window):
    left, top, right, bottom = window.until_it_shows("Picture 1").rect
    clip = {"x": left, "y": top, "width": right - left, "height": bottom - top}
    return np.asarray(Image.open(io.BytesIO(window.page.screenshot(clip=clip))).convert("RGB"), dtype=float)


def add_probe(window):
    window.click("Probe")
    window.click_at(*window.until_it_shows("Picture 1").at(0.7, 0.3))
    window.until(lambda: "•" in window.page.title())


def copy_link(window):
    window.click("File", "Copy link…", "Copy")
    window.until_it_shows("on the clipboard")
    return window.page.evaluate("navigator.clipboard.readText()")


def numbers(tree):
    if isinstance(tree, dict):
        return {f"{key}.{name}": it for key, branch in tree.items() for name, it in numbers(branch).items()}
    return {"": np.array(tree, dtype=float)}


def test_the_page_is_at_most_six_megabytes_as_it_lies_on_the_server():
    assert 1e6 < sum(file.stat().st_size for file in DIST.rglob("*") if file.is_file()) <= 6e6


def test_the_field_moves_and_a_changed_scheme_comes_back_through_a_link(window, address):
    window.load(address + scene_link(SMALL))
    first = field(window)
    window.until(lambda: np.abs(field(window) - first).mean() > 10)
    assert not window.control("dispersive").on
    window.click("dispersive")
    window.until_it_shows("dispersive")
    link = copy_link(window)
    assert link.startswith(address + "#scene=")

    other = Window(window.page.context.new_page())
    window.page.close()
    other.load(link)
    assert other.control("dispersive").on
    assert copy_link(other) == link == native("link", link, "--page", address).strip()
    energy = other.results()["series"]["energy"]
    assert energy == pytest.approx(json.loads(native("run", link, "--json"))["series"]["energy"], rel=1e-9)


# One for each solver, with walls, matter, surface currents and boundary integrals among them.
@pytest.mark.parametrize("preset", ["wire", "pulse", "waveguide-iris", "quarter-wave-coating", "gauges", "paper-wire"])
def test_probes_agree_with_the_native_build(window, address, preset):
    window.load(f"{address}#preset={preset}")
    window.press("Space")
    # A comparison's results are those of its first pane.
    pane = ["--pane", "0"] if "[[pane]]" in native("presets", preset) else []
    expected = numbers(json.loads(native("run", preset, *pane, "--json"))["probes"])
    found = numbers(window.results()["probes"])
    assert found.keys() == expected.keys()
    peak = max(np.nanmax(np.abs(it)) for it in expected.values())
    assert peak > 0
    for key, values in expected.items():
        np.testing.assert_allclose(found[key], values, rtol=0, atol=1e-9 * min(peak, 1))


def test_unsaved_work_survives_a_reload_and_no_link_replaces_it(window, address):
    window.load(address + scene_link(SMALL))
    add_probe(window)
    window.page.reload()
    window.until_it_shows("unsaved work from last time is back")
    assert window.page.title().startswith("Small •")

    window.page.evaluate("location.hash = 'preset=pulse'")
    window.until_it_shows("Save your edits?")
    window.click("Cancel")
    assert window.page.title().startswith("Small •")

    # A second tab leaves the work of an open one alone, and finds that of a closed one.
    other = Window(window.page.context.new_page())
    other.load(address + "#preset=pulse")
    assert not other.showing("unsaved work")
    window.page.goto("about:blank")
    other.page.reload()
    other.click("Back")
    assert other.save("Save", "eps0.01").data.count(b"[[probe]]") == 2
    assert other.page.title().startswith("eps0.01.toml –")


def test_files_are_uploaded_and_exports_downloaded(window, address, tmp_path):
    np.save(tmp_path / "E.npy", np.broadcast_to([0, 0, 0.25], (4, 4, 1, 3)))
    scene = 'domain.cells = [4, 4, 1]\nwalls.all = "periodic"\ninitial.E = { file = "E.npy" }\ntime.end = 1\n'
    (tmp_path / "mine.toml").write_text(scene + "[[probe]]\nname = 'a'\nat = [0.5, 0.5, 0.5]", encoding="utf-16")
    window.load(address + scene_link(SMALL))
    for names, sign in [(["mine.toml"], "has not been uploaded"), (["E.npy", "mine.toml"], "step")]:
        with window.page.expect_file_chooser() as chooser:
            window.click("File", "Open…")
        chooser.value.set_files([tmp_path / name for name in names])
        window.until_it_shows(sign)
    window.until(lambda: window.page.title().startswith("mine.toml") and window.step())
    assert window.results()["probes"]["a"]["Ez"][-1] == pytest.approx(0.25)
    for item, name, start in [
        ("Save picture…", "a.png", b"\x89PNG"),
        ("Save picture…", "a.pdf", b"%PDF"),
        ("Save GIF…", "a.gif", b"GIF89a"),
        ("Save plot as CSV…", "a.csv", b"series,"),
    ]:
        download = window.save(item, name)
        assert download.name == name and start in download.data[:12]


def test_a_study_runs_beside_the_live_run(window, address):
    window.load(address + scene_link(SMALL + "[view]\nplot = 'sweep'\ndrawer = true\nsweep = 'time.cfl=1,2'"))
    window.until(lambda: window.step() and not window.showing("Cancel"))
    assert window.save("Save plot as CSV…").data.count(b"\n") > 2


def test_a_step_that_would_take_minutes_holds_up_neither_the_page_nor_the_next_scene(window, address):
    slow = native("link", "cavity", "--page", address, "--set", "solver.method=vector", "solver.summation=pairwise", "domain.cells=56")
    window.load(slow.strip())
    window.until_it_shows("step 0")
    window.page.evaluate("link => location.hash = link", scene_link(SMALL))
    window.until(lambda: window.step() > 3)


def test_a_lesson_opens_by_name_and_from_its_own_link(window, address):
    window.load(address + "#lesson=walls")
    title = window.page.title()
    link = copy_link(window)
    assert "#steps=" in link
    window.page.goto("about:blank")
    window.load(link + "&present")
    assert window.page.title() == title and window.showing("Leave the presenter's view") and not window.showing("File")


def test_a_link_is_copied_on_a_page_without_https(window, address):
    window.load(address + scene_link(SMALL))
    window.page.evaluate("navigator.clipboard.writeText = undefined")
    assert copy_link(window).startswith(address + "#scene=")


def test_touch_draws_and_a_pinch_zooms(window, address):
    window.load(address + scene_link(SMALL))
    session = window.page.context.new_cdp_session(window.page)

    def touch(kind, *fingers):
        points = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(fingers)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        window.frames(2)

    window.page.touchscreen.tap(*window.control("Probe").at())
    x, y = window.until_it_shows("Picture 1").at()
    for kind, gap in [("touchStart", 20), ("touchMove", 40), ("touchMove", 80), ("touchMove", 120)]:
        touch(kind, (x - gap, y), (x + gap, y))
    touch("touchEnd")
    window.until_it_shows("Whole box")
    assert "•" not in window.page.title()
    window.page.touchscreen.tap(x, y)
    window.until(lambda: "•" in window.page.title())


@pytest.mark.parametrize(
    ("link", "message"),
    [
        (scene_link(SMALL)[:-9], "The link is damaged"),
        (scene_link("#" * 20_000_000), "at most 1 MB"),
        (scene_link('initial.E = { file = "E.npy" }'), "cannot read a file"),
        (scene_link("domain.cells = 2048"), "a browser allows only"),
        (scene_link("domain.cells = 300"), "a browser allows only"),
        ("#preset=nothing", "no preset"),
    ],
    ids=lambda it: it[:20],
)
def test_a_bad_link_gets_a_plain_message(window, address, link, message):
    window.load(address + link)
    window.until_it_shows(message)


def test_the_text_of_a_link_stays_text(window, address):
    markup = "</title><img src=x onerror=alert(1)>"
    window.load(address + scene_link(SMALL.replace("Small", markup)))
    assert window.page.title().startswith(markup) and window.page.locator("img").count() == 1
    window.until(window.step)
    assert b"<img" not in window.save("Save picture…", "a.svg").data


def test_without_graphics_it_says_so(window, address):
    window.page.add_init_script("HTMLCanvasElement.prototype.getContext = () => null; delete Navigator.prototype.gpu")
    window.page.goto(address)
    window.until(lambda: "neither WebGPU nor WebGL2" in window.page.inner_text("#message"))


def test_it_shows_progress_while_it_loads_and_says_if_that_fails(window, address):
    session = window.page.context.new_cdp_session(window.page)
    session.send("Network.enable")
    slow = {"offline": False, "latency": 0, "downloadThroughput": 5e5, "uploadThroughput": -1}
    session.send("Network.emulateNetworkConditions", slow)
    window.page.goto(address)
    window.until(lambda: 0 < window.page.evaluate("document.querySelector('progress').value") < 1)
    assert " MB" in window.page.inner_text("#message")
    window.page.route("**/moltscope.bin", lambda it: it.fulfill(status=404))
    window.page.reload()
    window.until(lambda: "could not be loaded" in window.page.inner_text("#message"))
