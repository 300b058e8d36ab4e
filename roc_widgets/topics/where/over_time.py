"""When is a marker at its best? The AUC at each horizon of follow-up, and Harrell's C."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from ...core.methods.survival.concordance import concordance
from ...core.methods.survival.over_time import auc_over_time
from ...core.study.censoring import time_text
from ...core.study.curve import design_of
from ...core.study.follow_up import facing, follow_up_of, offered_horizons
from ...core.support import formatting as fmt
from ..common.journal_style import listed, p_cell, p_is
from ..common.time_charts import aucs_plot, difference_plot, rows_of
from ..framework.blocks import Block, Sentence, Table, remarks
from ..framework.calls import Call, background_call, call
from ..framework.palette import EXTREME
from ..framework.plot import AXIS_TO_COME, Band, Line, Plot, Rules
from ..framework.topic import Blocks, Chart, Group, Reportable, Topic, section
from ..framework.view import View

_REFERENCES = {
    "Blanche et al. 2013": "Blanche P, Dartigues JF, Jacqmin-Gadda H. Estimating and comparing "
    "time-dependent areas under receiver operating characteristic curves for censored event times "
    "with competing risks. Statistics in Medicine 2013;32:5381-5397. doi:10.1002/sim.5958",
    "Harrell et al. 1982": "Harrell FE, Califf RM, Pryor DB, Lee KL, Rosati RA. Evaluating the "
    "yield of medical tests. JAMA 1982;247:2543-2546.",
    "Wolbers et al. 2009": "Wolbers M, Koller MT, Witteman JCM, Steyerberg EW. Prognostic models "
    "with competing risks: methods and application to coronary risk prediction. Epidemiology "
    "2009;20:555-561.",
}


def applies(view: View) -> bool:
    return view.settings.group is None and design_of(view.curves[0]).censoring is not None


def _calls(view: View) -> dict[str, Call]:
    """Neither depends on the horizon, so neither is worked out again when it moves."""
    s, selection = view.settings, view.selection
    cohort = facing(follow_up_of(s.study), s.directions)
    options = {"markers": [selection.keys[k] for k in selection.chosen], "confidence": s.confidence}
    return {
        "over_time": background_call(auc_over_time, cohort, **options, rng=s.seed),
        "concordance": call(concordance, cohort, **options),
    }


def _names(view: View) -> list[str]:
    return [view.name(curve.label) for curve in view.curves]


def _plots(result: Any, names: Sequence[str], colors: Sequence[str], printed: bool) -> list[Plot]:
    plots = [aucs_plot(result, names if printed else [""] * len(names), colors)]
    if len(names) == 2:
        plots.append(difference_plot(result, "Difference in AUC" if printed else "AUC, A − B"))
    return plots


def _horizon_clicked(view: View, _: int, x: float, y: float) -> None:
    horizons = np.array(offered_horizons(view.settings.study))
    view.settings.horizon = float(horizons[np.abs(horizons - x).argmin()])


def _chart(place: int) -> Chart:
    """Return the chart of the AUCs (0) or of their difference (1), with a line at the horizon."""

    def make(view: View) -> Plot:
        if (result := view["over_time"]) is None:
            return Plot(AXIS_TO_COME, AXIS_TO_COME, [Band(), Line()], clickable=True)
        inputs = result, _names(view), view.selection.colors, view.printed
        plot = view.once("over time", _plots, *inputs)[place]
        horizon = Rules(x=[view.selection.study.horizon or 0], color=EXTREME, width=1.5)
        return replace(plot, layers=[*plot.layers, horizon], clickable=True, css="roc-time")

    return Chart(Plot, make, (_horizon_clicked,), when=lambda view: place < len(view.curves))


def _sentence(result: Any, names: Sequence[str], decimals: int) -> str:
    """Say between which values one AUC moves, or when the band has one marker ahead."""
    if len(names) == 1:
        rows = rows_of(result, 0)
        ends = rows.loc[[rows["estimate"].idxmin(), rows["estimate"].idxmax()]]
        low, high = (
            f"{fmt.number(value, decimals)} at {time_text(result.time, horizon)}"
            for value, horizon in zip(ends["estimate"], ends["horizon"], strict=True)
        )
        return f"Over follow-up, the AUC ranged from {low} to {high}."
    rows, said = rows_of(result, 2), []
    leaders = np.select([rows["band_low"] > 0, rows["band_high"] < 0], [0, 1], -1)
    for leader, run in groupby(zip(leaders, rows["horizon"], strict=True), lambda row: row[0]):
        times = [time for _, time in run]
        if leader >= 0:
            said.append(f"{names[leader]} at {time_text(result.time, times[0], times[-1])}")
    whole = time_text(result.time, rows["horizon"].min(), rows["horizon"].max())
    if not said:
        return f"The band for the difference in AUC included 0 at every horizon ({whole})."
    return f"By the band for the difference, the AUC was larger for {', and for '.join(said)}."


def _sentences(view: View) -> Iterator[str]:
    if result := view["over_time"]:
        yield view.once("when ahead", _sentence, result, _names(view), view.decimals)


def _summary(view: View) -> list[Block]:
    room = "The band for the difference in AUC included 0 at every horizon (1000 to 10000 days)."
    said = next(_sentences(view), "" if view.printed else "Computing the AUC at each horizon…")
    return view.failures("over_time") or [Sentence(said, room=room)]


def _concordances(view: View, result: Any) -> Table:
    each = list(zip(_names(view), result.estimates, result.intervals, strict=True))
    each += [("Difference", result.estimate, result.ci)] * view.compares
    header = ["Marker", f"Harrell's C ({fmt.percent(result.confidence)} CI)"]
    rows = [[name, fmt.estimate(value, limits, view.decimals)] for name, value, limits in each]
    if view.compares:
        header.append("P value")
        rows = [[*rows[0], ""], [*rows[1], ""], [*rows[2], p_cell(result.pvalue)]]
    return Table(header, rows)


def _concordance_blocks(view: View) -> Iterator[Block]:
    yield from view.blocks("concordance", lambda result: [_concordances(view, result)])
    yield from (said for said in remarks(view["over_time"]) if said.code == "sparse-horizons")


def _concordance_table(view: View) -> tuple[str, Table, str] | None:
    if (result := view["concordance"]) is None:
        return None
    note = "The difference is {} minus {}.".format(*_names(view)) if view.compares else ""
    return "Concordance over the whole follow-up.", _concordances(view, result), note


def _concordance_sentences(view: View) -> Iterator[str]:
    if result := view["concordance"]:
        each = zip(result.estimates, _names(view), strict=True)
        values = listed(f"{fmt.number(c, view.decimals)} for {name}" for c, name in each)
        test = f" ({p_is(result.pvalue)} for the difference)" * view.compares
        yield f"Over the whole follow-up, Harrell's C was {values}{test}."


def _over_time_methods(view: View) -> Iterator[str]:
    if result := view["over_time"]:
        times = result.to_frame()["horizon"]
        yield (
            f"The AUC was also estimated at {times.nunique()} evenly spaced horizons "
            f"({time_text(result.time, times.min(), times.max())}), with a simultaneous confidence "
            "band from the estimates' joint normal distribution (Blanche et al. 2013)."
        )


def _concordance_methods(view: View) -> Iterator[str]:
    if view["concordance"]:
        yield (
            "Concordance over the whole follow-up was measured by Harrell's C (Harrell et al. "
            "1982), with standard errors from the infinitesimal jackknife."
        )
        if view.settings.study._roles.competing:
            yield (
                "In C, a subject with a competing event counted as never having the event "
                "(Wolbers et al. 2009)."
            )


def _figures(view: View) -> Iterator[Sequence[Plot]]:
    if result := view["over_time"]:
        first, *second = _plots(result, _names(view), view.selection.colors, printed=True)
        right = " Right: {} minus {}.".format(*_names(view)) if second else ""
        yield [replace(first, caption=first.caption + right), *second]


TOPIC = Topic(
    name="over_time",
    css="roc-over-time",
    heading="Over follow-up",
    calls=_calls,
    layout=[
        section(
            "roc-by-horizon",
            "AUC over time",
            "click to set the horizon",
            Group("roc-figures roc-time-charts", [_chart(0), _chart(1)]),
            Blocks(_summary, "roc-summary"),
        ),
        section(
            "roc-concordance",
            "Harrell's C",
            "the chance that the earlier of two events has the higher score",
            Blocks(_concordance_blocks, "roc-tables"),
        ),
    ],
    methods=lambda view: [*_over_time_methods(view), *_concordance_methods(view)],
    references=_REFERENCES,
    analyses=[
        Reportable(
            name="over_time",
            title=lambda _: "the AUC over follow-up",
            results=["over_time"],
            methods=_over_time_methods,
            sentences=_sentences,
            figures=_figures,
        ),
        Reportable(
            name="concordance",
            title=lambda _: "Harrell's C",
            results=["concordance"],
            methods=_concordance_methods,
            sentences=_concordance_sentences,
            table=_concordance_table,
        ),
    ],
    applies=applies,
)
