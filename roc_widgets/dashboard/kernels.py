"""A kernel for each open page, up to a limit."""

import re
import sys
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpec, KernelSpecManager
from jupyter_core.utils import ensure_async
from tornado.web import HTTPError
from voila.tornado.handler import TornadoVoilaHandler

from ..core.support.formatting import counted
from .gate import link, notice

_KERNEL_ID = re.compile(r'"kernelId": "([\w-]+)"')  # Voilà tells only the page which it took.


class OwnKernelSpecs(KernelSpecManager):
    """Runs kernels on this very Python, whatever kernels the user has registered."""

    def find_kernel_specs(self) -> dict[str, str]:
        return {NATIVE_KERNEL_NAME: ""}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        quiet = ["--IPKernelApp.log_level=ERROR", "--HistoryManager.enabled=False"]
        return KernelSpec(argv=argv + quiet, display_name="roc-widgets", language="python")


class OpenPages:
    """The pages that are loading, and the kernels of those that have loaded."""

    def __init__(self, manager: Any, limit: int) -> None:
        self._manager, self.limit = manager, limit
        self.loading = 0
        self.kernels: set[str] = set()

    def are_at_limit(self) -> bool:
        self.kernels = {kernel for kernel in self.kernels if kernel in self._manager}
        return self.loading + len(self.kernels) >= self.limit


class PageHandler(TornadoVoilaHandler):
    _left = False

    async def get(self, path: str | None = None) -> None:
        if path:  # No notebook of ours, and so no kernel.
            return self.redirect_to_file(path)  # type: ignore[no-any-return]
        pages: OpenPages = self.settings["open_pages"]
        self.settings["gate"].give_pass(self)
        if pages.are_at_limit():
            self.set_header("Retry-After", "30")
            text = (
                f"Too many pages are open: this server's limit is {counted(pages.limit, 'page')}. "
                "Close one, or start roc-widgets with a higher --max-pages."
            )
            return notice(self, 503, text, link(self.request.path, "Try again"))
        pages.loading += 1
        kernel = None
        try:
            async for html in self.get_generator(path=path):
                if kernel is None and (found := _KERNEL_ID.search(html)):
                    kernel = found[1]
                    # However long it has been kept warm, it is not to be ended as idle now.
                    self.kernel_manager.get_kernel(kernel).last_activity = datetime.now(UTC)
                if not self._left:
                    self.write(html)
                    self.flush()
        finally:
            pages.loading -= 1
            if kernel is not None:
                pages.kernels.add(kernel)
                if self._left:
                    with suppress(HTTPError, KeyError):  # The page has already given it back.
                        await ensure_async(self.kernel_manager.shutdown_kernel(kernel))
        return None

    def on_connection_close(self) -> None:
        self._left = True
