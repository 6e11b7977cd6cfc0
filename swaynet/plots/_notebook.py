"""What a notebook shows for a bare model."""

import base64
import html
import io

from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of
from swaynet.model.measures import settings_in_words, state_in_words
from swaynet.plots._overview import overview
from swaynet.plots._scales import AxisScale


def model_as_html(model: OpinionModel) -> str:
    if parts_of(model).society.lacks_state:
        return html.escape(repr(model))
    picture = io.BytesIO()
    overview(model).savefig(picture, format="png", dpi=80)
    state = html.escape(f"At tick {model.tick:,}: {state_in_words(model)}.")
    numbers = f"The spread r is {model.spread:.3f}, and the mean X {model.mean_opinion:+.3f}."
    if AxisScale.of(model).has_categories:
        numbers = f"The spread r is {model.spread:.3f}."
    name, settings = html.escape(type(model).__name__), html.escape(settings_in_words(model))
    source = "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()
    return (
        f"<p><b>{name}</b> with {settings}</p><p>{state} {numbers}</p>"
        f'<img alt="Opinions over time. {state}" style="max-width: 100%" src="{source}">'
    )
