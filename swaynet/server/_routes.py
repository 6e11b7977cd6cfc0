"""Solara's routes, cut down to what a page needs.

As it comes, Solara lets any visitor download into the installation and delete from it, read the
machine's load, choose where later visitors get their scripts, and drive the app from another site.
The routes are changed in place, since under `solara run` the server exists before we are imported.
"""

import os
from collections.abc import Sequence
from pathlib import PurePath

from solara.server import server, settings
from solara.server import starlette as solaras
from starlette.responses import PlainTextResponse
from starlette.routing import Mount, Route, WebSocketRoute, request_response, websocket_session
from starlette.types import ASGIApp, Receive, Scope, Send

from swaynet.server._origins import only_from_own_pages

# These stay as they are. Any route that this module does not name is closed.
_HARMLESS = (
    "/readyz",  # says "ok"
    "/jupyter/api/kernels/{id}",  # gives a fixed answer, which the page waits for
    "/_solara/api/close/{kernel_id}",  # ends a visit, for whoever knows its random id
    "/static",  # Solara's own scripts
    "/static/assets",  # its styles, and the folder `assets` of a user's own page
    "/static/public",  # the folder `public` of such a page; the app has none
)
_LOGIN = "/_solara/auth/"  # only there if the host has installed Solara's login
# Solara would take the path of all its scripts, for good, from the first request that has these.
_PATH_HEADERS = (b"script-name", b"x-script-name")


def restrict_routes(allowed_origins: Sequence[str] = ()) -> None:
    """Pages from `allowed_origins` may connect too, besides the server's own."""
    for route in solaras.routes:
        assert isinstance(route, Route | WebSocketRoute | Mount)
        if isinstance(route, WebSocketRoute):
            route.app = only_from_own_pages(websocket_session(route.endpoint), allowed_origins)
        elif isinstance(route, Route) and route.endpoint is solaras.root:
            route.app = _without_path_headers(request_response(solaras.root))
        elif route.path == "/_solara/cdn":
            route.app = solaras.StaticFilesOptionalAuth(
                directory=settings.assets.proxy_cache_dir, follow_symlink=True
            )
        elif route.path == "/jupyter/nbextensions":
            route.app = _ExtensionsInUse()
        elif route.path not in _HARMLESS and not route.path.startswith(_LOGIN):
            route.app = PlainTextResponse("Not Found", status_code=404)


def _without_path_headers(app: ASGIApp) -> ASGIApp:
    async def page(scope: Scope, receive: Receive, send: Send) -> None:
        headers = [(name, value) for name, value in scope["headers"] if name not in _PATH_HEADERS]
        await app({**scope, "headers": headers}, receive, send)

    return page


class _ExtensionsInUse(solaras.StaticNbFiles):
    """The widgets that the page loads, and not all else in the host's Jupyter folders."""

    def lookup_path(self, path: str) -> tuple[str, os.stat_result | None]:
        names, _ = server.get_nbextensions()
        in_use = {PurePath(f"{name}.js").parts[:1] for name in names}
        if PurePath(path).parts[:1] not in in_use:
            return "", None
        return super().lookup_path(path)
