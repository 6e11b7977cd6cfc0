"""The folder that `swaynet run --out` writes."""

import json
from pathlib import Path
from typing import Any

import swaynet
from swaynet.classics._names import name_of
from swaynet.cli._terminal import first_free, say
from swaynet.io.atomic import atomic_write
from swaynet.io.writing import write_csv, write_parquet
from swaynet.model import OpinionModel
from swaynet.model._checkpoint import stored_parameters
from swaynet.model._parts import parts_of
from swaynet.plots import overview
from swaynet.plots._links import MAX_LAID_OUT, Scene, layout_figure, talk_figure
from swaynet.plots._style import save

VERSION = 1
MAX_XML_SIZE = 1_000_000  # nodes plus links
FILES = (
    "run.json", "series.csv", "opinions.csv", "agents.csv", "overview.png", "links.csv",
    "network.graphml", "network.gexf", "links.parquet", "opinions.parquet",
    "who-talks-to-whom.png", "network.png",
)  # fmt: skip


def _set_aside(folder: Path) -> None:
    if earlier := [folder / name for name in FILES if (folder / name).is_file()]:
        (aside := first_free(lambda number: folder / f"previous-{number}")).mkdir()
        for path in earlier:
            path.replace(aside / path.name)
        say(f"Moved the earlier result to {aside}")


def write_results(model: OpinionModel, summary: dict[str, Any], start: Scene, folder: Path) -> None:
    _set_aside(folder)
    write_csv(model.datacollector.get_model_vars_dataframe(), folder / "series.csv")
    write_csv(nodes := parts_of(model).society.node_table(), folder / "opinions.csv")
    write_parquet(nodes, folder / "opinions.parquet")
    if model.collect_agents:
        agents = model.datacollector.get_agent_vars_dataframe().reset_index()
        write_csv(agents, folder / "agents.csv")
    record = {
        "version": VERSION,
        "swaynet": swaynet.__version__,
        "seed": model.seed,
        **({} if type(model) is OpinionModel else {"model": name_of(type(model))}),
        "parameters": stored_parameters(model) | parts_of(model).clock.first_values,
        "summary": summary,
    }
    with atomic_write(folder / "run.json") as file:
        file.write(json.dumps(record, indent=2).encode() + b"\n")
    save(overview(model), folder / "overview.png")
    save(talk_figure(scenes := [start, Scene.of(model)]), folder / "who-talks-to-whom.png")
    if model.n_agents <= MAX_LAID_OUT or start.scale.side:
        save(layout_figure(scenes), folder / "network.png")
    for name in ("links.csv", "links.parquet"):
        model.write_network(folder / name)
    if model.n_links + model.n_agents > MAX_XML_SIZE:
        say("The network is too large for GraphML and GEXF; links.csv and opinions.csv hold it.")
        return
    for name in ("network.graphml", "network.gexf"):
        model.write_network(folder / name)
