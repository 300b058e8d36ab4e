"""What the topics about an area share: which area is meant, and how it reads."""

from collections.abc import Callable
from typing import Any

from ...core.inference.normal import Difference
from ...core.inference.results import measure_of
from ...core.methods.area import WHOLE, AreaComparison
from ...core.methods.venkatraman import venkatraman_test
from ...core.study.curve import design_of
from ...core.study.supports import takes
from ...core.support import formatting as fmt
from ..framework.blocks import Block, Cell, Cue, Key, Numbers, with_interval
from ..framework.charts import Overlay
from ..framework.palette import LINE_STYLES, NEUTRAL
from ..framework.topic import Control, Group, Part
from ..framework.view import View
from .findings import auc_name, places
from .inference import (
    as_published,
    inference_options,
    is_small_sample,
    mark,
    measure_name,
    method_name,
    published_by,
    published_line,
)

MODEL = Group("roc-group", ["model", "transform", "inference", "interval"])
RANGE_KEY = Key("FPR range", cues=[Cue(NEUTRAL, "block")])


def model_options(view: View) -> dict[str, Any]:
    s = view.settings
    return {"model": s.model, "transform": s.transform if view.model.transforms else None}


def reader_measure(view: View) -> dict[str, Any]:
    """The options that say what `reader_test` compares."""
    s = view.settings
    if s.reader_measure != "area":
        return {"measure": s.reader_measure, "cutoff": s.reader_cutoff}
    of_the_order = view.model.smooth and not view.model.transforms
    return {"fpr": chosen_range(view), **({"model": s.model} if of_the_order else {})}


def reader_noun(test: Any) -> str:
    """What a test for new readers compares, such as "AUC" or "sensitivity at ≥ 4"."""
    return measure_of(test) if test.measure != "area" else auc_name(test)


def level_options(view: View) -> dict[str, Any]:
    return {"confidence": view.settings.confidence, **inference_options(view)}


def area_options(view: View) -> dict[str, Any]:
    """For a call that gives the interval of a single area."""
    return {"interval": view.settings.interval, **level_options(view)}


def p_cell(label: str, result: Any) -> Cell:
    return Cell(label, fmt.bounded_pvalue(result.pvalue), mark(result).strip())


def chosen_range(view: View) -> tuple[float, float]:
    return view.settings.fpr_range if _partial(view) else WHOLE


def _partial(view: View) -> bool:
    return bool(view.settings.area == "partial")


def area_controls(*more: Part) -> Group:
    fpr = Control("fpr_range", "roc-area-range", when=_partial)
    return Group("roc-section", [Group("roc-row", ["area", *more]), fpr])


def range_control(css: str = "") -> Group:
    """Of the partial area, along either axis."""
    along_fpr = Control("fpr_range", css, when=lambda view: not view.settings.sensitivity_range)
    other = Control(
        "sensitivity_range", "roc-sensitivity-range", lambda view: view.settings.sensitivity_range
    )
    return Group("roc-either-range", [Control("_range_axis", "roc-unlabelled"), along_fpr, other])


def partial_range(view: View) -> dict[str, tuple[float, float]]:
    s = view.settings
    return {"sensitivity": s.sensitivity_range} if s.sensitivity_range else {"fpr": s.fpr_range}


def range_overlay(view: View) -> list[Overlay]:
    if ends := view.settings.sensitivity_range:
        return [Overlay("heights", ends, Key("sensitivity range", cues=RANGE_KEY.cues))]
    return [Overlay("range", view.settings.fpr_range, RANGE_KEY)]


def chosen_overlay(view: View) -> list[Overlay]:
    return [Overlay("range", view.settings.fpr_range, RANGE_KEY)] if _partial(view) else []


def is_plain(view: View) -> bool:
    """Whether the tests that permute subjects carry over to these curves."""
    return takes(venkatraman_test, *view.curves)


def difference(view: View, result: Difference, *more: Cell) -> list[Block]:
    """Two curves' values, the difference and its test. A report has room for z too."""
    decimals, cues = places(view, result), map(Cue, view.selection.colors, LINE_STYLES)
    each = zip(view.names(result), result.estimates, cues, strict=True)
    values = [Cell(name, fmt.number(value, decimals), cue=cue) for name, value, cue in each]

    def cells(own: Any) -> list[Cell]:
        gap = with_interval(" − ".join(view.names(own)), own, decimals)
        z = "" if is_small_sample(own) else fmt.number(own.statistic, 2)
        drawn = gap._replace(drawn=(own.ci.low, own.estimate, own.ci.high))
        return [*values, drawn, *[Cell("z", z)] * view.printed, p_cell("p", own)]

    pooled = "pooled " * (
        isinstance(result, AreaComparison) and bool(result.samples[0].n_readers > 1)
    )
    return by_each_method(
        view, result, fmt.capitalized(pooled + measure_name(result)), cells, *more
    )


def by_each_method(
    view: View, result: Any, name: str, cells: Callable[[Any], list[Cell]], *more: Cell
) -> list[Block]:
    """A row of numbers that names its method, and beneath a small-sample row the published ones."""
    row = Numbers([*cells(result), *more], f"{name} ({method_name(result)})")
    if not view.printed:
        return [row, *published_line(result, places(view, result))]
    if not is_small_sample(result):
        return [row]
    return [row, Numbers(cells(as_published(result)), f"{name} ({published_by(result)})")]


def model_methods(view: View) -> str:
    """How the curves were estimated. A cohort's or a survey's errors are not DeLong's."""
    if design_of(view.curves[0]).units and not view.model.smooth:
        return (
            "Areas under the weighted empirical ROC curves were estimated by the trapezoidal rule."
        )
    return view.model.methods(model_options(view)["transform"])
