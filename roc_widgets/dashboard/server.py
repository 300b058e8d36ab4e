"""Starting Voilà so that it shows our notebooks and nothing else."""

import asyncio
import errno
import json
import logging
import re
import secrets
import shutil
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from importlib.resources import files
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpec, KernelSpecManager
from jupyter_core.paths import jupyter_path
from jupyter_core.utils import ensure_async
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from traitlets.config import Config
from voila.app import Voila

from ..core.errors import DataError
from .source import Source

CULL_SECONDS = 120


class OwnKernelSpecs(KernelSpecManager):
    """Runs kernels on this very Python, whatever kernels the user has registered."""

    def find_kernel_specs(self) -> dict[str, str]:
        return {NATIVE_KERNEL_NAME: ""}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        quiet = ["--IPKernelApp.log_level=ERROR", "--HistoryManager.enabled=False"]
        return KernelSpec(argv=argv + quiet, display_name="roc-widgets", language="python")


class Dashboard(Voila):
    """Voilà on sockets that are already bound, with a quiet start and a clean stop."""

    sockets: list[socket.socket]
    address: str

    def init_handlers(self) -> list[Any]:
        """Voilà ends with the route of its one notebook. Ours link to each other by name."""
        *others, (route, handler, options) = super().init_handlers()
        names = [path.name for path in Path(self.root_dir).glob("*.ipynb")]
        own = [
            (f"/(){re.escape(name)}", handler, options | {"notebook_path": name}) for name in names
        ]
        return [*others, *own, (route, handler, options)]

    def listen(self) -> None:
        HTTPServer(self.app).add_sockets(self.sockets)
        self.ioloop = IOLoop.current()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._interrupted)
        print(f"roc-widgets is running at {self.address}\nPress Ctrl-C to stop.", flush=True)
        if self.open_browser:
            threading.Thread(target=webbrowser.open, args=(self.address,), daemon=True).start()
        self.ioloop.start()

    def _interrupted(self, *_: Any) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)  # A second Ctrl-C must not orphan the kernels.
        asyncio.run_coroutine_threadsafe(self._shut_down(), asyncio.get_event_loop())

    async def _shut_down(self) -> None:
        logging.disable()  # A kernel that is still warming up would report its own end.
        try:
            # Cancelled halfway, a start would leave a process that the manager does not know.
            while starting := [
                task for task in self.kernel_manager._pending_kernels.values() if not task.done()
            ]:
                await asyncio.wait(starting)
            for pool in self.kernel_manager._pools.values():
                for warming in pool:
                    warming.cancel()
                pool.clear()
            await ensure_async(self.kernel_manager.shutdown_all(now=True))
        finally:
            self.ioloop.stop()


def _bind(ip: str, port: int) -> list[socket.socket]:
    try:
        return bind_sockets(port, ip)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise DataError(f"Port {port} is in use. Choose another with --port.") from None
        raise DataError(f"Cannot listen on {ip} port {port}: {error.strerror}.") from None


def serve(source: Source, *, ip: str, port: int, open_browser: bool) -> None:
    """Serve the dashboard until Ctrl-C."""
    sockets = _bind(ip, port)
    port = sockets[0].getsockname()[1]
    local = ip in ("127.0.0.1", "localhost", "::1")
    token = "" if local else secrets.token_hex(24)
    host = socket.gethostname() if ip in ("0.0.0.0", "::", "") else f"[{ip}]" if ":" in ip else ip
    source.export()
    with tempfile.TemporaryDirectory(prefix="roc-widgets-") as folder:
        # Voilà can serve what is in its root folder, so that holds our notebooks alone.
        notebook = Path(shutil.copytree(_notebooks(), Path(folder) / "root")) / "dashboard.ipynb"
        app = Dashboard.instance(
            config=_config(),
            config_file_paths=[folder],  # Never a voila.py from the user's folder.
            connection_dir_root=folder,
            notebook_path=str(notebook),
            ip=ip,
            port=port,
            token=token,
            open_browser=open_browser,
            log_level=logging.ERROR,
            # With no token, answering only to a local name keeps other sites' pages out.
            tornado_settings={"allow_remote_access": not local},
        )
        app.sockets = sockets
        app.address = f"http://{host}:{port}/" + (token and f"?token={token}")
        app.initialize([])
        logging.getLogger("tornado").setLevel(logging.ERROR)
        app.start()


def _notebooks() -> Path:
    for folder in map(
        Path, [f"{sys.prefix}/share/jupyter/roc-widgets", *jupyter_path("roc-widgets")]
    ):
        if folder.is_dir():
            return folder
    raise DataError("The dashboard's notebooks are missing. Install roc-widgets again.")


def _config() -> Config:
    config = Config(json.loads((files("roc_widgets.dashboard") / "voila.json").read_bytes()))
    voila = config.VoilaConfiguration
    voila.preheat_kernel = True
    voila.default_pool_size = 1
    config.VoilaKernelManager.preheat_denylist = ["lesson", "playground", "quickstart"]
    voila.kernel_spec_manager_class = OwnKernelSpecs
    # A closed tab's own request to end its kernel fails the XSRF check. Open tabs are spared.
    config.MappingKernelManager.cull_idle_timeout = CULL_SECONDS
    config.MappingKernelManager.cull_interval = max(CULL_SECONDS // 4, 1)
    return config
