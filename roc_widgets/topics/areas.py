"""What the topics about an area share: which area is meant, and how it reads."""

from typing import Any

from ..core.inference.normal import Difference
from ..core.inference.recipe import SMALL_SAMPLE
from ..core.inference.results import measure_of
from ..core.methods.area import WHOLE
from ..core.models.table import MODELS
from ..core.study.curve import ranking_of
from ..core.support import formatting as fmt
from .blocks import DAGGER, Cell, Cue, Key, Numbers, with_interval
from .charts import Overlay
from .palette import LINE_STYLES, NEUTRAL
from .topic import Control, Group, Part
from .view import View

MODEL = Group("roc-group", ["model", "transform", "inference"])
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
    """What a test for new readers compares."""
    if test.measure != "area":
        return measure_of(test)
    return f"{'binormal ' if MODELS[test.model].smooth else ''}area{over(test.fpr)}"


def level_options(view: View) -> dict[str, Any]:
    return {"confidence": view.settings.confidence, "inference": view.settings.inference}


def is_small_sample(result: Any) -> bool:
    return getattr(result, "inference", "") == SMALL_SAMPLE


def p_cell(label: str, result: Any) -> Cell:
    return Cell(label, fmt.pvalue(result.pvalue), mark(result).strip())


def mark(result: Any) -> str:
    """What follows a small-sample number. The note that explains it begins with the same."""
    return f"\N{NO-BREAK SPACE}{DAGGER}" if is_small_sample(result) else ""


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


def over(fpr: tuple[float, float]) -> str:
    """What follows the word "area" in a claim, which must not pass for one about the whole."""
    return "" if fpr == WHOLE else f" over FPR {fmt.span(fpr)}"


def extent(result: Any, fpr: str = "FPR") -> str:
    """As `over`, for a result that may be over a range of sensitivity."""
    if ends := getattr(result, "sensitivity", None):
        return f" over sensitivit{'y' if fpr == 'FPR' else 'ies of'} {fmt.span(ends)}"
    return over(result.fpr).replace("FPR", fpr)


def is_plain(view: View) -> bool:
    """Whether the tests that permute subjects carry over to these curves."""
    return not any(ranking_of(curve).special for curve in view.curves)


def places(view: View, result: Any) -> int:
    """The decimals for an area. Partial ones are small."""
    return view.decimals + (hasattr(result, "fpr") and bool(extent(result)))


def leader(result: Any) -> str | None:
    """The marker that is ahead, if the difference is significant at the result's own level."""
    ahead: str = result.markers[result.estimate < 0]
    return ahead if result.pvalue < 1 - result.confidence else None


def difference(view: View, result: Difference, source: str, *more: Cell) -> Numbers:
    """Two curves' values, the difference and its test. A report has room for z too."""
    decimals, cues = places(view, result), map(Cue, view.selection.colors, LINE_STYLES)
    each = zip(result.markers, result.estimates, cues, strict=True)
    cells = [Cell(name, fmt.number(value, decimals), cue=cue) for name, value, cue in each]
    gap = with_interval(" − ".join(result.markers), result, decimals)
    cells.append(gap._replace(drawn=(result.ci.low, result.estimate, result.ci.high)))
    if view.printed:
        cells.append(Cell("z", fmt.number(result.statistic, 2)))
    name = fmt.capitalized(measure_of(result)) + (source and f" ({source})")
    return Numbers([*cells, p_cell("p", result), *more], name)
