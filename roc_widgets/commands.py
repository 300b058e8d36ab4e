"""What `roc-widgets serve` and `roc-widgets report` do, once their flags are parsed."""

import argparse
import sys
from contextlib import closing
from pathlib import Path

from .arguments import layout_of, settings_of, with_flags
from .core.support.errors import DataError
from .dashboard.source import Source
from .flags import UsageError
from .io.layout import Layout
from .report import files
from .report.document import check_decimals
from .report.formats import BINARY_FORMATS
from .terminal import ProgressLine


def _source(options: argparse.Namespace) -> Source:
    reading = {k: getattr(options, k) for k in ("sheet", "encoding", "separator", "decimal")}
    if len(reading["sheet"] or ()) == 1:
        (reading["sheet"],) = reading["sheet"]
    if reading["separator"] in ("tab", "\\t"):
        reading["separator"] = "\t"
    source = Source(options.file, reading, layout_of(options), settings_of(options))
    if options.file is None and (source.layout != Layout() or any(reading.values())):
        raise UsageError("Name the FILE before the options that describe its columns.")
    return source


def serve(options: argparse.Namespace) -> None:
    source = _source(options)
    source.check()  # A bad file is better reported here than in a browser.
    # jsonschema loads this if it can, to check a kind of address that no page of ours has. Building
    # its grammar would take longer than all the rest of the server's start.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    from .dashboard import server

    where = {"ip": options.ip, "port": options.port}
    server.serve(source, **where, open_browser=not options.no_browser, max_pages=options.max_pages)


def report(options: argparse.Namespace) -> None:
    source, output = _source(options), options.output
    kind, decimals = files.format_of(output or "", options.format), check_decimals(options.decimals)
    if output is None and kind in BINARY_FORMATS and sys.stdout.isatty():
        raise UsageError(f"Name a file for the {kind} with -o.")
    study, origin, settings = source.opened(options.typed)
    if output and Path(output).exists() and Path(output).samefile(options.file):
        raise DataError(f"{output!r} is the data file. Choose another name with -o.")

    def make() -> bytes:
        with closing(ProgressLine(sys.stderr)) as line:
            watchers = {"progress": line, "begin": line.begin}
            analysis = files.analyse(study, settings, kind, origin, **watchers)
            line.begin("writing")
            return files.render(analysis, kind, options.title, decimals)

    if output not in (None, "-"):
        files.write_whole(output, make)
    else:
        sys.stdout.buffer.write(make())
        sys.stdout.flush()
    for doubt in origin.doubts if origin else ():
        print(f"roc-widgets: warning: {with_flags(doubt)}", file=sys.stderr)
