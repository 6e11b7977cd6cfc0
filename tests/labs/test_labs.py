import re

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from tests.helpers import ROOT, swaynet

LABS = ROOT / "docs" / "labs"
NOTEBOOKS = sorted(
    str(path.relative_to(LABS))
    for path in LABS.glob("**/[0-9]-*.ipynb")
    if ".ipynb_" not in str(path)
)
BLOCK_THE_INTERNET = """
import os, sys
del os.environ["PYTEST_CURRENT_TEST"]  # Solara keeps quiet when it notices pytest
os.environ["SOLARA_HOME"], asked_for = os.getcwd(), []

def refuse(event, arguments):
    if event == "socket.getaddrinfo" and arguments[0] not in ("127.0.0.1", "localhost"):
        asked_for.append(arguments[0])
        raise OSError("blocked by the test")

sys.addaudithook(refuse)
"""


def run_offline(cells, folder):
    first, last = map(new_code_cell, [BLOCK_THE_INTERNET, "assert not asked_for, asked_for"])
    notebook = new_notebook()
    notebook.cells = [first, *cells, last]
    for place, cell in enumerate(notebook.cells):  # a lab and its solution use the same ids
        cell.id = f"cell-{place}"
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert outputs and not any("Traceback" in str(output) for output in outputs)
    assert "success.html" not in nbformat.writes(notebook)  # the page that Solara reports to


# Lab 2 runs mesa.batch_run, which differs between versions.
@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[] if name.startswith("2-") else pytest.mark.same_on_any_mesa)
        for name in NOTEBOOKS
        if "solutions" not in name
    ],
)
def test_the_lab_and_its_solution_run_offline(name, tmp_path):
    lab, solution = (nbformat.read(folder / name, 4) for folder in (LABS, LABS / "solutions"))
    # One kernel serves both, since starting it takes most of the time.
    afresh = new_code_cell("%reset_selective -f ^(?!asked_for$|refuse$|_|In$|Out$|get_ipython$)")
    elsewhere = new_code_cell("import os; os.mkdir('solution'); os.chdir('solution'); del os")
    run_offline([*lab.cells, afresh, elsewhere, *solution.cells], tmp_path)
    check_outputs(lab, is_solved=False)
    check_outputs(solution, is_solved=True)


def check_outputs(notebook, is_solved):
    for cell in notebook.cells:
        if re.search(r"(?m)^(overview|who_talks_to_whom|show)\(", cell.source):
            assert any("image/png" in output.get("data", {}) for output in cell.outputs)
    checks = [cell for cell in notebook.cells if cell.source.startswith("# Self-check")]
    passed = ["Right." in str(cell.outputs) for cell in checks]
    assert len(checks) >= 2 and set(passed) == {is_solved}


@pytest.mark.parametrize("lab", sorted(LABS.glob("*.ipynb")), ids=lambda lab: lab.name)
def test_every_exercise_has_the_check_that_its_solution_passes(lab):
    def cells(path, start):
        return [c.source for c in nbformat.read(path, 4).cells if c.source.startswith(start)]

    checks = cells(lab, "# Self-check")
    assert checks == cells(LABS / "solutions" / lab.name, "# Self-check")
    assert len(checks) == len(cells(lab, "## Exercise"))


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_the_app_is_offline_for_someone_who_turned_telemetry_off(tmp_path, monkeypatch):
    monkeypatch.setenv("SOLARA_TELEMETRY_MIXPANEL_ENABLE", "False")
    run_offline([new_code_cell("from swaynet.server import App; App()")], tmp_path)


def test_copying_the_labs_keeps_a_students_work(tmp_path):
    (tmp_path / NOTEBOOKS[0]).write_text("my answers")
    assert swaynet("labs", tmp_path).returncode == 0
    assert all((tmp_path / name).exists() for name in NOTEBOOKS) and len(NOTEBOOKS) == 14
    assert (tmp_path / NOTEBOOKS[0]).read_text() == "my answers"
