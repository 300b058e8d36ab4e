"""A kernel for each open page, up to a limit."""

import asyncio
import re
import sys
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpec, KernelSpecManager
from jupyter_core.utils import ensure_async
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.web import HTTPError
from voila.tornado.handler import TornadoVoilaHandler

from ..core.support.formatting import counted
from .gate import link, notice

PAGE_FIRST = 3.0  # Seconds for which the next warm kernel leaves the processor to a loading page.
LONGEST_START = (
    600.0  # Seconds. Voilà itself would wait for ever for a kernel that died as it started.
)

_KERNEL_ID = re.compile(r'"kernelId": "([\w-]+)"')  # Voilà tells only the page which it took.
_TEACHING = re.compile(r"/(lesson|plan|playground)[\w-]*\.ipynb")
_SPARE = "spare"
_WARM_UP = "--IPKernelApp.exec_lines=from roc_widgets import lesson, planner, playground"


class OwnKernelSpecs(KernelSpecManager):
    """Runs kernels on this very Python, whatever kernels the user has registered."""

    def find_kernel_specs(self) -> dict[str, str]:
        return {NATIVE_KERNEL_NAME: ""}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        quiet = ["--IPKernelApp.log_level=ERROR", "--HistoryManager.enabled=False"]
        argv += quiet + [_WARM_UP] * (kernel_name == _SPARE)
        return KernelSpec(argv=argv, display_name="roc-widgets", language="python")


class Kernels(AsyncMappingKernelManager):
    """Once a lesson has been asked for, one spare kernel has the library loaded for the next.

    Voilà preheats by notebook, and a kernel for each lesson would take over a gigabyte.
    """

    _spare: str | None = None
    _filling: "asyncio.Task[None] | None" = None

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        if _TEACHING.search(options.get("env", {}).get("VOILA_REQUEST_URL", "")):
            spare, self._spare = self._spare, None
            if self._filling is None or self._filling.done():
                self._filling = asyncio.create_task(self._fill(options["path"]))
            if spare is not None and spare in self:
                return spare
        return str(await super().start_kernel(**options))

    async def _fill(self, path: Any) -> None:
        await asyncio.sleep(PAGE_FIRST)
        self._spare = await super().start_kernel(kernel_name=_SPARE, path=path)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if kernel_id != self._spare:
            await super().cull_kernel_if_idle(kernel_id)

    def stop_filling(self) -> None:
        if self._filling:
            self._filling.cancel()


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
            return notice(self, 503, text, link(self.request.uri or "/", "Try again"))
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
                if self.request.request_time() > LONGEST_START:
                    self.log.error("A page's kernel did not start in %d seconds.", LONGEST_START)
                    break
        finally:
            pages.loading -= 1
            if kernel is not None:
                pages.kernels.add(kernel)
                if self._left:
                    with suppress(HTTPError, KeyError):  # The page has already given it back.
                        await ensure_async(self.kernel_manager.shutdown_kernel(kernel))
        return None

    def should_use_rendered_notebook(self, notebook_data: Any, *others: Any) -> bool:
        """A visitor does not wait for the next warm kernel if that has yet to start."""
        has_started = any(t.done() for t in self.kernel_manager._pools.get(self.notebook_path, ()))
        return has_started and super().should_use_rendered_notebook(notebook_data, *others)

    def on_connection_close(self) -> None:
        self._left = True
