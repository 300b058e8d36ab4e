"""What the topics about an area share: which area is meant, and how it reads."""

from typing import Any

from ..core.inference.normal import Difference
from ..core.inference.recipe import SMALL_SAMPLE
from ..core.inference.results import measure_of
from ..core.methods.area import WHOLE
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


def range_overlay(view: View) -> list[Overlay]:
    return [Overlay("range", view.settings.fpr_range, RANGE_KEY)]


def chosen_overlay(view: View) -> list[Overlay]:
    return range_overlay(view) if _partial(view) else []


def over(fpr: tuple[float, float]) -> str:
    """What follows the word "area" in a claim, which must not pass for one about the whole."""
    return "" if fpr == WHOLE else f" over FPR {fmt.span(fpr)}"


def places(view: View, result: Any) -> int:
    """The decimals for an area. Partial ones are small."""
    return view.decimals + (getattr(result, "fpr", WHOLE) != WHOLE)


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
