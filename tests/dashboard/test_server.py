import signal
import socket
import tempfile
from urllib.parse import urlparse

import psutil
import pytest
from traitlets.config import Config

from roc_widgets.cli import main
from roc_widgets.dashboard.transport import prefer_socket_files

from ..browser.crowd import has_its_widget
from ..servers import dashboard, fetch, transports, until

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("user")
    (folder / "secret.png").write_text("private")
    (folder / "data.csv").write_text("ill,x\nno,1\nno,3\nyes,2\nyes,4\n")
    (folder / "voila.py").write_text("raise SystemExit('a stranger was run')")
    with dashboard(folder, "serve", "data.csv", "--positive", "yes", TMPDIR="/tmp") as running:
        yield running


def test_it_listens_on_loopback_alone(server):
    listening = [
        c.laddr for c in psutil.Process(server.pid).net_connections() if c.status == "LISTEN"
    ]
    assert listening == [("127.0.0.1", urlparse(server.url).port)]
    status, page = fetch(server.url)
    assert status == 200
    assert has_its_widget(page)
    assert "cdn." not in page
    assert transports(server) == {"ipc"}  # A kernel needs no port that another could take.


def test_tcp_stays_where_sockets_do_not_fit_or_it_was_chosen(tmp_path):
    (deep := tmp_path / ("x" * 100)).mkdir()
    unset, chosen = Config(), Config({"KernelManager": {"transport": "tcp"}})
    prefer_socket_files(unset, str(deep))
    prefer_socket_files(chosen, tempfile.gettempdir())
    assert ("transport" in unset.KernelManager, chosen.KernelManager.transport) == (False, "tcp")


@pytest.mark.parametrize(
    "path",
    [
        "secret.png",
        "voila/files/secret.png",
        "voila/files/data.csv",
        "voila/files/dashboard.ipynb",
        "api/contents",
    ],
)
def test_it_serves_none_of_the_users_files(server, path):
    status, page = fetch(server.url + path)
    assert status in (403, 404)
    assert "private" not in page


def test_it_answers_to_local_names_only(server):
    status, page = fetch(server.url, Host="elsewhere.invalid")
    assert status == 403
    assert "cdn." not in page


def test_another_address_needs_a_token(tmp_path):
    with dashboard(tmp_path, "--ip", "127.0.0.2") as server:
        address, token = server.url.split("?token=")
        assert len(token) >= 32
        for url in (address, f"{address}?token=wrong"):
            page = fetch(url)[1]
            assert not has_its_widget(page)
            assert "cdn." not in page
        assert has_its_widget(fetch(server.url)[1])


@pytest.mark.parametrize(
    ("visited", "stop"), [(False, signal.SIGINT), (True, signal.SIGINT), (True, signal.SIGHUP)]
)
def test_ctrl_c_or_a_closed_terminal_leaves_nothing_behind(tmp_path, visited, stop):
    scratch = tmp_path / "tmp"
    scratch.mkdir()
    with dashboard(tmp_path, TMPDIR=str(scratch)) as server:
        if visited:
            fetch(server.url)
        kernels = until(psutil.Process(server.pid).children)
        server.send_signal(stop)
        assert server.wait(30) == 0
    assert not any(kernel.is_running() for kernel in kernels)
    assert len(server.log.read_text().splitlines()) == 2, server.log.read_text()
    assert not list(scratch.iterdir())


def one_line(capsys):
    (line,) = capsys.readouterr().err.splitlines()
    return line


def test_a_busy_port(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["--port", str(port), "--no-browser"]) == 1
    assert f"Port {port} is in use" in one_line(capsys)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "There is no file"),
        (b"", "is empty"),
        (b"y\n0\n1\n", "one column"),
        (b"y;a\n0;950\n1;1.234\n", "with --decimal"),
    ],
)
def test_a_bad_file(capsys, tmp_path, content, message):
    if content is not None:
        (tmp_path / "data.csv").write_bytes(content)
    assert main([str(tmp_path / "data.csv")]) == 1
    assert message in one_line(capsys)


@pytest.mark.parametrize(
    "arguments", [["--port", "99999"], ["--max-pages", "0"], ["--truth", "y"], ["--nonsense"]]
)
def test_bad_arguments(capsys, arguments):
    assert main(arguments) == 2
    assert "roc-widgets: " in one_line(capsys)
