"""How many of those called positive are so? Average precision, and the curve that it sums."""

from collections.abc import Iterator
from typing import Any

from ...core.methods.precision import (
    average_precision,
    compare_average_precision,
    prevalence_of,
)
from ...core.support import formatting as fmt
from ..common.areas import by_each_method, difference, level_options
from ..common.findings import finding_of
from ..framework.blocks import Block, Cell, remarks, with_interval
from ..framework.calls import Call, call
from ..framework.finding import Finding
from ..framework.topic import Blocks, Reportable, Topic, section
from ..framework.view import SHOWN, View


def _options(view: View) -> dict[str, Any]:
    """Two independent samples are drawn at one prevalence."""
    given = view.settings.prevalence
    shared = given is None and view.compares and not view.paired
    return {"prevalence": prevalence_of(*view.curves) if shared else given, **level_options(view)}


def own_calls(view: View) -> dict[str, Call]:
    return {f"precision_{k}": call(average_precision, c, **_options(view)) for k, c in view.sides}


def _calls(view: View) -> dict[str, Call]:
    method = compare_average_precision if view.compares else average_precision
    return {"precision": call(method, *view.curves, **_options(view))}


def _numbers(view: View, result: Any) -> Iterator[Block]:
    if view.compares:
        yield from difference(view, result)
    else:
        chance = Cell("Chance", fmt.number(result.prevalence, view.decimals))
        error = Cell("SE", fmt.number(result.se, view.decimals))

        def cells(own: Any) -> list[Cell]:
            return [chance, error, with_interval(view.name(own.markers[0]), own, view.decimals)]

        yield from by_each_method(view, result, "Average precision", cells)
    yield from (r for r in remarks(result) if view.printed or r.severity == "warning")


def _finding(view: View) -> Finding | None:
    if (result := view["precision"]) is None:
        return None
    return finding_of(view, result, f"average precision at a prevalence of {result.prevalence:.3g}")


def _methods(view: View) -> Iterator[str]:
    for result in view.present("precision"):
        yield (
            "Average precision is the step sum of precision over recall, at a prevalence of "
            f"{result.prevalence:.3g}, with standard errors from influence values."
        )


TOPIC = Topic(
    name="precision",
    css="roc-precision",
    heading="Results",
    calls=_calls,
    layout=[
        section(
            "roc-average-precision",
            "Average precision",
            "the mean share of true calls",
            Blocks(lambda view: view.blocks("precision", lambda result: _numbers(view, result))),
            beside=["prevalence"],
        )
    ],
    methods=_methods,
    findings={"precision": _finding},
    analyses=[
        Reportable(
            name="precision",
            title=lambda _: "the average precision",
            results=["precision", "precision_a", "precision_b"],
            methods=_methods,
            findings=["precision"],
            set_by=["x_axis"],
            always=lambda _: True,
        )
    ],
    borrows=["cutoff", SHOWN + "cutoff"],
    applies=lambda view: view.settings.x_axis == "recall",
    essential=["precision"],
)
