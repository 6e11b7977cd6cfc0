"""Serving the app and visiting it in Chromium. The benchmark uses this too."""

import contextlib
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile

import psutil
import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.helpers import SWAYNET, wait_for

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
IN_A_BROWSER = [
    pytest.mark.xdist_group("browser"),
    pytest.mark.skipif(not CHROMIUM and not os.environ.get("CI"), reason="no Chromium on PATH"),
]
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-gpu",
]


@contextlib.contextmanager
def served(command=(*SWAYNET, "serve", "--port", "0"), **variables):
    """The server's address and process."""
    with tempfile.TemporaryDirectory() as home:
        # As on a first start: Solara calls home only once, and never when it notices pytest.
        env = {name: value for name, value in os.environ.items() if name != "PYTEST_CURRENT_TEST"}
        env |= {"SOLARA_HOME": home, "PYTHONUNBUFFERED": "1", **variables}
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env) as server:
            try:
                found = filter(None, (re.search(r"http://[\d.:]+", line) for line in server.stdout))
                yield next(found)[0], server
            finally:
                server.kill()


@contextlib.contextmanager
def run_by_solara(app, **variables):
    """The address at which `solara run` serves this module or file."""
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = str(spare.getsockname()[1])
    command = [sys.executable, "-m", "solara", "run", str(app), "--no-check-version"]
    command += ["--no-open", "--production", "--host", "127.0.0.1", "--port", port]
    with served(command, **variables) as (address, server):
        process = psutil.Process(server.pid)
        wait_for(lambda: any(c.status == "LISTEN" for c in process.net_connections()))
        yield address


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


def serious_violations(visitor):
    found = Axe().run(visitor.page).response["violations"]
    serious = [v for v in found if v["impact"] in ("serious", "critical")]
    return [(v["id"], [node["html"] for node in v["nodes"]]) for v in serious]


class Visitor:
    def __init__(self, browser, address, width=1366, height=768):
        self.context = browser.new_context(viewport={"width": width, "height": height})
        self.page, self.problems = self.context.new_page(), []
        self.page.set_default_timeout(90_000)
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on("console", lambda m: m.type == "error" and self.problems.append(m.text))
        self.context.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), self._refuse)
        self.requests = []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.goto(address)
        self.page.wait_for_selector("canvas")

    def _refuse(self, route):
        self.problems.append(f"request to {route.request.url}")
        route.abort()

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
