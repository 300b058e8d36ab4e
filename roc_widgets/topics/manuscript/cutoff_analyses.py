"""The analyses of cutoffs that an author can choose: the best cutoffs, and the three zones."""

from collections.abc import Iterator

from ...core.study.strata import at_cutoffs, is_adjusted
from ...core.support import formatting as fmt
from ..common.curve_values import has_readers_mean
from ..common.journal_style import listed
from ..common.rates import count_text, rate_text, rule_text, with_minus_sign
from ..cutoffs.chosen import curve_of_cutoffs, shown_sides
from ..cutoffs.zones import rules_of
from ..framework.blocks import Table
from ..framework.topic import Reportable
from ..framework.view import SHOWN, View

WILSON = "Proportions were given Wilson score intervals (Wilson 1927)."
_CRITERIA = {
    "youden": "maximized the Youden index",
    "corner": "lay closest to the top left corner of the ROC plot",
    "cost": "had the lowest expected cost",
}


def _best_sentences(view: View) -> Iterator[str]:
    for side, curve in shown_sides(view):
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
            ends = " to ".join(map(with_minus_sign, found._ends))
            new = (
                fmt.number(rate, view.decimals) for rate in (found.sensitivity, found.specificity)
            )
            yield (
                f"Its {fmt.percent(found.confidence)} bootstrap interval was "
                f"{ends}, and the rates to be expected in new subjects were "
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
            f"{fmt.number(row['share'], view.decimals)} in the {row['zone'].replace(' ', '-')} "
            "zone "
            f"({count_text(row['n_positive'])} with and {count_text(row['n_negative'])} without "
            f"{view.condition})"
            for row in rows
        ]
        yield f"By {view.names(zones)[0]}, the share of subjects was {listed(each)}."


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
    rules = rules_of(curve_of_cutoffs(view), zones)
    rows = [
        [
            row["zone"].capitalize(),
            rule,
            *(count_text(row[k]) for k in ("n_positive", "n_negative")),
            *(rate_text(row, k, view.decimals) for k in columns),
        ]
        for row, rule in zip(zones.to_frame().to_dict("records"), rules, strict=True)
    ]
    return f"The rule-out, grey and rule-in zones of {name}.", Table(header, rows), ""


def _zone_methods(view: View) -> Iterator[str]:
    for zones in view.present("zones"):
        lacks_a_class = (zones.to_frame()[["n_positive", "n_negative"]] == 0).any(axis=None)
        empty = ", or by the score method where a zone lacked a class" * bool(lacks_a_class)
        rule_out, _, rule_in = rules_of(curve_of_cutoffs(view), zones)
        yield (
            f"Values of {view.names(zones)[0]} {rule_out} were taken to rule out "
            f"{view.condition}, and values {rule_in} to rule it in. A zone's likelihood "
            f"ratio was its share of the subjects with {view.condition} over its share of those "
            f"without, with an interval by the log method (Simel et al. 1991){empty}."
        )
        yield WILSON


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
            f"{twin}{name}_{side}"
            for twin in ("", SHOWN)
            for name in ("best_cutoffs", "cutoff_stability")
            for side in "ab"
        ],
        methods=_best_methods,
        sentences=_best_sentences,
        offered=_has_cutoffs,
    ),
]
