"""Reference data, and small studies for the tests."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st

import roc_widgets as rw

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT.parent / "shared" / "data"

# Five-point scales, on the negatives' standard normal scores.
LIKE = (-0.3, 0.3, 0.9, 1.5)
UNLIKE = ((-0.8, -0.3, 0.2, 0.7), (0.7, 1.2, 1.7, 2.2))

BASE = pd.DataFrame(
    {
        "y": [0, 0, 0, 0, 1, 1, 1, 1],
        "A": [1, 2, 3, 5, 4, 6, 7, 8],
        "B": [1, 4, 6, 7, 2, 3, 5, 8],
        "C": [2, 1, 5, 6, 3, 4, 8, 7],
    }
)


class _Published:
    """`published.auc` is `rw.auc` by the published recipe, whatever the study."""

    def __getattr__(self, name):
        return partial(getattr(rw, name), inference="asymptotic")


published = _Published()


def reference(name):
    """A file for the data sets that come from GPL packages, and so are not in this repository."""
    if not (REFERENCE / name).exists():
        pytest.skip(f"needs ../shared/data/{name}: data from GPL packages do not ship here")
    return REFERENCE / name


def public(name):
    return pd.read_csv(reference(f"public/{name}"))


def paper_table(name):
    return pd.read_csv(ROOT / "tests" / "paper-tables" / name)


def ncss(method):
    """One method of the NCSS chapter's first example. Their pairing is not printed."""
    table = paper_table("ncss-example-1-counts.csv").query("method == @method")
    return rw.Study(table, "condition", "score", positive="Present", count="count")["score"]


def curves(study):
    return [study[marker] for marker in study.markers]


def one(y, scores, **options):
    return rw.Study.from_arrays(y, {"s": scores}, **options)["s"]


def pair(y, a, b, **options):
    return curves(rw.Study.from_arrays(y, {"a": a, "b": b}, **options))


def binormal(m, n, seed=0, shifts=(1.0, 1.0), decimals=12):
    """A simulated table with the columns y, a and b."""
    rng = np.random.default_rng(seed)
    y, shared = np.repeat([0, 1], [m, n]), rng.normal(size=m + n)
    scores = [((shared + rng.normal(size=m + n)) / 2**0.5 + s * y).round(decimals) for s in shifts]
    return pd.DataFrame({"y": y, "a": scores[0], "b": scores[1]})


def paired(table, **options):
    return curves(rw.Study(table, "y", ["a", "b"], **options))


def independent(table):
    """Marker a in the whole table, and marker b in all of it but the first row."""
    return one(table.y, table.a), one(table.y[1:], table.b[1:])


@st.composite
def tables(draw, levels=None, most=9):
    """Small tables with the columns y, a and b: heavily tied, lightly tied or untied."""
    m, n = draw(st.integers(2, most)), draw(st.integers(2, most))
    levels = draw(st.sampled_from([3, 8, 0])) if levels is None else levels
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    y = np.repeat([0, 1], [m, n])
    a, b = (rng.integers(levels, size=m + n) if levels else rng.permutation(m + n) for _ in "ab")
    return pd.DataFrame({"y": y, "a": a.astype(float), "b": b.astype(float)})


@st.composite
def clustered_tables(draw):
    """As `tables`, with a count and an id. Two subjects or more hold both classes."""
    table = draw(tables(most=7))
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    ids = rng.integers(draw(st.integers(2, 7)), size=len(table))
    ids[[0, 1, -2, -1]] = 0, 1, 0, 1
    return table.assign(id=ids, n=rng.integers(draw(st.sampled_from([1, 3])), size=len(table)) + 1)


ranges = st.lists(st.integers(0, 20), min_size=2, max_size=2, unique=True).map(
    lambda ends: (min(ends) / 20, max(ends) / 20)
)
