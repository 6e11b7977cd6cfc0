"""The server only serves. All of this goes to scratch assets and to a mock on 127.0.0.1."""

import contextlib
import http.client
import http.server
import threading
import uuid
from types import SimpleNamespace

import pytest

from tests.helpers import SWAYNET, swaynet_afresh
from tests.server.browser import run_by_solara, served

pytestmark = [pytest.mark.xdist_group("routes"), pytest.mark.same_on_any_mesa, pytest.mark.slow]
HIDDEN = "https://hidden.example.edu"


@contextlib.contextmanager
def mock_of_a_cdn():
    asked = []

    class Generous(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(b"downloaded")

    with http.server.HTTPServer(("127.0.0.1", 0), Generous) as mock:
        threading.Thread(target=mock.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{mock.server_port}/", asked
        mock.shutdown()


@contextlib.contextmanager
def swaynet_serve(**variables):
    command = (*SWAYNET, "serve", "--port", "0", "--allow-origin", HIDDEN)
    with served(command, **variables) as (address, _):
        yield address


@pytest.fixture(scope="module", params=["swaynet serve", "solara run"])
def app(request, tmp_path_factory):
    assets, jupyter = tmp_path_factory.mktemp("assets"), tmp_path_factory.mktemp("jupyter")
    (assets / "library@1" / "dist").mkdir(parents=True)
    (assets / "library@1" / "dist" / "main.js").write_text("installed")
    (jupyter / "nbextensions").mkdir()
    (jupyter / "nbextensions" / "notes.txt").write_text("the host's")
    with mock_of_a_cdn() as (cdn, downloads):
        variables = {"SOLARA_ASSETS_PROXY_CACHE_DIR": str(assets), "SOLARA_ASSETS_CDN": cdn}
        variables["JUPYTER_PATH"] = str(jupyter)
        is_ours = request.param == "swaynet serve"
        server = (
            swaynet_serve(**variables) if is_ours else run_by_solara("swaynet.server", **variables)
        )
        with server as address:
            host = address.removeprefix("http://")
            # Solara remembers what the very first visitor says.
            ask(host, "/", {"Script-Name": "/planted", "X-Script-Name": "/planted"})
            yield SimpleNamespace(host=host, assets=assets, downloads=downloads, is_ours=is_ours)


def ask(host, path, headers=None, method="GET"):
    with contextlib.closing(http.client.HTTPConnection(host, timeout=60)) as connection:
        connection.request(method, path, headers=headers or {})
        response = connection.getresponse()
        return response.status, "" if response.status == 101 else response.read().decode()


def is_let_in(app, headers):
    handshake = {"Upgrade": "websocket", "Connection": "Upgrade", "Sec-WebSocket-Version": "13"}
    handshake["Sec-WebSocket-Key"] = "A" * 22 + "=="
    path = f"/jupyter/api/kernels/{uuid.uuid4()}/channels?session_id={uuid.uuid4()}"
    status, _ = ask(app.host, path, handshake | headers)
    assert status in (101, 403)
    return status == 101


@pytest.mark.parametrize("path", ["other@2/main.js", "other", "library@1/dist", "../x", ""])
def test_assets_are_neither_downloaded_nor_deleted(app, path):
    before = sorted(app.assets.rglob("*"))
    assert ask(app.host, f"/_solara/cdn/{path}")[0] == 404
    assert (sorted(app.assets.rglob("*")), app.downloads) == (before, [])
    assert ask(app.host, "/_solara/cdn/library@1/dist/main.js") == (200, "installed")


def test_routes_that_the_page_does_not_need_are_closed(app):
    for path in "/resourcez", "/resourcez?verbose=1", "/jupyter/nbextensions/notes.txt":
        assert ask(app.host, path)[0] == 404
    assert ask(app.host, "/_solara/api/evict/1", method="POST")[0] == 404
    assert ask(app.host, "/jupyter/nbextensions/jupyter-vue/../notes.txt")[0] == 404
    assert ask(app.host, "/jupyter/nbextensions/jupyter-vue/nodeps.js")[0] == 200


def test_a_visitor_cannot_choose_where_the_next_one_gets_its_scripts(app):
    status, page = ask(app.host, "/")
    assert status == 200 and "/planted" not in page


@pytest.mark.parametrize(
    "origin",
    ["https://other.example", "http://127.0.0.1:1", "http://127.0.0.1.example", "null", "http://["],
)
def test_a_page_of_another_site_cannot_connect(app, origin):
    assert not is_let_in(app, {"Origin": origin})


def test_the_apps_own_pages_connect_directly_and_through_a_proxy(app):
    assert is_let_in(app, {}) and is_let_in(app, {"Origin": f"http://{app.host}"})
    public = "sway.example.edu"
    as_in_the_manual = {"Host": public, "X-Forwarded-Proto": "https"}
    assert is_let_in(app, as_in_the_manual | {"Origin": f"https://{public}"})
    assert is_let_in(app, as_in_the_manual | {"Origin": f"https://{public}:8443"})
    assert not is_let_in(app, as_in_the_manual | {"Origin": "https://course.example.edu"})
    assert is_let_in(app, {"X-Forwarded-Host": public, "Origin": f"https://{public}"})
    assert is_let_in(app, {"Origin": HIDDEN}) == app.is_ours


@pytest.mark.parametrize("flags", [("--allow-origin", "*"), ("--root-path", '/a"b')])
def test_a_bad_address_is_refused_by_name(flags):
    result = swaynet_afresh("serve", "--port", 0, *flags)
    assert result.returncode == 2 and flags[0] in result.stderr
