import io
import json
import shlex
import socket
import sys
import zipfile

import pandas as pd
import psutil
import pytest
from matplotlib.image import imread

from tests.helpers import swaynet, wait_for
from tests.server.browser import IN_A_BROWSER, Visitor, served

pytestmark = IN_A_BROWSER


@pytest.mark.same_on_any_mesa
def test_play_change_live_pause_and_reset(visit):
    student = visit()
    start = student.pictures()
    assert len(set(start)) == 6 and min(map(len, start)) > 3000
    assert (
        student.page.evaluate(
            "document.querySelector('.sway-degrees').getBoundingClientRect().bottom"
        )
        <= 768
    )
    student.press("Play")
    student.page.locator(".sway-regime", has_text="polarised").wait_for()
    assert all(before != after for before, after in zip(start, student.pictures(), strict=True))

    changed_at = student.tick
    student.fill("tolerance-slider", "40")  # the last stop
    student.page.locator(".sway-regime", has_text="consensus").wait_for()
    student.press("Pause")
    student.page.get_by_role("button", name="Play").wait_for()
    description = student.page.get_attribute(".sway-course canvas", "aria-label")
    assert int(description.partition("δ = 2.0 from tick ")[2]) >= changed_at

    paused_at = student.tick
    student.press("Step")
    student.wait_for_tick(f"> {paused_at}")
    student.page.wait_for_timeout(500)
    assert student.tick <= paused_at + 1000
    student.press("Reset")
    student.wait_for_tick("== 0")


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_switch_scenario_compare_and_explain(visit):
    student = visit()
    student.press("Two controllers")
    student.wait_for_text("Two outsiders")
    student.press("random")
    student.page.wait_for_selector(".sway-runs-2")
    student.press("optimal")
    student.page.wait_for_selector(".sway-runs-3")
    student.press("Play")
    student.wait_for_tick("> 20000")
    assert len(set(student.pictures())) == 18

    student.press("Compromise")
    student.page.click(".sway-degrees canvas")
    student.wait_for_text("considers moving its link")
    assert student.page.locator(".sway table tr").count() == 4


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_take_it_away(visit):
    student = visit("?scenario=compromise&tolerance=1.25&seed=7&n_agents=200")
    student.press("Share")
    for tick in (400, 800):
        student.press("Step")
        student.wait_for_tick(f"== {tick}")
        with student.page.expect_download() as data:
            student.press("Data")
        series = pd.read_csv(io.BytesIO(zipfile.ZipFile(data.value.path()).read("series.csv")))
        assert series.tick.iloc[-1] == tick
    with student.page.expect_download() as picture:
        student.press("Picture")
    assert imread(io.BytesIO(picture.value.path().read_bytes())).std() > 0.05

    command, link = (box.input_value() for box in student.page.locator("textarea").all())
    repeated = json.loads(swaynet(*shlex.split(command)[1:], "--json").stdout)
    assert (repeated["n_agents"], repeated["spread"]) == (
        200,
        pytest.approx(series.spread.iloc[-1], abs=1e-15),
    )
    friend = visit(link)
    for tick in (400, 800):
        friend.press("Step")
        friend.wait_for_tick(f"== {tick}")
    assert friend.pictures() == student.pictures()


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_bad_input_is_shown_as_text_and_keeps_the_run(visit):
    student = visit("?scenario=compromise&rule=<b id=bold>{{7*7}}</b>")
    student.wait_for_text("not '<b id=bold>{{7*7}}</b>'")
    student.press("Step")
    student.wait_for_tick("> 0")
    tick = student.tick
    student.page.click("summary:has-text('Society')")
    student.fill("n_agents", "5")
    student.wait_for_text("mean_degree must be from 0 to 4")
    assert student.tick == tick and student.page.locator("#bold").count() == 0
    student.fill("mean_degree", "2")
    student.wait_for_text("Network: 5 agents")


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_upload(visit):
    researcher = visit()
    researcher.press("Data")
    file = {"name": "<i>ties.csv", "mimeType": "text/csv", "buffer": b"who,whom\nann,bob\nbob,cy\n"}
    researcher.page.set_input_files("input[name=network-file]", file)
    researcher.wait_for_text("<i>ties.csv, line 1")
    researcher.page.click("summary")
    researcher.page.select_option("select[name=header]", "true")
    researcher.wait_for_text("3 nodes, 2 links")
    researcher.press("Remove")
    researcher.wait_for_text("In-degree against opinion")


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_two_visitors_have_their_own_models_and_a_closed_tab_costs_nothing(visit, site):
    first, second = visit(), visit()
    first.press("Play")
    first.wait_for_tick("> 5000")
    assert second.tick == 0
    second.press("Play")
    second.wait_for_tick("> 5000")
    first.page.close()
    second.page.close()
    server = psutil.Process(site[2].pid)
    assert wait_for(lambda: server.cpu_percent(interval=1) < 3, seconds=30)


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_solara_run_serves_it_without_calling_home(site):
    with socket.create_server(("127.0.0.1", 0)) as spare:
        host, port = spare.getsockname()
    command = [sys.executable, "-m", "solara", "run", "swaynet.server", "--no-check-version"]
    command += ["--no-open", "--host", host, "--port", str(port)]
    with served(command) as (address, server):
        process = psutil.Process(server.pid)
        wait_for(lambda: any(c.status == "LISTEN" for c in process.net_connections()))
        visitor = Visitor(site[0], f"{address}/?scenario=polarisation")
        visitor.press("Play")
        visitor.wait_for_tick("> 5000")
        problems = list(visitor.problems)
        visitor.context.close()
    assert problems == []
