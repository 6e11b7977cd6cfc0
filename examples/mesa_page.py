"""swaynet's views in Mesa's own page: solara run examples/mesa_page.py --no-check-version"""

from mesa.visualization import Slider, SolaraViz, make_plot_component

from swaynet import OpinionModel
from swaynet.server import make_views

page = SolaraViz(
    OpinionModel(tolerance=0.5, leap="auto", rng=1),
    components=[make_views("density", "talk"), make_plot_component("spread")],
    model_params={"tolerance": Slider("Tolerance", 0.5, 0, 2, 0.05), "leap": "auto", "rng": 1},
    name="swaynet",
)
