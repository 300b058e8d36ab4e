"""Random analyses from a seed: odd tables, every design, and settings that go with them."""

import datetime as dt
import enum
import uuid
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pandas as pd

import roc_widgets as rw

ROLES = ("y", "a", "b", "c", "site", "age", "kept", "case", "reader", "n", "w", "k", "unused")
DESIGNS = ("plain", "counts", "clusters", "weights", "folds", "readers", "gaps", "long")
Colour = enum.Enum("Colour", "RED GREEN BLUE")


def _days(start, count, **options):
    return list(pd.date_range(start, periods=count, freq="40D", **options))


# Each gives so many different values, to name columns or to label rows.
NAMES = {
    "words": lambda n: [f"column {k}" for k in range(n)],
    "awkward text": lambda n: [
        *("=1+1", "it's", "007", "", " ", "true", "row", 'a,"b"\r\n', "größe", "$float", "NaN"),
        *("(1, 2)", "nul\0", "1.5"),
    ][:n],
    "whole numbers": lambda n: list(range(n)),
    "mixed numbers": lambda n: [k / 2 if k % 2 else k // 2 for k in range(n)],
    "tuples": lambda n: [(f"visit {k // 3}", k % 3) for k in range(n)],
    "ragged tuples": lambda n: [
        ("x", *range(k % 3), str(k)) if k % 4 else str(k) for k in range(n)
    ],
    "tuples with dates": lambda n: [("level", day) for day in _days("2026-01-01", n)],
    "timestamps": lambda n: _days("2026-01-01", n),
    "zoned timestamps": lambda n: _days("2026-01-01", n, tz="America/New_York"),
    "dates": lambda n: [dt.date(2026, 1, k + 1) for k in range(n)],
    "intervals": lambda n: list(pd.interval_range(8, periods=n)),
}
LABELS = {name: make for name, make in NAMES.items() if "tuples" not in name} | {
    "awkward text": lambda n: [
        f"{text}{k or ''}" for k, text in enumerate(["=x", "'", "0", "\r."] * n)
    ][:n],
    "large numbers": lambda n: [2**60 + k for k in range(n)],
    "eastern timestamps": lambda n: _days("2026-02-01", n, tz="Europe/Berlin"),
    "fixed offsets": lambda n: _days("2026-02-01", n, tz=dt.timezone(-dt.timedelta(hours=3))),
    "durations": lambda n: [pd.Timedelta(days=9 + k) for k in range(n)],
    "months": lambda n: list(pd.period_range("2026-01", periods=n, freq="M")),
    "decimals": lambda n: [Decimal(9 + k) / 2 for k in range(n)],
    "identifiers": lambda n: [uuid.UUID(int=k) for k in range(n)],
}
NUMBERS = {
    "float64": lambda x: x,
    "float32": lambda x: x.astype("float32"),
    "nullable": lambda x: x.astype("Float64"),
    "whole": lambda x: (4 * x).round().astype("int16"),
    "objects": lambda x: x.astype(object),
    "arrow float32": lambda x: x.astype("float32[pyarrow]"),
    "sparse": lambda x: x.round().astype("Sparse[float64]"),
    "decimals": lambda x: x.map(lambda value: Decimal(f"{value:.2f}")),
    "detection limit": lambda x: x.round(2).astype(object).mask(x < 3.5, "<3.5"),
    "grades": lambda x: pd.cut(x, [-9, 4.5, 5.2, 6, 19], labels=["-", "1+", "2+", "3+"]),
    "bins": lambda x: pd.cut(x, [-9, 4.5, 5.2, 6, 19]),
}
UNUSED = [
    lambda n: pd.date_range("2026-03-01", periods=n, tz="America/New_York"),
    lambda n: pd.date_range("1850-03-01", periods=n, freq="400D", tz="Europe/Amsterdam"),
    lambda n: pd.Series(_days("2026-01-01", n, tz="Asia/Kolkata")).mask(np.arange(n) < 2),
    lambda n: pd.Series(pd.NaT, range(n), dtype="datetime64[ns, UTC]"),
    lambda n: pd.Series(_days("2026-01-01", n)).astype("timestamp[ms][pyarrow]"),
    lambda n: [[k, {"x": k}] for k in range(n)],
    lambda n: [(k, "x") for k in range(n)],
    lambda n: [Colour(k % 3 + 1) for k in range(n)],
    lambda n: [[None, 1, "1", True, 2.5, dt.date.min][k % 6] for k in range(n)],
    lambda n: np.arange(n) * 1j,
    lambda n: [bytes([k % 256]) for k in range(n)],
    lambda n: pd.Categorical([None] * n),
    lambda n: pd.array([2**63 + 1, None] * (n // 2), "UInt64"),
    lambda n: [None] * n,
]
INDEXES = [
    lambda n: pd.RangeIndex(n),
    lambda n: pd.Index([f"P{k % 7}" for k in range(n)]),
    lambda n: pd.date_range("2026-10-20", periods=n, tz="America/Chicago"),
    lambda n: pd.MultiIndex.from_arrays([np.arange(n) // 2, np.arange(n) % 2]),
    lambda n: pd.CategoricalIndex(np.arange(n) % 5),
]


class Analysis(NamedTuple):
    data: object  # A Study, or a table for `explore`.
    keywords: dict
    described: list  # What was drawn, for a failure to show.


class _Draw:
    def __init__(self, seed):
        self.rng, self.described = np.random.default_rng(seed), []

    def chance(self, probability):
        return self.rng.random() < probability

    def one(self, options):
        return options[self.rng.integers(len(options))]

    def named(self, options):
        self.described.append(name := self.one(list(options)))
        return options[name]

    def labelled(self, codes):
        """A column with a label of some kind for each code."""
        labels = self.named(LABELS)(codes.max() + 1)
        column = pd.Series([labels[code] for code in codes])
        return column.astype(self.one([column.dtype, column.dtype, object, "category"]))


def _table(draw, design):
    """A table of 48 cases, under the names of ROLES."""
    n, rng = 48, draw.rng
    case = np.tile(np.arange(n), 3 if design in ("readers", "long") else 1)
    row, ill = np.arange(len(case)), case % 2
    table = pd.DataFrame({"y": draw.labelled(ill) if draw.chance(0.4) else ill})
    for marker, gain in zip("abc", (1.3, 0.9, 0.5), strict=True):
        scores = pd.Series(5 + gain * ill + rng.normal(size=len(case)))
        table[marker] = draw.named(NUMBERS)(scores) if design != "long" else scores
    if design == "gaps":
        table["b"] = table["b"].mask(row % 11 == 3)
    table["site"] = draw.labelled(case // 2 % 2)
    table["age"] = rng.normal(60, 9, n)[case]
    table["kept"] = draw.labelled(case // 4 % 4)
    table["case"] = draw.labelled(case // 3 if design == "clusters" else case % 12)
    if design in ("readers", "long"):
        table["case"] = case
    table["reader"] = draw.labelled(row // n)
    table["n"], table["w"] = rng.integers(1, 4, len(case)), rng.uniform(1, 3, len(case))
    table["k"] = draw.labelled(case // 8 % 3)
    table["unused"] = pd.Series(draw.one(UNUSED)(len(case)))
    return table.set_axis(draw.one(INDEXES)(len(case)))


def _roles(draw, design, table, name):
    """The keywords of Study for the design, in the table's own names."""
    roles = {"truth": name["y"], "markers": [name[k] for k in "abc"]}
    roles["positive"] = table["y"].tolist()[1]
    roles |= {
        "counts": {"count": name["n"]},
        "clusters": {"subject": name["case"]},
        "weights": {"weight": name["w"]},
        "folds": {"fold": name["k"]},
        "readers": {"subject": name["case"], "reader": name["reader"]},
        "gaps": {"missing": "available"},
    }.get(design, {})
    if draw.chance(0.4):
        roles["where"] = {name["kept"]: table["kept"].tolist()[0:12:4]}
    return roles


def _long_form(draw, table, name):
    """A Study from a row for each reading, whose markers are named by labels."""
    readings = pd.concat([table.assign(a=table[marker]) for marker in "abc"], ignore_index=True)
    readings["b"] = draw.labelled(np.repeat(np.arange(3), len(table)))
    used = ["y", "a", "b", "site", "age", "case", "reader"]
    roles = {"truth": "y", "score": "a", "marker": "b", "subject": "case", "reader": "reader"}
    return rw.Study.from_long(
        readings[used].set_axis(
            pd.Index([name[k] for k in used], object, tupleize_cols=False), axis=1
        ),
        positive=table["y"].tolist()[1],
        **{role: name[column] for role, column in roles.items()},
    )


def _derived(draw, study, design, table, name):
    """The Study itself, or one that a method of its own makes from it."""
    step = draw.one(["itself", "itself", "combine", "adjust", "split", "combine and split"])
    draw.described.append(step)
    if "combine" in step and design != "folds":
        rng = draw.one([None, 7, np.random.default_rng(1)])
        study = study.combine(study.markers[:2], name="both", cv=draw.one([3, 5]), rng=rng)
    if step == "adjust" and design not in ("folds", "readers", "long"):
        study = study.adjust([name[draw.one(["site", "age"])]])
    if "split" in step:
        by = "site" if design == "long" else draw.one(["site", "site", "kept"])
        (study,) = study.split(name[by], table[by].tolist()[:1]).values()
    return study


def _settings(draw, study, table, name, may_group):
    """Some settings that differ from their defaults, and that this study takes."""
    markers = list(study.markers)
    first, second = (markers[k] for k in draw.rng.permutation(len(markers))[:2])

    def cutoff(marker):
        return None if study._roles.covariates else draw.one(study[marker].thresholds.tolist()[1:])

    offers = {
        "directions": {second: "lower"},
        "tab": draw.one(["compare", "where", "cutoffs", "markers", "readers", "margins"]),
        "details": True,
        "x_axis": draw.one(["specificity", "recall", "recall"]),
        "zoom": True,
        "confidence": 0.9,
        "seed": 5,
        "model": "binormal",
        "inference": draw.one(["asymptotic", "small-sample"]),
        "interval": "wald",
        "fpr_range": (0.1, 0.45),
        "sensitivity_range": (0.7, 1),
        "wieand_weight": draw.one(["triangular", "point"]),
        "prevalence": 0.07,
        "cost_ratio": 2,
        "bounds": (-0.1, 0.2),
        "area": "partial",
        "figure_title": "=Title\n<b>",
        "figure_labels": {str(first): "größe"},
        "adjust": [name["age"]],
        "combine": markers[:2],
    }
    settings = {key: value for key, value in offers.items() if draw.chance(0.25)}
    if "both" in markers:  # It is a combination already.
        settings.pop("combine", None)
    settings |= {"marker_a": first, "marker_b": None if draw.chance(0.1) else second}
    settings["band"] = draw.one([None, None, "kolmogorov", "pointwise"])
    if may_group and draw.chance(0.3):
        settings |= {"group": name["site"], "group_a": table["site"].tolist()[2]}
    elif not study._roles.covariates and draw.chance(0.4):
        settings |= {"cutoff": cutoff(first), "compared_cutoffs": (cutoff(first), cutoff(second))}
    if study.readers and draw.chance(0.5):
        settings["excluded_readers"] = [study.readers[1]]
    return settings


def random_analysis(seed):
    """The data and the keywords of an explorer. What a Study refuses is drawn again."""
    draw = _Draw(seed)
    for _ in range(5):
        with suppress(rw.DataError):
            return _analysis(draw)
        draw.described.clear()
    return _analysis(draw)


def _analysis(draw):
    design = draw.one(DESIGNS)
    draw.described.append(design)
    table, names = _table(draw, design), draw.named(NAMES)(len(ROLES))
    name = dict(zip(ROLES, names, strict=True))
    if design == "long":
        whole = _long_form(draw, table, name)
    else:
        are_levels = all(isinstance(x, tuple) and len(x) == 2 for x in names)
        columns = pd.Index(names, object, tupleize_cols=False)
        data = table.set_axis(pd.MultiIndex.from_tuples(names) if are_levels else columns, axis=1)
        roles = _roles(draw, design, table, name)
        whole = rw.Study(data, **roles)
    study = _derived(draw, whole, design, table, name)
    settings = _settings(draw, study, table, name, may_group="split" not in draw.described[-1])
    settings["n_permutations"] = 19
    if study is whole and design != "long" and draw.chance(0.4):  # Through the Data panel.
        return Analysis(data, roles | settings, draw.described)
    return Analysis(study, settings, draw.described)
