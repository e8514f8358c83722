"""How soon the report is ready and answers a click, with ten times the points of `make report`."""

import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import fcc

WHEN_READY = """new MutationObserver((_, watcher) => {
    if (document.documentElement?.dataset.ready) {
        window.readyAt = performance.now();
        watcher.disconnect();
    }
}).observe(document, { attributes: true, subtree: true })"""
CLICK = """(selector) => new Promise((done) => {
    const began = performance.now();
    const finish = () => done(performance.now() - began);
    const painted = () => requestAnimationFrame(() => setTimeout(finish));
    document.querySelector("#fcc-explorer form").addEventListener("drawn", painted, { once: true });
    document.querySelector(selector).click();
})"""

if not (chromium := shutil.which("chromium") or shutil.which("google-chrome")):
    print("Skipped: no Chromium on the PATH.")
    sys.exit()
with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    db = Path(folder, "large.duckdb")
    for k in (2, 3):
        fcc.ingest(
            k=k, select="all", baselines=True, snr="-2:0.5:8.5", frames=1, keep_frames=0, db=db
        )
    points, path = (
        fcc.query("from rates", db=db).height,
        fcc.write_report(Path(folder, "r.html"), db=db),
    )
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    browser, ready, clicks = (
        playwright.chromium.launch(executable_path=chromium, args=quiet),
        [],
        [],
    )
    for _ in range(3):
        page = browser.new_page(offline=True)
        page.add_init_script(WHEN_READY)
        page.goto(path.as_uri())
        page.wait_for_selector("html[data-charts-drawn]")
        ready.append(page.evaluate("readyAt"))
        codes = [f".fcc-list label:nth-of-type({number}) input" for number in (1, 2, 3, 4)]
        switches = [f"[name={name}]" for name in ("bounds", "intervals", "baselines")]
        clicks += [page.evaluate(CLICK, selector) for selector in codes + switches]
        page.close()
    print(
        f"{points:,} points, {path.stat().st_size / 1e6:.1f} MB: ready in "
        f"{statistics.median(ready) / 1000:.1f} s; a click takes "
        f"{statistics.median(clicks) / 1000:.2f} s, "
        f"and at most {max(clicks) / 1000:.2f} s."
    )
