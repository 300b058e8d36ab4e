"""The route by which a page that failed to open tells the server's log.

`roc-widgets` has it built in. On Binder and JupyterHub, this file is a Jupyter Server extension.
"""

from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.utils import url_path_join
from tornado.web import authenticated

from .templates import compile_once
from .transport import prefer_socket_files

# The page sends only a key, so nobody can write text of their own into the log.
REASONS = {
    "cut-off": "it was cut off before its end",
    "no-output": "its kernel's output did not arrive",
    "no-widget": "one of its scripts or widgets did not load in the browser",
    "stuck": "it was still not live after five minutes",
}


class PageFailed(JupyterHandler):
    @authenticated
    def get(self) -> None:
        reason = REASONS.get(self.get_query_argument("reason", ""))
        if reason:
            self.log.error("A roc-widgets page failed to open: %s.", reason)
        self.set_header("Cache-Control", "no-store")
        self.set_status(204 if reason else 400)


def route(base_url: str) -> tuple[str, type[PageFailed]]:
    return url_path_join(base_url, "roc-widgets/page-failed"), PageFailed


def _load_jupyter_server_extension(server: Any) -> None:
    compile_once()
    prefer_socket_files(server.kernel_manager.config, server.runtime_dir)
    server.web_app.add_handlers(".*$", [route(server.base_url)])
