"""Calibration and net benefit in a manuscript, as TRIPOD+AI asks for them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...core.support import formatting as fmt
from ..common.journal_style import listed
from ..framework.blocks import Table
from ..framework.plot import Plot
from ..framework.topic import Reportable
from ..framework.view import View
from . import charts, wording
from .models import CALIBRATIONS, are_surely_models, calibrated, models, strategies
from .settings import SCALES

REFERENCES = {
    "Austin and Steyerberg 2019": "Austin PC, Steyerberg EW. The Integrated Calibration Index "
    "(ICI) and related metrics for quantifying the calibration of logistic regression models. "
    "Statistics in Medicine 2019;38:4051-4065. doi:10.1002/sim.8281",
    "Van Calster et al. 2019": "Van Calster B, McLernon DJ, van Smeden M, Wynants L, Steyerberg "
    "EW. Calibration: the Achilles heel of predictive analytics. BMC Medicine 2019;17:230. "
    "doi:10.1186/s12916-019-1466-7",
    "Vickers and Elkin 2006": "Vickers AJ, Elkin EB. Decision curve analysis: a novel method for "
    "evaluating prediction models. Medical Decision Making 2006;26:565-574. "
    "doi:10.1177/0272989X06295361",
}


def _population(view: View) -> str:
    if (prevalence := view.settings.prevalence) is None:
        return "Calibration and net benefit refer to the prevalence in the sample."
    return (
        "For calibration and net benefit, the classes were weighted to a prevalence of "
        f"{prevalence:g}."
    )


def calibration_methods(view: View) -> Iterator[str]:
    if not (found := calibrated(view)):
        return
    for model, _ in found:
        if model.scale != "probability":
            yield (
                f"The scores of {model.name} were {SCALES[str(model.scale)]}, and were turned into "
                "risks."
            )
    yield (
        "Calibration was described by the ratio of observed to expected cases, and by the "
        "intercept and the slope of logistic regressions on the log odds of the risk (Van Calster "
        "et al. 2019). Overall accuracy was described by the Brier score."
    )
    if robust := [f"the {listed(r._robust)} of {own.name}" for own, r in found if r._robust]:
        yield f"Robust (sandwich) standard errors were used for {listed(robust)}."
    if knots := sorted({str(result._knots) for _, result in found if result._knots}):
        yield (
            "Calibration curves were restricted cubic splines of the log odds with "
            f"{' or '.join(knots)} knots. The integrated calibration index (Austin and Steyerberg "
            "2019) used lowess with a span of two thirds."
        )
    if view["brier"]:
        yield "The Brier scores were compared with a paired z test."
    yield _population(view)


def benefit_methods(view: View) -> Iterator[str]:
    if view["decision_curve"]:
        low, high = map(fmt.percent, view.settings.threshold_range)
        paired = ", paired for their difference" * (len(strategies(view)) == 2)
        yield (
            f"Net benefit was estimated at threshold risks of {low} to {high} (Vickers and Elkin "
            f"2006), with pointwise Wald intervals from each subject's contribution{paired}."
        )
        yield _population(view)


def _calibration_table(view: View) -> tuple[str, Table, str] | None:
    note = (
        "ICI, integrated calibration index. An intercept above 0 means that the risks are too low, "
        "and a slope below 1 that they are too extreme."
    )
    table = wording.calibration_table(view)
    caption = "Calibration and overall accuracy of the predicted risks."
    return (caption, table, note) if table else None


def _benefit_table(view: View) -> tuple[str, Table, str] | None:
    if (table := wording.benefit_table(view)) is None:
        return None
    names = [own.name for own in strategies(view)]
    note = "Net benefit is in true positives per subject, and is 0 for treating nobody. "
    note += f"The last column sets {names[0]} against {names[1] if names[1:] else 'treating all'}"
    note += ", as does the difference." if names[1:] else "."
    level = fmt.percent(view.settings.confidence)
    return f"Net benefit ({level} CI) by threshold risk.", table, note


def calibration_figures(view: View) -> Iterator[Sequence[Plot]]:
    names, level = listed([own.name for own in models(view)]), fmt.percent(view.settings.confidence)
    if plot := charts.calibration(view):
        curves = f" Curves are splines, with pointwise {level} confidence bands."
        caption = (
            f"Calibration of {names}: the observed share with {view.condition} against the "
            f"predicted risk.{curves * any(result._knots for _, result in calibrated(view))} "
            f"Points are tenths of the subjects by risk, with {level} confidence intervals. The "
            "diagonal is perfect calibration."
        )
        yield [replace(plot, caption=caption)]
    if plot := charts.distribution(view):
        caption = (
            f"The predicted risks from {names} in subjects with {view.condition} (upwards) and "
            "without (downwards). A bar's height is its share of its class."
        )
        yield [
            replace(
                plot,
                caption=caption + " The last bars include any higher risks." * (plot.x.high < 1),
            )
        ]


def benefit_figures(view: View) -> Iterator[Sequence[Plot]]:
    plot, gain = charts.decision(view), charts.gain(view)
    if plot and gain:
        names = [own.name for own in strategies(view)]
        right = f"the difference, {' minus '.join(names)}"
        if not names[1:]:
            right = (
                f"the {wording.interventions(view)} avoided per 100 subjects against treating all"
            )
        caption = (
            f"Decision curve{'s' * len(names[1:])} of {listed(names)}. The left panel gives the "
            f"net benefit of acting on each threshold risk, and the right panel {right}. Shaded "
            f"areas are pointwise {fmt.percent(view.settings.confidence)} confidence intervals."
        )
        yield [replace(plot, caption=caption), gain]


def _advice(view: View) -> Iterator[str]:
    if view.settings.prevalence is None:
        yield (
            "Calibration and net benefit take the sample's prevalence. If cases and controls were "
            "sampled apart, give the population's prevalence."
        )


def _threshold_advice(view: View) -> Iterator[str]:
    yield from _advice(view)
    yield "Say why this range of thresholds is clinically reasonable, or set your own."


ANALYSES = [
    Reportable(
        name="calibration",
        title=lambda _: "the calibration of the predicted risks",
        results=[*CALIBRATIONS, "brier"],
        methods=calibration_methods,
        sentences=wording.calibration_sentences,
        table=_calibration_table,
        figures=calibration_figures,
        advice=_advice,
        set_by=["risk_scale"],
        always=are_surely_models,
    ),
    Reportable(
        name="net_benefit",
        title=lambda _: "the net benefit",
        results=["net_benefit", "decision_curve"],
        methods=benefit_methods,
        sentences=wording.benefit_sentences,
        table=_benefit_table,
        figures=benefit_figures,
        advice=_threshold_advice,
        set_by=["risk_scale"],
        always=are_surely_models,
    ),
]
