"""Run this file to rewrite the tables in docs/parameters.md."""

import doctest
import importlib
import re
import runpy
import subprocess
import sys
from itertools import groupby
from pathlib import Path

import pytest

from swaynet.agents import _listener, _marks
from swaynet.model import _custom, _model, _verify
from swaynet.model.campaigns import _planning, _trial
from swaynet.model.measures import _time_series
from swaynet.parameters.parameter import as_text
from swaynet.parameters.table import PARAMETERS
from swaynet.replay import _recording

ROOT = Path(__file__).parent.parent
TABLE_PAGE = ROOT / "docs" / "parameters.md"
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def parameters_page():
    lines = [TABLE_PAGE.read_text("utf-8").partition("\n## ")[0].rstrip()]
    for group, parameters in groupby(PARAMETERS.values(), lambda parameter: parameter.group):
        lines += [
            "",
            f"## {group}",
            "",
            "| Name | Symbol | Default | Takes | Meaning |",
            "|---" * 5 + "|",
        ]
        for p in parameters:
            default = "" if p.default is None else f"`{as_text(p.default)}`"
            lines.append(
                f"| `{p.name}`{'†' * p.live} | {p.symbol} | {default} | {p.allowed} | {p.help} |"
            )
    return "\n".join(lines) + "\n"


def test_the_parameter_tables_are_current():
    assert TABLE_PAGE.read_text("utf-8") == parameters_page()


def test_the_gallery_is_current():
    gallery = runpy.run_path(str(ROOT / "docs" / "gallery.py"))
    assert gallery["PAGE"].read_text("utf-8") == gallery["page"]()


def case_for(page):
    has_examples = "```python" in page.read_text("utf-8")
    is_slow = has_examples and page.name != "README.md"
    return pytest.param(page, id=page.name, marks=[pytest.mark.slow] if is_slow else [])


@pytest.mark.same_on_any_mesa
@pytest.mark.parametrize("page", [case_for(page) for page in PAGES])
def test_links_lead_somewhere_and_python_examples_run(page, tmp_path):
    text = page.read_text("utf-8")
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
    blocks = re.findall(r"(?s)```python\n(.*?)```", text)
    # A block with a main guard is a script of its own; the others build on each other.
    scripts = [
        "\n".join(b for b in blocks if "__main__" not in b),
        *(b for b in blocks if "__main__" in b),
    ]
    for script in filter(None, scripts):
        (tmp_path / "example.py").write_text(script, "utf-8")
        subprocess.run([sys.executable, "example.py"], cwd=tmp_path, check=True, timeout=300)


@pytest.mark.parametrize(
    "module",
    [_planning, _custom, _listener, _marks, _time_series, _model, _recording, _trial, _verify],
)
def test_docstring_examples(module):
    # A class in an example is a user's, so it must not seem to live in our module.
    failed, attempted = doctest.testmod(module, extraglobs={"__name__": "__main__"})
    assert failed == 0 < attempted


@pytest.mark.parametrize(
    "package", ["model", "agents", "batch", "plots", "replay", "labs", "server"]
)
def test_the_reference_lists_every_public_name(package):
    listed = re.findall(r"(?m)^::: .*\.(\w+)$", (ROOT / "docs" / "api.md").read_text("utf-8"))
    assert set(importlib.import_module(f"swaynet.{package}").__all__) <= set(listed)


if __name__ == "__main__":
    TABLE_PAGE.write_text(parameters_page(), "utf-8")


def test_the_worked_example_is_the_file():
    spec = (ROOT / "examples" / "what-if.toml").read_text("utf-8").partition("\n")[2]
    assert spec in (ROOT / "docs" / "sweeps.md").read_text("utf-8")
