"""Serving under a path, behind a proxy that may or may not strip it."""

from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send


def under(prefix: str, app: ASGIApp) -> ASGIApp:
    async def prefixed(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and scope["path"] == prefix:
            query = scope["query_string"].decode("latin-1")
            return await RedirectResponse(f"{prefix}/{query and '?'}{query}")(scope, receive, send)
        if scope["type"] != "lifespan":
            rest = scope["path"].removeprefix(f"{prefix}/").lstrip("/")
            scope = {**scope, "root_path": prefix, "path": f"{prefix}/{rest}"}
        await app(scope, receive, send)

    return prefixed if prefix else app
