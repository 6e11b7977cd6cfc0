"""`swaynet serve`, which runs the Solara app of `swaynet.server` under uvicorn."""

import os
import re
import socket
import sys
import warnings
import webbrowser
from typing import Annotated

import typer

from swaynet._errors import InputError, quote

_SOLARA_DEFAULTS = {
    "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "False",
    "SOLARA_THEME_LOADER": "plain",
    "SOLARA_THEME_TITLE": "swaynet",
    # How long a lost connection's model is kept, and how many are kept at once.
    "SOLARA_KERNEL_CULL_TIMEOUT": "5m",
    "SOLARA_KERNEL_MAX_COUNT": "200",
}
# What --root-path may be: parts that each start with a slash, and not with a dot after it.
# JupyterHub's paths hold the user's name, with any @ as it is and most else escaped.
_PATH = re.compile(r"(/(?!\.)([\w.~@+-]|%[0-9A-Fa-f]{2})+)*", re.ASCII)


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8765,
    host: Annotated[str, typer.Option(help="0.0.0.0 lets other machines in.")] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open the page, if run from a terminal.")] = True,
    root_path: Annotated[str, typer.Option(help="The path that a proxy puts it under.")] = "",
    model: Annotated[
        str, typer.Option(metavar="NAME|FILE.py:CLASS", help="The model that the app opens with.")
    ] = "",
    allow_origin: Annotated[
        list[str] | None,
        typer.Option(metavar="ADDRESS", help="The app's address behind a proxy that hides it."),
    ] = None,
) -> None:
    """Explore the models in the browser."""
    prefix = f"/{root_path.strip('/')}".rstrip("/")
    if not _PATH.fullmatch(prefix):
        raise InputError(f"--root-path must be a path such as /sway, not {quote(root_path)}.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        server_socket = socket.create_server((host, port), family=family)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error
        raise InputError(
            f"Cannot listen on {host}, port {port}: {reason}. Try another --port."
        ) from None
    # The user's own variables win over our defaults, but cannot choose another app.
    os.environ.update(_SOLARA_DEFAULTS | dict(os.environ) | {"SOLARA_APP": "swaynet.server"})
    if prefix:
        os.environ["SOLARA_ROOT_PATH"] = prefix
    print("Starting.", flush=True)

    # Solara reads the variables when it is imported, so these imports must wait until here.
    import uvicorn
    from solara.server.starlette import app

    from swaynet.bindings.ahead import compile_all
    from swaynet.replay import record
    from swaynet.server._library import open_with
    from swaynet.server._prefix import under
    from swaynet.server._routes import restrict_routes

    restrict_routes(allow_origin or ())
    opening_setup = open_with(model) if model else None
    compile_all()
    if opening_setup:  # so that its rules are compiled too, and a fault in it is raised here
        record(opening_setup.user_model.build({}, seed=0), ticks=1)
    address = f"http://{_host_in_address(host)}:{server_socket.getsockname()[1]}"
    if prefix:
        address += f"{prefix}/"
    print(f"swaynet is at {address} (Ctrl-C stops it)", flush=True)
    if browser and sys.stdout.isatty():
        webbrowser.open(address)
    # This warning matters only to a page embedded in another site; docs/teaching.md covers that.
    warnings.filterwarnings("ignore", "Cookies with samesite=none")
    config = uvicorn.Config(
        under(prefix, app),
        log_level="warning",
        ws_per_message_deflate=False,  # compressing frames would cost more than computing them
        ws_ping_timeout=None,  # the answer to a ping is not read while a visitor's model is busy
        timeout_graceful_shutdown=2,
    )
    uvicorn.Server(config).run([server_socket])


def _host_in_address(host: str) -> str:
    """How a browser on this machine names the host that the server listens on."""
    if host == "0.0.0.0":
        return "127.0.0.1"
    if host == "::":
        return "[::1]"
    return f"[{host}]" if ":" in host else host
