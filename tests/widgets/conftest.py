import pytest

import roc_widgets as rw

from .probe import text


@pytest.fixture
def explore():
    """Opens explorers, checks at the end that no panel broke, and closes them."""
    opened = []

    def open_one(*data, **settings):
        opened.append(rw.explore(*data, **({"n_permutations": 99} | settings)))
        return opened[-1]

    yield open_one
    failures = [text(explorer, "roc-failure") for explorer in opened]
    for explorer in opened:
        explorer.close()
    assert not any(failures)
