import nbformat
import pytest
from nbclient import NotebookClient

from tests.helpers import ROOT, swaynet

LABS = ROOT / "docs" / "labs"
NOTEBOOKS = sorted(
    str(path.relative_to(LABS))
    for path in LABS.glob("**/[0-9]-*.ipynb")
    if ".ipynb_" not in str(path)
)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_the_notebook_runs(name, tmp_path):
    notebook = nbformat.read(LABS / name, as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert outputs and not any("Traceback" in str(output) for output in outputs)


def test_copying_the_labs_keeps_a_students_work(tmp_path):
    (tmp_path / NOTEBOOKS[0]).write_text("my answers")
    assert swaynet("labs", tmp_path).returncode == 0
    assert all((tmp_path / name).exists() for name in NOTEBOOKS) and len(NOTEBOOKS) == 8
    assert (tmp_path / NOTEBOOKS[0]).read_text() == "my answers"
