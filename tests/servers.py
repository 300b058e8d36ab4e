"""Servers for the tests, on this machine's loopback addresses."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

BIN = Path(sys.executable).parent


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)
    return value


def kernels(server):
    """The kernels' processes, a warm one included."""
    found = []
    for child in psutil.Process(server.pid).children():
        with suppress(psutil.Error):
            found += [child] * ("ipykernel_launcher" in child.cmdline())
    return found


def transports(server):
    """How the server's kernels are connected: "tcp" or "ipc"."""
    files = (Path(k.cmdline()[k.cmdline().index("-f") + 1]) for k in kernels(server))
    return {json.loads(file.read_text())["transport"] for file in files}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def fetch(url, **headers):
    """The status and the text, or (None, "") if nothing listens."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(urllib.request.Request(url, headers=headers), timeout=90) as response:
            return response.status, response.read().decode(errors="replace")
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode()
    except urllib.error.URLError:
        return None, ""


@contextmanager
def process(command, folder, **environment):
    """Run a server with a home of its own. Its output is in `.log`."""
    log = folder / "server.log"
    home = {"HOME": str(folder / "home"), "PATH": f"{Path(command[0]).parent}:{os.environ['PATH']}"}
    with log.open("w") as output:
        server = subprocess.Popen(
            [str(part) for part in command],
            cwd=folder,
            env=os.environ | home | environment,
            stdin=subprocess.DEVNULL,
            preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # Also under nohup.
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    server.log = log
    try:
        yield server
    finally:
        server.send_signal(signal.SIGTERM)
        try:
            server.wait(30)
        finally:
            server.kill()


@contextmanager
def dashboard(folder, *arguments, command=(BIN / "roc-widgets",), **environment):
    command = [*command, *arguments, "--no-browser", "--port", "0"]
    with process(command, folder, **environment) as server:

        def address():
            assert server.poll() is None, server.log.read_text()
            return re.search(r"http://\S+(?=\n)", server.log.read_text())

        server.url = until(address)[0]
        yield server


@contextmanager
def jupyter(folder, prefix="/", scripts=BIN, app="lab", **environment):
    """JupyterLab or Notebook on `folder`, asking no other host for news or updates."""
    port = free_port()
    settings = folder / "home/.jupyter/lab/user-settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True, exist_ok=True)
    (settings / "notification.jupyterlab-settings").write_text(json.dumps({"fetchNews": "false"}))
    command = [
        *(scripts / f"jupyter-{app}", "--no-browser", "--allow-root", "--ip=127.0.0.1"),
        *(f"--port={port}", f"--ServerApp.base_url={prefix}", "--IdentityProvider.token=test"),
        *("--LabApp.extension_manager=readonly", "--LabApp.expose_app_in_browser=True"),
        "--JupyterNotebookApp.expose_app_in_browser=True",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with (
        tempfile.TemporaryDirectory(dir="/tmp") as runtime,  # Short, so that sockets fit.
        process(command, folder, JUPYTER_RUNTIME_DIR=runtime, **environment) as server,
    ):
        server.url = f"http://127.0.0.1:{port}{prefix}"
        until(lambda: fetch(server.url + "api")[0] == 200)
        yield server
