"""The `roc-widgets` command."""

import argparse
import re
import sys
from collections.abc import Sequence
from typing import NoReturn

from . import __version__
from .core.errors import DataError
from .dashboard.source import Source


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"roc-widgets: {message}. See roc-widgets --help.\n")


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="roc-widgets",
        usage="%(prog)s [serve] [FILE] [options]",
        description="Open the dashboard for comparing ROC curves.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="a CSV file (default: the melanoma study)")
    add("--port", type=_port, default=8866, metavar="N", help="default 8866; 0 takes any free port")
    add("--ip", default="127.0.0.1", metavar="A", help="default 127.0.0.1; others need a token")
    add("--no-browser", action="store_true", help="print the address without opening it")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    add = parser.add_argument_group("the columns of FILE, where they are not plain").add_argument
    add("--truth", metavar="T", help="the column with the true status")
    add("--markers", nargs="+", metavar="M", help="the columns with scores")
    add("--positive", metavar="V", help="the label that means that the condition is present")
    add(
        "--lower",
        nargs="+",
        action="extend",
        default=[],
        metavar="M",
        help="markers whose low scores are positive",
    )
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    parser = _parser()
    options = parser.parse_args(arguments[1:] if arguments[:1] == ["serve"] else arguments)
    source = Source(options.file, options.truth, options.markers, options.positive, options.lower)
    if source.file is None and source != Source():
        parser.error("name the FILE before the options that describe its columns")
    try:
        source.load()  # A bad file is better reported here than in a browser.
        from .dashboard.server import serve

        serve(source, ip=options.ip, port=options.port, open_browser=not options.no_browser)
    except DataError as error:
        message = re.sub(r"\b(truth|markers|positive)=", r"--\1", " ".join(str(error).split()))
        print(f"roc-widgets: {message}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
