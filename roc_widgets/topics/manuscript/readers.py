"""The table of a reader study: each reader, and their mean."""

from collections.abc import Iterator

from ...core.inference.results import remarks_of
from ...core.support import formatting as fmt
from ..common.curve_values import has_readers_mean, own_aucs
from ..common.journal_style import estimate_cell, with_ci
from ..framework.blocks import Table
from ..framework.view import View

RESULTS = ("reader_areas_a", "reader_areas_b", "reader_differences", "lee_rosner")


def table(view: View) -> Table | None:
    """Each reader's own values, as the test for new readers averaged them."""
    means, general = own_aucs(view), view.finding("reader_test")
    level, decimals = f"({fmt.percent(view.settings.confidence)} CI)", view.decimals
    if general:
        decimals = general.decimals
        rows = [
            [
                fmt.exact(row["reader"]),
                *(fmt.number(row[k], decimals) for k in ("a", "b", "estimate")),
            ]
            for row in view["reader_test"].by_reader.to_dict("records")
        ]
        each = [fmt.number(value, decimals) for value in general.values]
        if means and means[0].measure == general.measure:
            each = list(map(estimate_cell, means))
        rows.append([f"Mean {level}", *each, estimate_cell(general)])
        return Table(["Reader", *general.names, "Difference"], rows)
    if not means:
        return None
    own = view["reader_areas_a"] if len(means) == 1 and view.settings.area == "whole" else None
    each_reader = (
        own.to_frame().iloc[:-1].to_dict("records") if own and not view.model.smooth else []
    )
    rows = [
        [fmt.exact(row["reader"]), fmt.number(row["estimate"], decimals)] for row in each_reader
    ]
    rows.append([f"Mean {level}", *map(estimate_cell, means)])
    return Table(["Reader", *(found.names[0] for found in means)], rows)


def caption(view: View) -> str:
    found = view.finding("reader_test") or own_aucs(view)[0]
    measure = found.measure.removeprefix("readers' mean ")
    return f"Each reader's {measure}, and the readers' mean."


def _covariance_is_negative(view: View) -> bool:
    return any(remark.code == "negative-covariance" for remark in remarks_of(view["reader_test"]))


def methods(view: View) -> Iterator[str]:
    if has_readers_mean(view) and own_aucs(view):
        yield (
            "An AUC was estimated for each reader, and the readers' AUCs were averaged. The "
            "confidence interval of such a mean was for new readers and new cases, from that "
            "modality's ratings alone (Hillis 2007)."
        )
        yield (
            "The ROC curves that are drawn pool the readers' ratings, and their bands resample "
            "cases."
        )
    if _covariance_is_negative(view):
        yield (
            "An interval for these readers alone came from their pooled ratings (Lee and Rosner "
            "2001)."
        )


def sentences(view: View) -> Iterator[str]:
    """How well the readers' variation is known; and if poorly, the interval for these readers."""
    if not has_readers_mean(view) or (test := view["reader_test"]) is None:
        return
    yield (
        f"The standard error of the difference between the means was "
        f"{fmt.number(test.se, view.decimals + 1)}, on {fmt.number(test.df, 1)} degrees of freedom."
    )
    if _covariance_is_negative(view):
        yield (
            "The covariance between the readers' differences was estimated as negative and set to "
            "0, so this standard error reflects only the variation between readers, and may be too "
            "small."
        )
        for pooled in view.findings("lee_rosner"):
            yield (
                f"For these readers alone, with only the cases as random, the {pooled.measure} "
                f"differed by {with_ci(pooled.published or pooled)}."
            )
