import re

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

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


# Lab 2 runs mesa.batch_run, which differs between versions.
@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[] if name.startswith("2-") else pytest.mark.same_on_any_mesa)
        for name in NOTEBOOKS
    ],
)
def test_the_notebook_runs_offline(name, tmp_path):
    notebook = nbformat.read(LABS / name, as_version=4)
    first, last = map(new_code_cell, [BLOCK_THE_INTERNET, "assert not asked_for, asked_for"])
    notebook.cells = [first, *notebook.cells, last]
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert outputs and not any("Traceback" in str(output) for output in outputs)
    assert "success.html" not in nbformat.writes(notebook)  # the page that Solara reports to
    for cell in notebook.cells:
        if re.search(r"(?m)^(overview|who_talks_to_whom|show)\(", cell.source):
            assert any("image/png" in output.get("data", {}) for output in cell.outputs)
    checks = [cell for cell in notebook.cells if cell.source.startswith("# Self-check")]
    passed = ["Right." in str(cell.outputs) for cell in checks]
    assert len(checks) >= 2 and set(passed) == {name.startswith("solutions")}


@pytest.mark.parametrize("lab", sorted(LABS.glob("*.ipynb")), ids=lambda lab: lab.name)
def test_every_exercise_has_the_check_that_its_solution_passes(lab):
    def cells(path, start):
        return [c.source for c in nbformat.read(path, 4).cells if c.source.startswith(start)]

    checks = cells(lab, "# Self-check")
    assert checks == cells(LABS / "solutions" / lab.name, "# Self-check")
    assert len(checks) == len(cells(lab, "## Exercise"))


@pytest.mark.same_on_any_mesa
def test_the_app_is_offline_for_someone_who_turned_telemetry_off(tmp_path, monkeypatch):
    monkeypatch.setenv("SOLARA_TELEMETRY_MIXPANEL_ENABLE", "False")
    test_the_notebook_runs_offline("1-tolerance.ipynb", tmp_path)


def test_copying_the_labs_keeps_a_students_work(tmp_path):
    (tmp_path / NOTEBOOKS[0]).write_text("my answers")
    assert swaynet("labs", tmp_path).returncode == 0
    assert all((tmp_path / name).exists() for name in NOTEBOOKS) and len(NOTEBOOKS) == 10
    assert (tmp_path / NOTEBOOKS[0]).read_text() == "my answers"
