"""The folder that `swaynet run --out` writes."""

import functools
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import swaynet
from swaynet.classics._names import name_of
from swaynet.cli._outputs import Outputs
from swaynet.cli._terminal import first_free, say
from swaynet.io.atomic import atomic_write
from swaynet.io.writing import write_csv, write_parquet
from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of
from swaynet.model.checkpoints import stored_parameters
from swaynet.plots import overview
from swaynet.plots._links import MAX_LAID_OUT, Scene, layout_figure, talk_figure
from swaynet.plots._style import save

Writer = Callable[[Path], None]

VERSION = 1
MAX_XML_SIZE = 1_000_000  # nodes plus links
FILES = (
    "run.json", "series.csv", "opinions.csv", "agents.csv", "overview.png", "links.csv",
    "network.graphml", "network.gexf", "links.parquet", "opinions.parquet",
    "who-talks-to-whom.png", "network.png",
)  # fmt: skip


def _set_aside(folder: Path) -> None:
    """Move an earlier run's files into a subfolder, so that none is overwritten."""
    if earlier := [folder / name for name in FILES if (folder / name).is_file()]:
        (aside := first_free(lambda number: folder / f"previous-{number}")).mkdir()
        for path in earlier:
            path.replace(aside / path.name)
        say(f"Moved the earlier result to {aside}")


def write_results(
    model: OpinionModel, start: Scene, folder: Path, summary: dict[str, Any], outputs: Outputs
) -> None:
    """Write each file that can be written. `outputs` takes note of the others."""
    n_failures = len(outputs.failures)
    with outputs.writing(folder):
        _set_aside(folder)
        writers = _tables(model, summary) | _pictures(model, start) | _networks(model)
        for name, write in writers.items():
            with outputs.writing(folder / name):
                write(folder / name)
    if len(outputs.failures) == n_failures:
        say(f"Wrote {folder}")


def _tables(model: OpinionModel, summary: dict[str, Any]) -> dict[str, Writer]:
    collector, nodes = model.datacollector, functools.cache(parts_of(model).society.node_table)
    writers: dict[str, Writer] = {
        "run.json": lambda path: _write_record(model, summary, path),
        "series.csv": lambda path: write_csv(collector.get_model_vars_dataframe(), path),
        "opinions.csv": lambda path: write_csv(nodes(), path),
        "opinions.parquet": lambda path: write_parquet(nodes(), path),
    }
    if collector.agent_reporters:
        agents = collector.get_agent_vars_dataframe
        writers["agents.csv"] = lambda path: write_csv(agents().reset_index(), path)
    return writers


def _write_record(model: OpinionModel, summary: dict[str, Any], path: Path) -> None:
    """Write run.json. Its parameters are those with which the run began."""
    record: dict[str, object] = {
        "version": VERSION,
        "swaynet": swaynet.__version__,
        "seed": model.seed,
    }
    if type(model) is not OpinionModel:
        record["model"] = name_of(type(model))
    record |= {
        "parameters": stored_parameters(model) | parts_of(model).clock.first_values,
        "summary": summary,
    }
    with atomic_write(path) as file:
        file.write(json.dumps(record, indent=2, default=str).encode() + b"\n")


def _pictures(model: OpinionModel, start: Scene) -> dict[str, Writer]:
    scenes = functools.cache(lambda: [start, Scene.of(model)])
    writers: dict[str, Writer] = {
        "overview.png": lambda path: save(overview(model), path),
        "who-talks-to-whom.png": lambda path: save(talk_figure(scenes()), path),
    }
    if model.n_agents <= MAX_LAID_OUT or start.scale.side:
        writers["network.png"] = lambda path: save(layout_figure(scenes()), path)
    return writers


def _networks(model: OpinionModel) -> dict[str, Writer]:
    names = ["links.csv", "links.parquet"]
    if model.n_links + model.n_agents > MAX_XML_SIZE:
        say("The network is too large for GraphML and GEXF; links.csv and opinions.csv hold it.")
    else:
        names += ["network.graphml", "network.gexf"]
    return dict.fromkeys(names, model.write_network)
