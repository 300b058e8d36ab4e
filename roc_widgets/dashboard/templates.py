"""Compiles the page's templates once.

Voilà would compile them for every visitor, which is most of the server's work for a page. When a
class arrives together, the last visitor would see nothing until all of that was done.
"""

from jinja2 import BytecodeCache, Environment
from jinja2.bccache import Bucket
from voila.exporter import VoilaExporter


class _InMemory(BytecodeCache):
    def __init__(self) -> None:
        self._compiled: dict[str, bytes] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        if bucket.key in self._compiled:
            bucket.bytecode_from_string(self._compiled[bucket.key])

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._compiled[bucket.key] = bucket.bytecode_to_string()


def compile_once() -> None:
    """Voilà has no setting for this, so its exporter's Jinja environments are given the cache."""
    cache, uncached = _InMemory(), VoilaExporter.environment.fget

    def environment(exporter: VoilaExporter) -> Environment:
        found: Environment = uncached(exporter)
        found.bytecode_cache = cache
        return found

    VoilaExporter.environment = property(environment)
