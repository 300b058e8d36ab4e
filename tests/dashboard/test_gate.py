"""Every route, Voilà's own included, behind the checks of Host, token and site."""

import json
import re
import sys
from contextlib import suppress
from http.client import HTTPConnection
from urllib.parse import urlparse

import pytest

from ..servers import dashboard, kernels, until

pytestmark = pytest.mark.slow

# The real server, which also writes down its table of routes.
LISTING = """
import json, pathlib
from roc_widgets import cli
from roc_widgets.dashboard import gate, server

def patterns(router):
    for rule in router.rules:
        if hasattr(rule.target, "rules"):
            yield from patterns(rule.target)
        else:
            yield rule.matcher.regex.pattern.removesuffix("$")

listen = server.Dashboard.listen
def listing(self):
    routes = {*patterns(self.app.default_router), *gate._DOORS}
    pathlib.Path("routes.json").write_text(json.dumps(sorted(routes)))
    listen(self)
server.Dashboard.listen = listing
cli.main()
"""
ID = r"(?P<kernel_id>\w+-\w+-\w+-\w+-\w+)"
NOTEBOOKS = ["dashboard", "lessons", "playground", "quickstart", "lesson-1-cutoffs"]
NOTEBOOKS += ["lesson-2-areas", "lesson-3-windows", "lesson-4-crossing", "lesson-5-bands"]
NOTEBOOKS += ["lesson-6-readers", "models", "plan", "lesson-1b-predictive-values"]
NOTEBOOKS += ["lesson-1c-costs", "lesson-2b-calibration", "lesson-2c-sample-size"]
# Each route with a path on it. All are released, so none may go.
ROUTES = {
    f"/api/kernels/{ID}": "/api/kernels/KERNEL",
    f"/api/kernels/{ID}/channels": "/api/kernels/KERNEL/channels",
    f"/voila/query/{ID}": "/voila/query/KERNEL",
    "/voila/api/shutdown/(.*)": "/voila/api/shutdown/KERNEL",
    "/voila/api/themes/(.*)": "/voila/api/themes/@jupyterlab/theme-light-extension/index.css",
    "/voila/templates/(.*)": "/voila/templates/lab/static/voila-style.js",
    "/roc-widgets/page-failed": "/roc-widgets/page-failed",
    "/voila/static/(.*)": "/voila/static/voila.js",
    "/voila/labextensions/(.*)": "/voila/labextensions/bqplot/package.json",
    "/voila/files/(.*)": "/voila/files/dashboard.ipynb",
    "/login": "/login",
    "/logout": "/logout",
    "/(.*)": "/",
} | {"/()" + re.escape(f"{name}.ipynb"): f"/{name}.ipynb" for name in NOTEBOOKS}
SOCKET = {"Upgrade": "websocket", "Connection": "Upgrade", "Sec-WebSocket-Version": "13"}
SOCKET["Sec-WebSocket-Key"] = "dGhlIHNhbXBsZSBub25jZQ=="
WAYS = [("GET", {}), ("GET", SOCKET), *((m, {}) for m in ("HEAD", "POST", "DELETE", "OPTIONS"))]


def ask(server, path, method="GET", headers=None, body=None):
    """The status, and the headers with the text. A socket's text is its first message."""
    address = urlparse(server.url)
    connection = HTTPConnection(address.hostname, address.port, timeout=90)
    connection.request(method, path, body, headers or {})
    response = connection.getresponse()
    content = b""
    if response.status == 101:
        connection.sock.settimeout(2)
    with suppress(TimeoutError):
        content = response.fp.read1(4096) if response.status == 101 else response.read()
    connection.close()
    return response.status, f"{response.headers}{content.decode(errors='replace')}"


def kernel_of(page):
    return re.search(r'"kernelId": "([\w-]+)"', page)[1]


def started(folder, *arguments):
    with dashboard(folder, *arguments, command=[sys.executable, "-c", LISTING]) as server:
        server.token = server.url.partition("?token=")[2]
        server.kernel = kernel_of(ask(server, f"/?token={server.token}")[1])
        server.paths = [path.replace("KERNEL", server.kernel) for path in ROUTES.values()]
        server.routes = json.loads((folder / "routes.json").read_text())
        until(lambda: len(kernels(server)) == 2)  # The next one is warm.
        yield server


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    yield from started(tmp_path_factory.mktemp("local"))


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    yield from started(tmp_path_factory.mktemp("shared"), "--ip", "127.0.0.2")


def answers(server, headers, query=""):
    """The status of each way of asking each route, none of which may start or end a kernel."""
    before = set(kernels(server))
    found = {
        (path, method, bool(more)): ask(server, path + query, method, more | headers)
        for path in server.paths
        for method, more in WAYS
    }
    assert set(kernels(server)) == before
    assert not [key for key, (_, text) in found.items() if server.token and server.token in text]
    return {key: status for key, (status, _) in found.items()}


def test_these_are_all_the_routes(local, shared):
    assert local.routes == shared.routes == sorted(ROUTES)
    assert all(map(re.fullmatch, ROUTES, local.paths))


@pytest.mark.parametrize("host", ["elsewhere.invalid", "localhost.invalid", "127.0.0.1.invalid"])
def test_no_route_answers_to_another_name(local, host):
    assert set(answers(local, {"Host": host}).values()) == {403}


@pytest.mark.parametrize(
    "headers",
    [
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Origin": "http://elsewhere.invalid"},
        {"Origin": "null"},
        {"Referer": "http://127.0.0.1:1/page"},
    ],
    ids=str,
)
def test_no_route_answers_another_site(local, shared, headers):
    assert set(answers(local, headers).values()) == {403}
    assert set(answers(shared, headers | {"Cookie": cookie(shared)}).values()) == {403}


def cookie(server):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    status, text = ask(server, "/login", "POST", form, f"password={server.token}")
    assert status == 302
    return re.search(r"Set-Cookie: ([^;]+);.*HttpOnly.*SameSite=Strict", text)[1]


@pytest.mark.parametrize("query", ["", "?token=", "?token=%C3%A9"])
def test_no_route_works_without_the_token(shared, query):
    wrong = {"Authorization": "token wrong", "Cookie": cookie(shared)[:-1]}
    for (path, method, _), status in answers(shared, wrong, query).items():
        if path in ("/login", "/logout"):
            assert status in ((200,) if method == "GET" else (401, 405))
        else:
            assert status in (302, 403), path


def test_no_route_gives_the_token_away(shared):
    one_of_each = [path for path in shared.paths if not re.match(r"/[\w-]+\.ipynb", path)]
    for path in [*one_of_each, "/lessons.ipynb"]:
        more = SOCKET if "/query/" in path else {}
        status, text = ask(shared, f"{path}?token={shared.token}", headers=more)
        assert status < 500, path
        assert shared.token not in text, path
        assert status == 101 or not more
    assert not [k for k in kernels(shared) if shared.token in " ".join(k.environ().values())]


def test_each_way_of_showing_the_token(shared):
    path = f"/api/kernels/{shared.kernel}"
    assert ask(shared, f"{path}?token={shared.token}")[0] == 200
    assert ask(shared, path, headers={"Authorization": f"token {shared.token}"})[0] == 200
    assert ask(shared, path, headers={"Cookie": cookie(shared)})[0] == 200
    assert (
        ask(shared, f"{path}?token={shared.token}", headers={"Sec-Fetch-Site": "cross-site"})[0]
        == 200
    )


@pytest.mark.parametrize(
    "target", ["//elsewhere.invalid", "/%5Celsewhere.invalid", "http://x.invalid"]
)
def test_logging_in_leads_nowhere_else(shared, target):
    text = ask(shared, f"/login?next={target}&token={shared.token}")[1]
    assert re.search(r"Location: /[^/\\]", text)


def test_a_link_to_a_view_survives_a_login_and_a_visit_from_another_site(local, shared):
    view = "/?example=melanoma&fpr_range=0,0.3"
    login = re.search(r"Location: (\S+)", ask(shared, view)[1])[1]
    assert f"Location: {view}\n" in ask(shared, f"{login}&token={shared.token}")[1]
    page = ask(local, view, headers={"Sec-Fetch-Site": "cross-site"})[1]
    assert f'href="{view.replace("&", "&amp;")}"' in page


def test_logging_out(local, shared):
    assert ask(local, "/logout")[0] == 200
    status, text = ask(shared, "/logout", headers={"Cookie": cookie(shared)})
    assert status == 200
    assert re.search(r'Set-Cookie: roc-widgets-\d+=""', text)


def test_the_limit_on_pages(tmp_path):
    with dashboard(tmp_path, "--max-pages", "2") as server:
        first, _ = (kernel_of(ask(server, path)[1]) for path in ("/", "/lessons.ipynb"))
        for path in ("/", "/playground.ipynb"):
            status, text = ask(server, path)
            assert status == 503
            assert "limit is 2 pages" in text
        until(lambda: [k for k in kernels(server) if "exec_lines" in " ".join(k.cmdline())])
        assert len(kernels(server)) <= 4  # With a warm one for the dashboard, and one for a lesson.
        xsrf = {"Cookie": "_xsrf=abcd", "X-XSRFToken": "abcd"}
        assert ask(server, f"/voila/api/shutdown/{first}", "POST", xsrf)[0] == 204
        spare = [" ".join(k.cmdline()) for k in kernels(server)]
        assert kernel_of(ask(server, "/lessons.ipynb")[1]) in " ".join(spare)
