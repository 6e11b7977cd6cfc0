"""What a visitor can take away."""

import io
import threading
import zipfile

from swaynet.io.writing import csv_bytes
from swaynet.model._parts import parts_of
from swaynet.model.measures import name_of
from swaynet.plots import overview
from swaynet.plots._style import literal
from swaynet.server._session import Session

# Matplotlib's font cache is not made for threads.
_drawing = threading.Lock()


def commands(session: Session) -> str:
    """A `swaynet run` command for each model shown, up to the present tick."""
    user_model, tick, seed = session.setup.user_model, session.models[0].tick, session.setup.seed
    if not user_model.is_public:
        return "# A command cannot carry the classes or data that were passed to App."
    catalogue = parts_of(session.models[0]).arguments.catalogue
    more = session.data_names | {"max_ticks": tick or catalogue.usual_length}
    runs = (user_model.unusual(values) | more for values in session.setup.arguments())
    return "\n".join(catalogue.command_for(values, seed, user_model.name) for values in runs)


def data_archive(session: Session) -> bytes:
    """A zip of each model's series, opinions and links, with the commands that repeat them."""
    content = io.BytesIO()
    with session.lock, zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, model in enumerate(session.models, 1):
            folder = f"{number}-{name_of(model)}/" if len(session.models) > 1 else ""
            for name, table in {
                "series": model.datacollector.get_model_vars_dataframe(),
                "opinions": parts_of(model).society.node_table(),
                "links": parts_of(model).society.link_table(),
            }.items():
                archive.writestr(f"{folder}{name}.csv", csv_bytes(table))
        changes = "".join(f"\nChanged at tick {tick}: {what}" for tick, what in session.marks)
        archive.writestr("command.txt", f"{commands(session)}{changes}\n")
    return content.getvalue()


def picture(session: Session) -> bytes:
    """The overview of all models, as a PNG."""
    content = io.BytesIO()
    with _drawing:
        with session.lock:
            figure, labels = overview(*session.models), session.labels_for(session.setup)
        if len(labels) > 1:
            figure.suptitle(literal(f"From the top: {'; '.join(labels)}"))
        figure.savefig(content, format="png", dpi=130)
    return content.getvalue()


def replay(session: Session) -> bytes:
    """The run so far, as a page that plays without a server."""
    with session.lock:
        scenario = session.setup.scenario
        return session.recording._page(f"swaynet: {scenario.title}", scenario.text)


def gif(session: Session) -> bytes:
    with _drawing, session.lock:
        return session.recording._gif()
