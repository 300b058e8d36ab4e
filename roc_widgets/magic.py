"""The %roc magic: `%roc df --truth outcome --markers a b`."""

import re
import shlex
from dataclasses import replace
from typing import Any

from IPython.core.error import UsageError
from IPython.core.magic import no_var_expand
from traitlets import TraitError

from .arguments import layout_of, settings_of, with_flags
from .core.study.follow_up import FollowUp
from .core.study.study import Study
from .core.support.errors import DataError
from .flags import Parser, add_columns, add_settings
from .io.layout import Layout
from .widgets.explorer import Explorer
from .widgets.opening import open_table


def _words(line: str) -> list[str]:
    """As a shell splits it, but a backslash escapes only a space or a quote, as paths need."""
    kept = re.sub(r"""\\(?![ '"])""", "\0", line)
    return [word.replace("\0", "\\") for word in shlex.split(kept)]


def register(shell: Any) -> None:
    parser = Parser(prog="%roc", description="Open the ROC explorer.")
    parser.add_argument("data", nargs="?", help="a variable with a table or a Study, or a file")
    add_columns(parser)
    add_settings(parser)

    def roc(line: str) -> Explorer | None:
        try:
            options = parser.parse_args(_words(line))
            data, layout = shell.user_ns.get(options.data, options.data), layout_of(options)
            if data is not None and not isinstance(data, Study | FollowUp):
                if data is options.data and data.isidentifier():
                    raise DataError(f"There is no variable {data!r}.")
                return open_table(data, layout, settings_of(options))
            if replace(layout, group=None) != Layout():
                raise DataError("The options for columns need a table, such as %roc df --truth y.")
            return Explorer(data, group=layout.group, **settings_of(options))
        except SystemExit:  # After --help.
            return None
        except (ValueError, TraitError) as error:
            raise UsageError(with_flags(str(error))) from None

    roc.__doc__ = parser.format_help()
    shell.register_magic_function(no_var_expand(roc), "line", "roc")
