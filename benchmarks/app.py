"""The served app in Chromium. Browser and server share this machine's cores."""

import time

import numpy as np
import psutil

from benchmarks.timing import report
from tests.server.browser import CHROMIUM, Visitor, chromium, served

SECONDS = 8
COUNT_FRAMES = """() => {
    window.frames_seen = 0;
    window.counter ||= new MutationObserver(() => { window.frames_seen++; });
    window.counter.observe(document.querySelector('.sway-views'), {attributeFilter: ['data-tick']});
}"""
TIME_PAUSE = """() => new Promise(resolve => {
    const pressed = performance.now();
    let last = pressed;
    new MutationObserver(() => { last = performance.now(); })
        .observe(document.querySelector('.sway-views'), {attributeFilter: ['data-tick']});
    [...document.querySelectorAll('button')].find(b => b.innerText.includes('Pause')).click();
    setTimeout(() => resolve(last - pressed), 1500);
})"""


def frame_rates(visitors):
    began = []
    for visitor in visitors:
        visitor.page.evaluate(COUNT_FRAMES)
        began.append(time.monotonic())
    visitors[0].page.wait_for_timeout(1000 * SECONDS)
    return [
        visitor.page.evaluate("frames_seen") / (time.monotonic() - start)
        for visitor, start in zip(visitors, began, strict=True)
    ]


def main():
    if not CHROMIUM:
        print("Skipped: no Chromium on PATH.")
        return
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
