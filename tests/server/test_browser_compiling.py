"""Several visitors on a server's first day, while something takes long to compile."""

import sys

import pytest

from tests.server.browser import IN_A_BROWSER, served

pytestmark = [*IN_A_BROWSER, pytest.mark.same_on_any_mesa, pytest.mark.slow]

# It occupies the compiler until the test lets it go.
SLOW = '''
import time
from pathlib import Path

from numba.core.compiler_lock import global_compiler_lock

from swaynet import CustomModel


class Slow(CustomModel):
    """Compiles for as long as it takes."""

    n_agents, ticks = 30, 10

    def after_tick(self):
        with global_compiler_lock:
            while self.tick == 3 and not Path(__file__).with_name("done").exists():
                time.sleep(0.05)
'''
# Left to itself, Uvicorn would drop a silent visitor after 40 seconds, and here after one.
IMPATIENT = """
import functools, runpy, uvicorn
uvicorn.Config = functools.partial(uvicorn.Config, ws_ping_interval=0.3, ws_ping_timeout=0.7)
runpy.run_module("swaynet", run_name="__main__")
"""


def test_nobody_is_dropped_or_held_up_while_another_visitor_compiles(visit, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "empty"))
    (model := tmp_path / "slow.py").write_text(SLOW)
    command = sys.executable, "-c", IMPATIENT, "serve", "--port", "0", "--model", model
    with served(command) as (address, _):
        waiting, reconnections = visit(address), []
        waiting.page.on("websocket", reconnections.append)
        waiting.press("Play")
        waiting.wait_for_tick("== 2")
        waiting.page.wait_for_timeout(1000)
        for tab in "Share", "About":
            waiting.press(tab)

        others = [visit(f"{address}/?scenario={name}") for name in ("echo-chambers", "race")]
        others[0].press("Play")
        others[1].fill("targets", "1, 2, 3")
        others[1].press("Race")
        for visitor in others:
            visitor.wait_for_tick(">= 10000")

        assert waiting.tick == 2
        (tmp_path / "done").touch()
        waiting.wait_for_tick("> 4")
        assert reconnections == []
        for visitor in waiting, *others:
            visitor.page.goto("about:blank")
