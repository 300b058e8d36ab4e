"""What Compare concludes, and how a manuscript reports it."""

from collections.abc import Iterator

import numpy as np

from ...core.inference.infer import NORMAL_APPROXIMATION
from ...core.support import formatting as fmt
from ..common.areas import is_plain
from ..common.curve_values import OWN_AUCS, has_readers_mean
from ..common.findings import averaging, finding_of, published_test
from ..common.inference import measure_name
from ..common.verdicts import dagger
from ..framework.finding import Finding
from ..framework.topic import Reportable
from ..framework.view import View


def pooled(name: str, view: View) -> Finding | None:
    """The Finding of one of Compare's results. In a reader study it is about the pooled ratings."""
    if (result := view[name]) is None:
        return None
    if has_readers_mean(view):
        return finding_of(view, result, f"pooled {measure_name(result)}", whom="these readers")
    return finding_of(view, result, measure_name(result))


def main_comparison(view: View) -> Finding | None:
    """The comparison of the AUCs that leads: for new readers, if there are readers."""
    if not view.compares:
        return None
    general = view.finding("reader_test") if has_readers_mean(view) else None
    return general or view.finding("auc")


def auc_methods(view: View) -> Iterator[str]:
    if view.compares and (result := view["auc"]):
        samples = "paired data" if view.paired else "independent samples"
        pooled_ones = "of the pooled ratings " * has_readers_mean(view)
        yield f"The AUCs {pooled_ones}were compared with {published_test(result)} for {samples}."


def partial_methods(view: View) -> Iterator[str]:
    for result in view.present("partial_auc"):
        rates = "sensitivities" if result.sensitivity else "false positive rates (FPR)"
        low, high = result.sensitivity or result.fpr
        errors = "by the delta method" if view.model.smooth else "from influence functions"
        tested = ", and the two were compared with a z test" * (
            view.compares and result._published_by == NORMAL_APPROXIMATION
        )
        yield (
            f"The partial AUC covered {rates} of {fmt.span((low, high))} and was not standardized, "
            f"so its largest possible value was {high - low:.6g}. Its standard error was estimated "
            f"{errors}{tested}."
        )


def wieand_methods(view: View, *names: str) -> Iterator[str]:
    for result in view.present(*names):
        yield (
            f"The {measure_name(result)} was compared with the test of Wieand and colleagues "
            "(Wieand et al. 1989)."
        )


def window_is_the_range(view: View) -> bool:
    """Whether Wieand's window gives the very test that the partial AUC does."""
    s = view.settings
    window = 1 - np.array(s.specificity_window[::-1])
    comparable = s.wieand_weight == "uniform" and not (s.sensitivity_range or view.model.smooth)
    return comparable and bool(np.allclose(window, s.fpr_range, rtol=0, atol=1e-9))


def _chosen_beforehand(view: View) -> Iterator[str]:
    other = (
        " If you moved it to find a difference, report its “p if searched” from the screen or the "
        "full report." * is_plain(view)
    )
    if view.compares:
        yield f"The P value of a range holds only if you chose it before seeing the curves.{other}"


def _own_partial_aucs(view: View) -> Iterator[str]:
    """Each curve's own interval, which the comparison does not give."""
    each = []
    for found in (finding_of(view, own) for own in view.present("partial_auc_a", "partial_auc_b")):
        said = f"{fmt.interval(found.ci, found.decimals)}{dagger(found)} for {found.names[0]}"
        if published := found.published:
            said += (
                f" ({fmt.interval(published.ci, found.decimals)} by {published.interval_method})"
            )
        each.append(said)
    if each:
        level = fmt.percent(view.settings.confidence)
        yield f"The {level} CIs of the partial AUCs themselves were {' and '.join(each)}."


def _main_methods(view: View) -> Iterator[str]:
    general = has_readers_mean(view) and view["reader_test"]
    yield from view.topics["readers"].methods(view) if general else auc_methods(view)


def _main_title(view: View) -> str:
    measure = found.measure if (found := main_comparison(view)) and found.whom else "AUC"
    measure = "readers' mean AUC" if has_readers_mean(view) and measure == "AUC" else measure
    kind = averaging(view["auc"])
    return f"the {'difference in ' * view.compares}{kind}{measure}"


def _partial_title(view: View) -> str:
    s = view.settings
    axis = "sensitivities of" if s.sensitivity_range else "false positive rates of"
    return f"the partial AUC over {axis} {fmt.span(s.sensitivity_range or s.fpr_range)}"


ANALYSES = [
    Reportable(
        name="auc",
        title=_main_title,
        results=["auc", "reader_test", *OWN_AUCS],
        methods=_main_methods,
        findings=["main_comparison"],
    ),
    Reportable(
        name="partial_auc",
        shades_range=True,
        title=_partial_title,
        results=["partial_auc", "partial_auc_a", "partial_auc_b"],
        sentences=_own_partial_aucs,
        methods=partial_methods,
        findings=["partial_auc"],
        advice=_chosen_beforehand,
        set_by=["fpr_range", "sensitivity_range"],
    ),
    Reportable(
        name="wieand",
        title=lambda view: (
            f"the sensitivity at specificity {fmt.span(view.settings.specificity_window)}"
        ),
        results=["wieand"],
        methods=lambda view: wieand_methods(view, "wieand"),
        findings=["wieand"],
        advice=_chosen_beforehand,
        offered=lambda view: view.compares,
        set_by=["specificity_window", "wieand_weight"],
        repeats=lambda view: "partial_auc" if window_is_the_range(view) else None,
    ),
]
