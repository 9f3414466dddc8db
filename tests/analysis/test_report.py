import shutil

import pytest
from helpers import add_crossing_pair, play
from playwright.sync_api import sync_playwright

from sumo_intersafe.analysis.report import write_report

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
PICTURE = "canvas => canvas.toDataURL()"

pytestmark = pytest.mark.skipif(not BROWSER, reason="the report's tests need Chromium on the PATH")


@pytest.fixture
def page():
    """A page that must log no error and fetch nothing."""
    with sync_playwright() as driver:
        page, faults = driver.chromium.launch(executable_path=BROWSER).new_page(), []
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
        yield page
    assert faults == []


def test_compares_two_runs_and_replays_the_worst(page, runs, tmp_path):
    page.goto(write_report([shutil.copytree(runs, tmp_path / "both")]).as_uri())
    assert page.locator(".headline tr:first-child th").all_inner_texts() == [
        "",
        "plain",
        "supervised",
    ]
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 300)")
    player = page.locator(".player").first
    canvas, slider = player.locator("canvas"), player.locator("input")
    assert "collision" in player.locator("option").first.inner_text()
    before = canvas.evaluate(PICTURE)
    slider.press("Home")
    assert canvas.evaluate(PICTURE) != before
    start = float(slider.input_value())
    player.get_by_text("Play").click()
    page.wait_for_function(f"document.querySelector('input').value > {start + 0.3}")
    player.get_by_text("Pause").click()
    player.locator("select").select_option(index=1)
    assert canvas.evaluate(PICTURE) != before


def test_ids_stay_text_and_overrides_are_explained(page, tmp_path):
    names = ["</script><b>$x_$", "=1+1"]
    play(lambda api: add_crossing_pair(api, names=names), out=tmp_path / "<i>run")
    page.goto(write_report([tmp_path / "<i>run"]).as_uri())
    assert page.locator("b, i").count() == 0
    assert all(name in page.locator("option").inner_text() for name in names)
    assert "m/s: brakes for the car" in page.locator(".reasons").inner_text()


def test_a_run_in_which_nothing_happened(page, tmp_path):
    play(lambda api: None, 1, out=tmp_path)
    page.goto(write_report([tmp_path]).as_uri())
    assert "No two vehicles met." in page.inner_text("main")
