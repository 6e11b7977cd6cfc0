"""Seeing why, bringing one's own work, and embedding."""

import re

import networkx as nx
import pytest
from PIL import Image

from swaynet import OpinionModel
from swaynet.replay import record
from tests.helpers import ROOT, SWAYNET
from tests.server.browser import IN_A_BROWSER, run_by_solara, serious_violations, served

pytestmark = [*IN_A_BROWSER, pytest.mark.slow]
once = pytest.mark.same_on_any_mesa
MARKUP = "</script><img id=planted src=x>{{7*7}}"


@once
def test_a_newcomer_plays_one_of_a_dozen_agents(visit):
    student = visit("?scenario=dozen")
    student.wait_for_text("Network: 12 agents")
    assert student.page.get_attribute(".v-progress-linear--absolute", "aria-label") == "Working"
    student.page.keyboard.press("Tab")
    assert student.page.evaluate("document.activeElement.innerText").strip() == "Play"
    student.press("Step")
    student.wait_for_tick("== 1")
    student.press("Be an agent")
    student.page.wait_for_selector(".sway-explain canvas")
    drawing = student.pictures()[0]
    assert not re.search("Right|Wrong|would", student.page.inner_text(".sway-turn"))
    student.page.get_by_role("button", name="Move the link").press("Enter")
    student.wait_for_tick("== 13")
    student.wait_for_text("Score: you")
    assert student.pictures()[0] != drawing and len(drawing) > 5000
    assert "you play" in student.page.get_attribute(".sway-course canvas", "aria-label")
    student.page.locator("button:focus", has_text="Next turn").wait_for()
    for turn in range(2, 11):
        student.press("Next turn")
        student.wait_for_text(f"Turn {turn} of 10")
        student.press("Keep it")
    student.wait_for_text("of 10 right")
    assert serious_violations(student) == []
    student.page.click(".sway-network canvas")
    shown = {"Explain": "Left to", "Data": "Opinions by", "Share": "GIF", "About": "Brede"}
    for tab, words in (shown | {"Settings": "Compare with"}).items():
        student.press(tab)
        student.wait_for_text(words)
        student.page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        student.page.wait_for_timeout(400)  # buttons fade
        assert serious_violations(student) == []


@once
def test_the_address_keeps_the_set_up_and_steps_are_even(visit):
    student = visit("?utm_source=moodle&scenario=minority&compare=random")
    assert student.page.locator(".sway-degrees").count() == 2
    assert student.page.get_by_role("button", pressed=True).all_inner_texts() == [
        "Influential minority",
        "Settings",
        "random",
    ]
    student.fill("tolerance", "0.537")
    student.page.wait_for_url("**/?scenario=minority&tolerance=0.537&compare=random")
    student.page.reload()
    slider = student.page.get_by_role("slider", name="Tolerance")
    assert slider.get_attribute("aria-valuetext") == "0.537"
    assert student.page.get_attribute("html", "lang") == "en"
    student.page.select_option("select[name=speed]", "10000")
    for tick in 10_000, 20_000:
        student.press("Step")
        student.wait_for_tick(f"> {tick - 10_000}")
        assert student.tick == tick


@once
def test_an_upload_outlives_a_scenario_and_fits_a_phone(visit):
    teacher = visit(width=390, height=844)
    teacher.press("Data")
    file = {"name": "ties.csv", "mimeType": "text/csv", "buffer": b"source,target\na,b\nb,c\n"}
    teacher.page.set_input_files("input[name=network-file]", file)
    teacher.wait_for_text("Network: 3 agents")
    teacher.press("Voters")
    teacher.wait_for_text("Who holds which opinion")
    teacher.wait_for_text("Network: 3 agents")
    boxes = [canvas.bounding_box() for canvas in teacher.page.locator("canvas").all()]
    assert all(box["width"] > 340 and box["x"] + box["width"] <= 390 for box in boxes)


@once
def test_share_gives_a_replay_that_needs_no_server(visit, tmp_path):
    teacher = visit("?scenario=voters&compare=random")
    teacher.press("Play")
    teacher.wait_for_tick("> 20000")
    teacher.press("Pause")
    teacher.press("Share")
    for label, name in ("Replay page", "run.html"), ("GIF", "run.gif"):
        with teacher.page.expect_download() as download:
            teacher.press(label)
        download.value.save_as(tmp_path / name)
    assert Image.open(tmp_path / "run.gif").n_frames > 5
    student = visit((tmp_path / "run.html").as_uri())
    student.press("Play")
    student.wait_for_tick(f"== {teacher.tick}")
    assert student.page.inner_text(".sway-status") == teacher.page.inner_text(".sway-status")
    assert student.requests == [(tmp_path / "run.html").as_uri()]


@once
def test_a_replay_scrubs_and_its_labels_stay_text(visit, tmp_path):
    models = [OpinionModel(network=nx.cycle_graph([MARKUP, *"abcd"]), rng=1) for _ in range(2)]
    record(*models, ticks=5000, labels=[MARKUP, "b"]).save(tmp_path / "run.html", title=MARKUP)
    student = visit((tmp_path / "run.html").as_uri())
    start = student.pictures()
    student.page.fill("input", "3")
    assert student.tick == 3000 and student.pictures() != start
    student.page.fill("input", "0")
    assert student.pictures() == start
    assert visit(f"{(tmp_path / 'run.html').as_uri()}#end").tick == 5000
    assert student.page.inner_text("h1") == MARKUP in student.page.inner_text(".sway-status")
    assert student.page.locator("#planted").count() == 0 and len(student.requests) == 1
    assert serious_violations(student) == []


@once
def test_it_is_served_under_a_path(visit):
    path = "/user/class%201@example.edu/proxy"  # as on a JupyterHub
    with served((*SWAYNET, "serve", "--port", "0", "--root-path", path)) as (address, _):
        student = visit(f"{address}{path}?scenario=compromise")
        student.press("Step")
        student.wait_for_tick("== 400")
        assert all(url.startswith(f"{address}{path}") for url in student.requests)
        # A proxy may strip the path.
        assert all(student.page.request.get(url.replace(path, "")).ok for url in student.requests)
        student.context.close()


@once
def test_a_students_class_is_compared_and_explained(visit, tmp_path):
    (script := tmp_path / "mine.py").write_text(
        "from swaynet import EndogenousAgent\n"
        "from swaynet.server import App\n"
        "class Shy(EndogenousAgent):\n"
        "    def accepts(self, move): return False\n"
        "page = App(agent_class=Shy, n_agents=30, compare='influence')\n"
    )
    with run_by_solara(script) as address:
        student = visit(address)
        student.wait_for_text("Opinions under Shy")
        student.page.locator(".sway-network canvas").first.click()
        student.wait_for_text("Shy.accepts decides")
        student.wait_for_text("it refuses")
        student.context.close()


def test_our_views_work_in_mesas_page(visit):
    with run_by_solara(ROOT / "examples" / "mesa_page.py") as address:
        student = visit(address)
        student.press("Step")
        student.wait_for_tick("== 1000")
        assert min(map(len, student.pictures())) > 3000
        student.press("Reset")
        student.wait_for_tick("== 0")
        student.context.close()


@once
def test_an_upload_offers_its_attributes_and_leaves_nothing_to_the_next(visit, tmp_path):
    nx.write_graphml(nx.karate_club_graph(), tmp_path / "club.graphml")
    (tmp_path / "waves.csv").write_text("from,to,wave\na,b,1\nb,c,1\na,b,2\nc,a,2\n")
    student = visit()
    student.press("Data")
    student.page.set_input_files("input[name=network-file]", tmp_path / "club.graphml")
    student.wait_for_text("The opinions are random.")
    student.wait_for_text("Mr. Hi is -1, Officer is +1")
    student.press("club")
    student.wait_for_text("polarised into two camps, at the start")
    assert serious_violations(student) == []
    student.page.set_input_files("input[name=network-file]", tmp_path / "waves.csv")
    student.wait_for_text("pick one with where")
    assert "--where" not in student.page.inner_text("body")


@once
@once
@pytest.mark.parametrize(
    ("scenario", "words"), [("echo-chambers", "Recommender"), ("campaign", "Controller horizon")]
)
def test_the_newer_scenarios_have_their_settings_in_reach_on_a_phone(visit, scenario, words):
    student = visit(f"?scenario={scenario}", width=390, height=800)
    student.press("Step")
    student.wait_for_tick("== 1000")
    student.press("Settings ↓")
    assert 0 <= student.page.locator(".sway-side").bounding_box()["y"] + 1 < 800
    assert student.page.get_by_text(words).first.is_visible() and serious_violations(student) == []
