"""Serving the app and visiting it in Chromium. The benchmark uses this too."""

import contextlib
import re
import shutil
import subprocess
from urllib.parse import urlparse

from tests.helpers import SWAYNET

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-gpu",
]


@contextlib.contextmanager
def served():
    """The server's address and process."""
    with subprocess.Popen(
        [*SWAYNET, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0], server
        finally:
            server.kill()


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


class Visitor:
    def __init__(self, browser, address, width=1366, height=768):
        self.context = browser.new_context(viewport={"width": width, "height": height})
        self.page, self.problems = self.context.new_page(), []
        self.page.set_default_timeout(90_000)
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on("console", lambda m: m.type == "error" and self.problems.append(m.text))
        self.page.on("request", self._check_request)
        self.page.goto(address)
        self.page.wait_for_selector("canvas")

    def _check_request(self, request):
        url = urlparse(request.url)
        if url.scheme not in ("data", "blob") and url.hostname != "127.0.0.1":
            self.problems.append(f"request to {request.url}")

    def press(self, name):
        self.page.locator("button", has_text=re.compile(rf"^\s*{name}\s*$")).last.click()

    def fill(self, name, text):
        box = self.page.locator(f"input[name={name}]")
        box.fill(text)
        box.blur()

    @property
    def tick(self):
        return int(self.page.get_attribute(".sway-views", "data-tick"))

    def wait_for_tick(self, condition):
        self.page.wait_for_function(
            f"+document.querySelector('.sway-views').dataset.tick {condition}"
        )

    def wait_for_text(self, text):
        self.page.get_by_text(text).first.wait_for()

    def pictures(self):
        return self.page.eval_on_selector_all("canvas", "all => all.map(c => c.toDataURL())")
