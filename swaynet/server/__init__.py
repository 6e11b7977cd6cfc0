"""The browser app: `swaynet serve`, `solara run swaynet.server`, or `App()` in a notebook."""

import os
import sys

import solara.checks
import solara.server.settings
import solara.server.telemetry

from swaynet.server._app import Page, _bare_layout
from swaynet.server._notebook import App
from swaynet.server._views import make_views

__all__ = ["App", "Page", "make_views"]

# Without this, Solara would make a page of every module here and put a bar above them.
routes = [solara.Route("/", component=Page, label="swaynet", layout=_bare_layout)]

# Solara reports usage to its makers unless told not to. A class's visits are nobody's business.
if "SOLARA_TELEMETRY_MIXPANEL_ENABLE" not in os.environ:
    solara.server.settings.telemetry.mixpanel_enable = False
if not solara.server.settings.telemetry.mixpanel_enable:
    # Even so, in a notebook it would ask a web service for this machine's address.
    solara.server.telemetry.jupyter_start = lambda: None
# In a notebook and under `solara run`, its first page calls home too, and that has no setting.
solara.checks.should_perform_jupyter_check = lambda: False
solara.checks.should_perform_solara_check = lambda: False
# Importing Solara's server would change a notebook's widgets, so only one that is there is guarded.
if hasattr(sys.modules.get("solara.server.starlette"), "routes"):
    from swaynet.server._routes import restrict_routes

    restrict_routes()
# Its banner would cover a plot's axis.
if "SOLARA_THEME_SHOW_BANNER" not in os.environ:
    solara.server.settings.theme.show_banner = False
