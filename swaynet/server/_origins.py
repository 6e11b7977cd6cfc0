"""Letting only the app's own pages connect to it.

A browser lets any site open a websocket to any server, and only tells the server which site it is.
A page in a frame counts as the site that it came from, so embedding needs no exception.
"""

import logging
from collections.abc import Sequence
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from swaynet._errors import InputError, quote

_USUAL_PORTS = {"http": 80, "https": 443}

log = logging.getLogger("swaynet")


def only_from_own_pages(app: ASGIApp, allowed_origins: Sequence[str]) -> ASGIApp:
    """Guard a websocket. Programs other than browsers name no origin, and are let in."""
    allowed = [_host_of_allowed(origin) for origin in allowed_origins]

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(scope=scope)
        origin = headers.get("origin")
        # A page cannot set either of these headers on a websocket.
        own = [headers.get("host", ""), *headers.get("x-forwarded-host", "").split(",")]
        if origin is None or any(_is_on(origin, host.strip()) for host in (*own, *allowed)):
            await app(scope, receive, send)
            return
        log.warning(
            "Refused a connection from a page of %s. If that is this app behind a proxy, have the "
            "proxy pass the Host header on, or give the address to swaynet serve --allow-origin.",
            quote(origin),
        )
        await WebSocketClose()(scope, receive, send)

    return guarded


def _host_of_allowed(origin: str) -> str:
    """An address given to --allow-origin, in the form of a Host header."""
    name, port = _name_and_port(origin)
    if name is None or port is None:
        raise InputError(
            f"--allow-origin takes an address like https://sway.example.edu, not {quote(origin)}."
        )
    return f"[{name}]:{port}" if ":" in name else f"{name}:{port}"


def _is_on(origin: str, host: str) -> bool:
    """Whether a page from `origin` was served by `host`."""
    name, port = _name_and_port(origin)
    own_name, own_port = _name_and_port(f"//{host}")
    # nginx's $host has no port, whichever the proxy listens on.
    return name is not None and name == own_name and own_port in (None, port)


def _name_and_port(address: str) -> tuple[str | None, int | None]:
    try:
        parts = urlsplit(address)
        return parts.hostname, parts.port or _USUAL_PORTS.get(parts.scheme)
    except ValueError:
        return None, None
