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
import warnings
import webbrowser
from importlib.resources import files
from pathlib import Path
from typing import Any

from jupyter_core.paths import jupyter_path
from jupyter_core.utils import ensure_async
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from traitlets.config import Config
from voila.app import Voila

from ..core.support.errors import DataError
from . import extension
from .gate import Gate
from .kernels import PAGE_FIRST, Kernels, OpenPages, OwnKernelSpecs, PageHandler
from .source import Source
from .templates import compile_once
from .transport import prefer_socket_files

CULL_SECONDS = 120  # For a page that could not give its kernel back, or may yet reconnect.


class Dashboard(Voila):
    """Voilà on sockets that are already bound, with a quiet start and a clean stop."""

    sockets: list[socket.socket]
    address: str
    secret: str  # Voilà's own token stays empty: the Gate has this one.
    max_pages: int

    def init_settings(self) -> dict[str, Any]:
        prefer_socket_files(self.config, self.connection_dir)
        return dict(super().init_settings())

    def init_handlers(self) -> list[Any]:
        """Voilà ends with the route of its one notebook. Ours link to each other by name."""
        *others, (route, _, options) = super().init_handlers()
        names = [path.name for path in Path(self.root_dir).glob("*.ipynb")]
        own = [(f"/(){re.escape(k)}", PageHandler, options | {"notebook_path": k}) for k in names]
        return [extension.route(self.server_url), *others, *own, (route, PageHandler, options)]

    def listen(self) -> None:
        gate = Gate(self.app, self.secret, self.port)
        self.app.settings.update(
            gate=gate, open_pages=OpenPages(self.kernel_manager, self.max_pages)
        )
        HTTPServer(gate).add_sockets(self.sockets)
        self.ioloop = IOLoop.current()
        for number in _stop_signals():
            signal.signal(number, self._interrupted)
        print(f"roc-widgets is running at {self.address}\nPress Ctrl-C to stop.", flush=True)
        if self.open_browser:
            threading.Thread(target=webbrowser.open, args=(self.address,), daemon=True).start()
        self.ioloop.start()

    def _interrupted(self, *_: Any) -> None:
        for number in _stop_signals():
            signal.signal(number, signal.SIG_IGN)  # A second Ctrl-C must not orphan the kernels.
        asyncio.run_coroutine_threadsafe(self._shut_down(), asyncio.get_event_loop())

    async def _shut_down(self) -> None:
        logging.disable()  # A kernel that is still warming up would report its own end.
        warnings.simplefilter("ignore", RuntimeWarning)  # So would one that has yet to start.
        try:
            # Cancelled halfway, a start would leave a process that the manager does not know.
            while starting := [
                task for task in self.kernel_manager._pending_kernels.values() if not task.done()
            ]:
                await asyncio.wait(starting)
            self.kernel_manager.stop_filling()
            for pool in self.kernel_manager._pools.values():
                for warming in pool:
                    warming.cancel()
                pool.clear()
            await ensure_async(self.kernel_manager.shutdown_all(now=True))
        finally:
            self.ioloop.stop()


def _stop_signals() -> list[int]:
    """A closed terminal stops the server too, unless that is ignored, as under nohup."""
    hangup = getattr(signal, "SIGHUP", None)
    heeded = [hangup] if hangup and signal.getsignal(hangup) != signal.SIG_IGN else []
    return [signal.SIGINT, signal.SIGTERM, *heeded]


def _bind(ip: str, port: int) -> list[socket.socket]:
    try:
        return bind_sockets(port, ip)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise DataError(f"Port {port} is in use. Choose another with --port.") from None
        raise DataError(f"Cannot listen on {ip} port {port}: {error.strerror}.") from None


def serve(source: Source, *, ip: str, port: int, open_browser: bool, max_pages: int) -> None:
    """Serve the dashboard until Ctrl-C."""
    sockets = _bind(ip, port)
    port = sockets[0].getsockname()[1]
    local = ip in ("127.0.0.1", "localhost", "::1")
    token = "" if local else secrets.token_hex(24)
    host = socket.gethostname() if ip in ("0.0.0.0", "::", "") else f"[{ip}]" if ":" in ip else ip
    source.export()
    compile_once()
    config = _config()
    config.VoilaConfiguration.resources = {"opens_something_else": not source.is_the_usual_start}
    with tempfile.TemporaryDirectory(prefix="roc-widgets-") as folder:
        # Voilà can serve what is in its root folder, so that holds our notebooks alone.
        notebook = Path(shutil.copytree(_notebooks(), Path(folder) / "root")) / "dashboard.ipynb"
        app = Dashboard.instance(
            config=config,
            config_file_paths=[folder],  # Never a voila.py from the user's folder.
            connection_dir_root=folder,
            notebook_path=str(notebook),
            ip=ip,
            port=port,
            token="",
            open_browser=open_browser,
            log_level=logging.ERROR,
        )
        app.sockets, app.secret, app.max_pages = sockets, token, max_pages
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
    config.VoilaKernelManager.preheat_denylist = [
        "lesson",
        "models",
        "plan.ipynb",
        "playground",
        "quickstart",
    ]
    config.VoilaKernelManager.fill_delay = PAGE_FIRST
    voila.kernel_spec_manager_class = OwnKernelSpecs
    voila.multi_kernel_manager_class = Kernels
    config.MappingKernelManager.cull_idle_timeout = CULL_SECONDS
    config.MappingKernelManager.cull_interval = max(CULL_SECONDS // 4, 1)
    return config
