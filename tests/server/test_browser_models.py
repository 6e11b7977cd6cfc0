import pytest

from swaynet.classics._names import LIBRARY
from tests.helpers import SWAYNET
from tests.server.browser import IN_A_BROWSER, serious_violations, served

pytestmark = [*IN_A_BROWSER, pytest.mark.same_on_any_mesa, pytest.mark.slow]

HERD = '''
from swaynet import CustomModel, parameter

PASSWORD = "not for visitors"


class Herd(CustomModel):
    """A herd <b>agrees</b>."""

    n_agents, dynamics = 30, "pairwise"
    trust = parameter(0.3, low=0, high=1, live=True)
'''


def test_every_classic_opens_and_steps(visit):
    student = visit("")
    student.press("Full view")
    for name, cls in LIBRARY.items():
        student.page.select_option("select[name=model]", name)
        student.page.wait_for_url(f"**/?model={name}")
        student.wait_for_text(cls.__doc__.splitlines()[0])
        student.wait_for_tick("== 0")
        student.press("Step")
        student.wait_for_tick("> 0")
        assert not student.page.locator(".sway-message").count(), name
    assert not student.page.get_by_text("Be an agent").count()
    student.page.get_by_text("The code").click()
    student.wait_for_text(f"class {cls.__name__}(CustomModel)")
    assert serious_violations(student) == []


def test_two_settings_are_compared_and_rewound(visit):
    student = visit("?scenario=compromise&n_agents=100")
    student.fill("compare-value", "0.4")
    student.page.wait_for_url("**compare=tolerance%3D0.4")
    start = student.pictures()
    for tick in 400, 800:
        student.press("Step")
        student.wait_for_tick(f"== {tick}")
    student.page.locator("input[name=rewind][max='2']").fill("1")
    student.wait_for_tick("== 400")
    assert student.pictures() != start
    student.press("Step")
    student.wait_for_tick("== 1200")


def test_a_served_model_is_what_a_visitor_sees_first(visit, tmp_path):
    (tmp_path / "herd.py").write_text(HERD)
    command = (*SWAYNET, "serve", "--port", "0", "--model", tmp_path / "herd.py")
    with served(command) as (address, _):
        student = visit(address)
        student.wait_for_text("A herd <b>agrees</b>.")
        student.fill("trust", "0.5")
        student.page.wait_for_url("**/?model=herd.py%3AHerd&trust=0.5")
        assert "class Herd" in (page := student.page.content()) and "not for visitors" not in page
        student.page.goto("about:blank")


def test_targets_are_clicked_and_raced(visit):
    student = visit("?scenario=race")
    canvas = student.page.locator("canvas")
    box = canvas.bounding_box()
    for left, (x, y) in (3, (0.3, 0.3)), (2, (0.5, 0.8)), (1, (0.8, 0.5)):
        student.wait_for_text(f"Click {left} more")
        canvas.click(position={"x": x * box["width"], "y": y * box["height"]})
    student.wait_for_text("Ready when you are.")
    assert student.page.input_value("input[name=targets]").count(",") == 2
    student.press("Race")
    student.wait_for_text("The planner wins.")
    assert student.tick == 100_000 and len(set(student.pictures())) == 3
    assert serious_violations(student) == []


def test_a_model_that_cannot_take_the_uploaded_opinions_says_why(visit):
    student = visit("?scenario=compromise")
    student.press("Data")
    for name, content in ("network", b"from,to\na,b\n"), ("opinions", b"id,view\na,0.3\nb,-1\n"):
        file = {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": content}
        student.page.set_input_files(f"input[name={name}-file]", file)
        student.wait_for_text(f"{name}.csv")
    student.page.select_option("select[name=model]", "q-voter")
    student.page.locator(".sway-message", has_text="0.3").wait_for()
    student.wait_for_text("still those of the previous model")
    student.press("Remove")  # the Data tab is still open
    student.page.wait_for_url("**/?model=q-voter")
    student.page.locator(".sway-message").wait_for(state="detached")


@pytest.mark.parametrize(
    ("menu", "choice", "gone"), [("rule", "random", "random"), ("model", "q-voter", "Explain")]
)
def test_no_button_turns_into_its_neighbour_when_a_row_shifts(visit, menu, choice, gone):
    student = visit("?scenario=dozen")
    (going := student.page.get_by_role("button", name=gone, exact=True)).wait_for()
    buttons = [(old, old.inner_text()) for old in student.page.query_selector_all("button")]
    student.page.select_option(f"select[name={menu}]", choice)
    going.wait_for(state="detached")
    assert not [name for old, name in buttons if old.is_visible() and old.inner_text() != name]
