"""Figures, data and the report, from the experiments' results."""

import base64
import inspect
from collections import Counter
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from matplotlib.figure import Figure

import swaynet
from swaynet.batch._summary import summarise_runs
from swaynet.experiments import findings
from swaynet.experiments.evidence import INCONCLUSIVE, NOT_REPRODUCED, REPRODUCED
from swaynet.experiments.paper import EXPERIMENTS
from swaynet.experiments.study import Study
from swaynet.io.atomic import atomic_write
from swaynet.io.writing import write_csv
from swaynet.plots._style import save


def reproduce(study: Study, names: list[str]) -> dict[str, int]:
    """Writes everything into the study's folder, and counts the verdicts."""
    sections = [_run_experiment(study, name) for name in names]
    rows = [
        {
            "experiment": section["name"],
            "claim": claim.statement,
            "paper": claim.paper,
            "ours": "; ".join(f"{check.ours} (needs {check.criterion})" for check in claim.checks),
            "verdict": claim.verdict,
        }
        for section in sections
        for claim in section["claims"]
    ]
    columns = ["experiment", "claim", "paper", "ours", "verdict"]
    write_csv(pd.DataFrame(rows, columns=columns), study.folder / "claims.csv")
    tally = Counter(row["verdict"] for row in rows)
    counts = {verdict: tally[verdict] for verdict in (REPRODUCED, NOT_REPRODUCED, INCONCLUSIVE)}
    source = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    page = jinja2.Template(source, autoescape=True).render(
        sections=sections, counts=counts, study=study, version=swaynet.__version__
    )
    with atomic_write(study.folder / "report.html") as file:
        file.write(page.encode())
    return counts


def _run_experiment(study: Study, name: str) -> dict[str, Any]:
    """Measure, draw and judge one experiment. Returns its section of the report."""
    experiment, stem = (EXPERIMENTS | findings.EXPERIMENTS)[name], study.folder / name
    data = experiment.measure(study)
    figure = experiment.draw(data)
    save(figure, stem.with_suffix(".png"), dpi=150)
    figure.set_layout_engine("none")
    save(figure, stem.with_suffix(".pdf"))
    tables = study.folder / "data"
    tables.mkdir(exist_ok=True)
    write_csv(_plotted_points(figure), tables / f"{name}.csv")
    for part, runs in data.items():
        if isinstance(runs, pd.DataFrame):
            write_csv(summarise_runs(runs), tables / f"{name}-{part}-summary.csv")
    title, _, choices = (inspect.getdoc(experiment) or name).partition("\n\n")
    return {
        "name": name,
        "is_ours": name in findings.EXPERIMENTS,
        "title": title,
        "choices": choices,
        "claims": experiment.judge(data),
        "picture": base64.b64encode(stem.with_suffix(".png").read_bytes()).decode(),
    }


def _plotted_points(figure: Figure) -> pd.DataFrame:
    """The points of every curve in the figure, as one table."""
    return pd.concat(
        pd.DataFrame(line.get_xydata(), columns=["x", "y"]).assign(
            panel=axes.get_title("left"),
            curve=line.get_label().replace("_child", "line "),  # type: ignore[attr-defined]
            x_name=axes.get_xlabel(),
            y_name=axes.get_ylabel(),
        )
        for axes in figure.axes
        for line in axes.lines
        if line.get_transform() == axes.transData  # not a guide line
    )
