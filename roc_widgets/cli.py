"""The `roc-widgets` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from traitlets import TraitError

from . import __version__
from .arguments import (
    Parser,
    UsageError,
    add_columns,
    add_settings,
    layout_of,
    settings_of,
    with_flags,
)
from .core.support.errors import DataError, quietly
from .dashboard.source import Source
from .io.layout import Layout
from .report import files
from .report.document import check_decimals
from .terminal import ProgressLine


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _page_count(text: str) -> int:
    if not (text.isdecimal() and int(text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def _add_shared(parser: Parser) -> Parser:
    add_columns(parser)
    add = parser.add_argument_group("reading FILE, where the guess is wrong").add_argument
    add(
        "--sheet",
        action="append",
        metavar="S",
        help="a workbook's sheet; repeat it for a sheet per class",
    )
    add("--encoding", metavar="E", help="such as cp1250")
    add("--separator", metavar="S", help="one character, or 'tab'")
    add("--decimal", choices=[".", ","], metavar="D", help="the decimal mark: . or ,")
    add_settings(parser)
    return parser


def _serve_parser() -> Parser:
    parser = Parser(
        prog="roc-widgets",
        usage="%(prog)s [serve] [FILE] [options]\n       %(prog)s report FILE [options]",
        description="Open the dashboard for comparing ROC curves. For the whole analysis without "
        "a browser, see roc-widgets report --help.",
    )
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="a table or a saved analysis (default: an example)")
    add("--port", type=_port, default=8866, metavar="N", help="default 8866; 0 takes any free port")
    add("--ip", default="127.0.0.1", metavar="A", help="default 127.0.0.1; others need a token")
    add("--max-pages", type=_page_count, default=12, metavar="N", help="open at once; default 12")
    add("--no-browser", action="store_true", help="print the address without opening it")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    return _add_shared(parser)


def _report_parser() -> Parser:
    parser = Parser(
        prog="roc-widgets report",
        usage="%(prog)s FILE [options]",
        description="Write the whole analysis, without a browser.",
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="a table: CSV or other text, xlsx, xls, ods, Stata, …")
    add("--format", choices=files.FORMATS, help="default: from OUT's name, or else text")
    add("-o", "--output", metavar="OUT", help="default: standard output")
    add("--title", default="", metavar="T", help="the report's title")
    add("--decimals", type=int, default=3, metavar="N", help="default 3")
    return _add_shared(parser)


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


def _serve(options: argparse.Namespace) -> None:
    source = _source(options)
    source.check()  # A bad file is better reported here than in a browser.
    # jsonschema loads this if it can, to check a kind of address that no page of ours has. Building
    # its grammar would take longer than all the rest of the server's start.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    from .dashboard.server import serve

    where = {"ip": options.ip, "port": options.port}
    serve(source, **where, open_browser=not options.no_browser, max_pages=options.max_pages)


def _report(options: argparse.Namespace) -> None:
    source, output = _source(options), options.output
    kind, decimals = files.format_of(output or "", options.format), check_decimals(options.decimals)
    if output is None and kind in ("xlsx", "pdf", "png", "tiff") and sys.stdout.isatty():
        raise UsageError(f"Name a file for the {kind} with -o.")
    study, origin, settings = source.opened()
    if output and Path(output).exists() and Path(output).samefile(options.file):
        raise DataError(f"{output!r} is the data file. Choose another name with -o.")

    def make() -> bytes:
        with closing(ProgressLine(sys.stderr)) as line:
            watchers = {"progress": line, "begin": line.begin}
            findings = files.analyse(study, settings, kind, origin, **watchers)
            line.begin("writing")
            return files.render(findings, kind, options.title, decimals)

    if output not in (None, "-"):
        files.write_whole(output, make)
    else:
        sys.stdout.buffer.write(make())
        sys.stdout.flush()
    for doubt in origin.doubts if origin else ():
        print(f"roc-widgets: warning: {with_flags(doubt)}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    command = arguments.pop(0) if arguments[:1] in (["serve"], ["report"]) else "serve"
    try:
        if command == "report":
            with quietly():  # The report itself has the warnings.
                _report(_report_parser().parse_args(arguments))
        else:
            _serve(_serve_parser().parse_args(arguments))
    except (DataError, TraitError) as error:
        print(f"roc-widgets: {with_flags(str(error))}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    except BrokenPipeError:  # The reader, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    return 0
