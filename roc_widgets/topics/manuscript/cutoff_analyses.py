"""The analyses of cutoffs that an author can choose: the best cutoffs, and the three zones."""

from collections.abc import Iterator

from ...core.study.strata import at_cutoffs, is_adjusted
from ...core.support import formatting as fmt
from ..common.curve_values import has_readers_mean
from ..common.journal_style import listed
from ..common.rates import count_text, rate_text, rule_text
from ..framework.blocks import Table
from ..framework.topic import Reportable
from ..framework.view import View

_CRITERIA = {
    "youden": "maximized the Youden index",
    "corner": "lay closest to the top left corner of the ROC plot",
    "cost": "had the lowest expected cost",
}


def _best_sentences(view: View) -> Iterator[str]:
    for side, curve in view.sides:
        if (best := view[f"best_cutoffs_{side}"]) is None:
            continue
        row = best.to_frame().to_dict("records")[0]
        rates = (fmt.number(row[name], view.decimals) for name in ("sensitivity", "specificity"))
        rule = rule_text(at_cutoffs(curve), row["cutoff"])
        sensitivity, specificity = rates
        yield (
            f"The best cutoff for {view.name(curve.label)} was {rule}, with a sensitivity of "
            f"{sensitivity} and a specificity of {specificity}."
        )
        if found := view[f"cutoff_stability_{side}"]:
            new = (
                fmt.number(rate, view.decimals) for rate in (found.sensitivity, found.specificity)
            )
            yield (
                f"Its {fmt.percent(found.confidence)} bootstrap interval was "
                f"{' to '.join(found._ends)}, and the rates to be expected in new subjects were "
                f"{' and '.join(new)}."
            )


def _best_methods(view: View) -> Iterator[str]:
    s = view.settings
    required = (
        f"had a {s.cutoff_criterion} of at least {s.required_rate:g}, and was otherwise the best"
    )
    criterion = _CRITERIA.get(s.cutoff_criterion, required)
    yield f"The best cutoff was the one that {criterion} in these data."
    for found in view.present("cutoff_stability_a"):
        yield (
            f"It was chosen again in each of {found.n_resamples:,} bootstrap samples, for its "
            "percentile interval and for its rates in the subjects whom that sample left out."
        )


def _zone_sentences(view: View) -> Iterator[str]:
    for zones in view.present("zones"):
        rows = zones.to_frame().to_dict("records")
        each = [
            f"{row['share']:.1%} in the {row['zone'].replace(' ', '-')} zone ({rule})"
            for row, rule in zip(rows, zones.rules, strict=True)
        ]
        yield f"By {view.names(zones)[0]}, the subjects fell {listed(each)}."


def _zones_table(view: View) -> tuple[str, Table, str] | None:
    if (zones := view["zones"]) is None:
        return None
    level, name = f"({fmt.percent(zones.confidence)} CI)", view.names(zones)[0]
    columns = {"share": "Share of subjects", "likelihood_ratio": "Likelihood ratio"}
    columns["probability"] = f"Probability of {view.condition}"
    header = [
        "Zone",
        name,
        f"With {view.condition}",
        "Without",
        *(f"{k} {level}" for k in columns.values()),
    ]
    rows = [
        [
            row["zone"].capitalize(),
            rule,
            *(count_text(row[k]) for k in ("n_positive", "n_negative")),
            *(rate_text(row, k, view.decimals) for k in columns),
        ]
        for row, rule in zip(zones.to_frame().to_dict("records"), zones.rules, strict=True)
    ]
    return f"The rule-out, grey and rule-in zones of {name}.", Table(header, rows), ""


def _zone_methods(view: View) -> Iterator[str]:
    if view["zones"]:
        yield (
            f"A zone's likelihood ratio is its share of the subjects with {view.condition} over "
            "its share of those without, with an interval by the log method (Simel et al. 1991), "
            "or by the score method where a zone lacks a class. Proportions have Wilson score "
            "intervals (Wilson 1927)."
        )


def _has_cutoffs(view: View) -> bool:
    return not is_adjusted(view.curves[0]) and not has_readers_mean(view)


ANALYSES = [
    Reportable(
        name="zones",
        title=lambda _: "the rule-out and rule-in zones",
        results=["zones"],
        methods=_zone_methods,
        sentences=_zone_sentences,
        table=_zones_table,
        offered=lambda view: not is_adjusted(view.curves[0]) and view.settings.zones is not None,
        set_by=["zones"],
        always=lambda _: True,
    ),
    Reportable(
        name="best_cutoffs",
        title=lambda _: "the search for the best cutoff",
        results=[
            f"{name}_{side}" for name in ("best_cutoffs", "cutoff_stability") for side in "ab"
        ],
        methods=_best_methods,
        sentences=_best_sentences,
        offered=_has_cutoffs,
    ),
]
