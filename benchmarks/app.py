"""The served app in Chromium. Browser and server share this machine's cores."""

import os
import sys
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

import numpy as np
import psutil

from benchmarks.releases import unpacked
from benchmarks.timing import report
from swaynet.classics._names import LIBRARY
from swaynet.server._scenarios import RACE, SCENARIOS
from tests.server.browser import CHROMIUM, Visitor, chromium, served

SECONDS = 8
RELEASE = os.environ.get("RELEASE", "a4f00bf")
COUNT_FRAMES = """() => {
    window.frames_seen = 0;
    window.counter ||= new MutationObserver(() => { window.frames_seen++; });
    window.counter.observe(document.querySelector('.sway-views'), {attributeFilter: ['data-tick']});
}"""
TIME_GAPS = """() => {
    window.longest_gap = 0;
    let last = performance.now();
    new MutationObserver(() => {
        window.longest_gap = Math.max(window.longest_gap, performance.now() - last);
        last = performance.now();
    }).observe(document.querySelector('.sway-views'), {attributeFilter: ['data-tick']});
}"""
TIME_PAUSE = """() => new Promise(resolve => {
    const pressed = performance.now();
    let last = pressed;
    new MutationObserver(() => { last = performance.now(); })
        .observe(document.querySelector('.sway-views'), {attributeFilter: ['data-tick']});
    [...document.querySelectorAll('button')].find(b => b.innerText.includes('Pause')).click();
    setTimeout(() => resolve(last - pressed), 1500);
})"""


def frame_rates(visitors, seconds=SECONDS):
    began = []
    for visitor in visitors:
        visitor.page.evaluate(COUNT_FRAMES)
        began.append(time.monotonic())
    visitors[0].page.wait_for_timeout(1000 * seconds)
    return [
        visitor.page.evaluate("frames_seen") / (time.monotonic() - start)
        for visitor, start in zip(visitors, began, strict=True)
    ]


def from_an_empty_cache(browser):
    """One visitor plays, while another opens each classic for the first time."""
    with tempfile.TemporaryDirectory() as cache, patch.dict(os.environ, NUMBA_CACHE_DIR=cache):
        for kind in "an empty", "a full":
            began = time.monotonic()
            with served() as (address, _):
                report(f"starting with {kind} cache", f"{time.monotonic() - began:.1f} s")
                player = Visitor(browser, f"{address}/?scenario=echo-chambers")
                browsing = Visitor(browser, f"{address}/?scenario=dozen")
                player.press("Play")
                player.page.evaluate(TIME_GAPS)
                waits = [wait_for_first_step(browsing, name) for name in LIBRARY]
                gap = player.page.evaluate("longest_gap")
                report("  a classic's first step: median (longest)", usual_and_longest(waits))
                report("  another visitor's longest pause meanwhile", f"{gap / 1000:.1f} s")
                player.context.close()
                browsing.context.close()


def wait_for_first_step(visitor, name):
    began = time.monotonic()
    visitor.page.select_option("select[name=model]", name)
    visitor.page.wait_for_url(f"**/?model={name}")
    visitor.wait_for_tick("== 0")
    visitor.press("Step")
    visitor.wait_for_tick("> 0")
    return time.monotonic() - began


def usual_and_longest(waits):
    return f"{np.median(waits):.1f} s ({max(waits):.1f} s)"


def against_the_release(browser):
    with tempfile.TemporaryDirectory() as folder:
        source = unpacked(RELEASE, Path(folder))
        start = (
            f"import sys; sys.path.insert(0, {str(source)!r}); from swaynet.cli import main; main()"
        )
        command = sys.executable, "-c", start, "serve", "--port", "0"
        with served() as (ours, _), served(command) as (theirs, _):
            cases = [*((name, 1) for name in SCENARIOS if name != RACE), ("polarisation", 10)]
            for name, count in cases:
                pages = [f"{address}/?scenario={name}" for address in (ours, theirs)]
                rates = [[frame_rate_of(browser, page, count) for page in pages] for _ in range(3)]
                now, then = np.max(rates, axis=0)
                what = f"{name}, {count} playing: frames a second, against {RELEASE}"
                report(what, f"{now:.1f} ({now / then:.2f}×)", "1×")


def frame_rate_of(browser, page, count):
    visitors = [Visitor(browser, page) for _ in range(count)]
    for visitor in visitors:
        visitor.press("Play")
        visitor.wait_for_tick("> 0")
    rates = frame_rates(visitors, seconds=3)
    for visitor in visitors:
        visitor.context.close()
    return np.median(rates)


def main():
    if not CHROMIUM:
        print("Skipped: no Chromium on PATH.")
        return
    with chromium() as browser:
        from_an_empty_cache(browser)
        against_the_release(browser)
    with served() as (address, server), chromium() as browser:
        address += "/?scenario=polarisation"
        first = Visitor(browser, address)
        first.press("Play")
        began = time.monotonic()
        first.page.locator(".sway-regime", has_text="polarised").wait_for()
        report("from Play to 'polarised'", f"{time.monotonic() - began:.1f} s", "under 15 s")
        report("frames a second at N=1000", f"{frame_rates([first])[0]:.1f}", "must 5, aim 15")
        report(
            "from Pause to the last frame",
            f"{first.page.evaluate(TIME_PAUSE):.0f} ms",
            "under 500 ms",
        )

        visitors = [first, *(Visitor(browser, address) for _ in range(9))]
        for visitor in visitors:
            visitor.press("Play")
        process = psutil.Process(server.pid)
        process.cpu_percent()
        rates = frame_rates(visitors)
        report(
            "ten visitors: frames a second each (slowest)",
            f"{np.median(rates):.1f} ({min(rates):.1f})",
        )
        load = f"{process.cpu_percent():.0f}%, {process.memory_info().rss / 1e6:.0f} MB"
        report("ten visitors: the server's share of a core, and its memory", load)
