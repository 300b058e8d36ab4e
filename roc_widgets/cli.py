"""The `roc-widgets` command."""

import argparse
import os
import shlex
import sys
from collections.abc import Sequence
from importlib.metadata import version

from traitlets import TraitError

from .core.support.errors import DataError, quietly
from .flags import Parser, UsageError, add_columns, add_settings
from .report.formats import FORMATS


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
    add("--version", action="version", version=f"%(prog)s {version('roc-widgets')}")
    return _add_shared(parser)


def _report_parser() -> Parser:
    parser = Parser(
        prog="roc-widgets report",
        usage="%(prog)s FILE [options]",
        description="Write the whole analysis, without a browser.",
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="a table: CSV or other text, xlsx, xls, ods, Stata, …")
    add("--format", choices=FORMATS, help="default: from OUT's name, or else text")
    add("-o", "--output", metavar="OUT", help="default: standard output")
    add("--title", default="", metavar="T", help="the report's title")
    add("--decimals", type=int, default=3, metavar="N", help="default 3")
    return _add_shared(parser)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    command = arguments.pop(0) if arguments[:1] in (["serve"], ["report"]) else "serve"
    try:
        parser = _report_parser() if command == "report" else _serve_parser()
        options = parser.parse_args(arguments)
        options.typed = shlex.join(["roc-widgets", command, *arguments])
        from . import commands  # Only now, so that --help and --version load no statistics.

        if command == "report":
            with quietly():  # The report itself has the warnings.
                commands.report(options)
        else:
            commands.serve(options)
    except (DataError, TraitError) as error:
        from .arguments import with_flags

        print(f"roc-widgets: {with_flags(str(error))}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    except BrokenPipeError:  # The reader, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    return 0
