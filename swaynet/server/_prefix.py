"""Serving under a path, behind a proxy that may or may not strip it."""

from urllib.parse import unquote

from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send


def under(prefix: str, app: ASGIApp) -> ASGIApp:
    """The app, answering both with and without `prefix` at the start of a path."""
    decoded = unquote(prefix)  # as a request's path is

    async def prefixed(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and scope["path"] == decoded:
            query = scope["query_string"].decode("latin-1")
            address = f"{prefix}/?{query}" if query else f"{prefix}/"
            return await RedirectResponse(address)(scope, receive, send)
        if scope["type"] != "lifespan":
            rest = scope["path"].removeprefix(f"{decoded}/").lstrip("/")
            scope = {**scope, "root_path": prefix, "path": f"{prefix}/{rest}"}
        await app(scope, receive, send)

    return prefixed if prefix else app
