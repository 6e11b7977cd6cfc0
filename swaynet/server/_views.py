"""The views as Solara components: for our page, and for Mesa's."""

from collections.abc import Callable

import solara
from reacton.core import Element

from swaynet._errors import InputError, quote, suggestion
from swaynet.model import OpinionModel
from swaynet.replay import Recording
from swaynet.replay._assets import asset, views_script

KINDS = ("density", "course", "histogram", "talk", "agents")
SCRIPT, STYLE = views_script(), asset("views.css")


@solara.component_vue("views.vue")
def Canvases(
    frame: str,
    script: str,
    playing: bool = False,
    milliseconds: int = 0,
    pickable: bool = False,
    event_advance: Callable[[None], None] | None = None,
    event_pick: Callable[[list[int]], None] | None = None,
) -> None:
    """Draws a frame, and while playing asks for the next."""


def make_views(*kinds: str, height: int = 360) -> Callable[[OpinionModel], Element]:
    """A component for Mesa's `SolaraViz` that shows the app's views side by side.

    The kinds are "density", "course", "histogram", "talk" and "agents". The last is the network
    if that is small, and else in-degree against opinion. Without any, it shows the first two.
    """
    for kind in kinds:
        if kind not in KINDS:
            raise InputError(f"There is no view {quote(kind)}.{suggestion(kind, KINDS)}")

    @solara.component
    def Views(model: OpinionModel) -> Element:
        from mesa.visualization.utils import update_counter  # which loads Altair

        update_counter.get()
        recording = solara.use_memo(lambda: Recording(model), [model])
        frame = recording._latest(kinds=kinds or KINDS[:2])
        parts = [solara.Style(STYLE), Canvases(frame=frame, script=SCRIPT)]
        return solara.Div(parts, style=f"display: flex; height: {height}px")

    return Views
