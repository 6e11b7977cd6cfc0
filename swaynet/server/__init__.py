"""The browser app: `swaynet serve`, `solara run swaynet.server`, or `App()` in a notebook."""

import os

import solara.server.settings

from swaynet.server._app import App, Page, _bare_layout

__all__ = ["App", "Page"]

# Without this, Solara would make a page of every module here and put a bar above them.
routes = [solara.Route("/", component=Page, label="swaynet", layout=_bare_layout)]

# Solara reports usage to its makers unless told not to. A class's visits are nobody's business.
if "SOLARA_TELEMETRY_MIXPANEL_ENABLE" not in os.environ:
    solara.server.settings.telemetry.mixpanel_enable = False
