"""What a dashboard's kernel shows."""

import ipywidgets as w

from ..core.errors import DataError
from ..widgets import markup
from ..widgets.explorer import Explorer
from .source import Source


def page() -> w.Widget:
    try:
        explorer = Explorer(Source.from_environment().load())
    except DataError as error:  # The file has changed or gone since the server started.
        return w.HTML(markup.problem(str(error)))
    return explorer
