"""What a dashboard's kernel shows."""

import ipywidgets as w

from .. import datasets
from ..core.support.errors import DataError
from ..core.support.memory import keep_few_freed_blocks
from ..topics.settings.examples import open_as_example
from ..widgets import markup
from ..widgets.explorer import Explorer
from ..widgets.opening import open_table
from .address import Address
from .source import Source


def page() -> w.Widget:
    """In a Box, the explorer draws no still picture for a saved notebook, which takes time."""
    keep_few_freed_blocks()
    source = Source.from_environment()
    try:
        if source.file is None:
            explorer = Explorer(datasets.screening(), **source.settings)
            open_as_example(explorer)
        else:
            explorer = open_table(source.file, source.layout, source.settings, source.reading)
    except DataError as error:  # The file has changed or gone since the server started.
        return w.HTML(markup.problem(str(error)))
    Address(explorer, source.is_the_usual_start)
    return w.Box([explorer])
