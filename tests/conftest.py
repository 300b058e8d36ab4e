import os

import matplotlib
import pytest
from hypothesis import settings

import roc_widgets as rw

from .data import BASE, public
from .widgets.probe import text

# Every server and kernel that a test starts would otherwise compile its libraries again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.setdefault("MPLCONFIGDIR", matplotlib.get_cachedir())  # And list the fonts again.
matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, max_examples=25, deadline=None, database=None)
settings.register_profile("quick", settings.get_profile("seeded"), max_examples=8)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


@pytest.fixture
def base():
    return rw.Study(BASE, "y", ["A", "B"])


@pytest.fixture
def pancreas():
    return rw.Study(public("pancreas.csv"), "status", ["ca199", "ca125"])


@pytest.fixture
def asah():
    return rw.Study(public("asah.csv"), "outcome", ["s100b", "wfns"], positive="Poor")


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
