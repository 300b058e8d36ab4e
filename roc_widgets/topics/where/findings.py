"""Whether the whole curves differ, and at which false positive rates."""

from collections.abc import Iterator

from ...core.support import formatting as fmt
from ..common.areas import is_plain
from ..common.findings import finding_of
from ..common.journal_style import listed
from ..framework.finding import Finding
from ..framework.topic import Reportable
from ..framework.view import View

Region = tuple[float, float]


def whole_curves(view: View) -> Finding | None:
    """The permutation test that the two ROC curves are equal."""
    if (test := view["venkatraman"]) is None:
        return None
    method = f"Venkatraman{' and Begg' if test.paired else ''}'s permutation test"
    return finding_of(view, test, "the whole ROC curves", inclusive=True, method=method)


def regions(view: View) -> dict[str, list[Region]]:
    """By curve, every range of FPR at which the band for the difference has it more sensitive.

    This is the one account of where the curves differ. The curve that leads first comes first.
    """
    if (band := view["difference_band"]) is None:
        return {}
    found = {name: list(own) for name, own in zip(view.names(band), band.leads, strict=True) if own}
    return dict(sorted(found.items(), key=lambda lead: lead[1][0]))


def regions_text(found: dict[str, list[Region]], verb: str = "is", most: int | None = None) -> str:
    """Such as "new is the more sensitive at false positive rates of 0.01 to 0.18, and old at …".

    With `most`, only so many of a curve's widest ranges are named.
    """
    clauses: list[str] = []
    for name, own in found.items():
        widest = sorted(sorted(own, key=lambda ends: ends[0] - ends[1])[:most])
        ranges = [fmt.span(ends) for ends in widest]
        if more := len(own) - len(widest):
            ranges.append(fmt.counted(more, "narrower range"))
        at = "at" if clauses else f"{verb} the more sensitive at false positive rates of"
        clauses.append(f"{name} {at} {listed(ranges)}")
    return ", and ".join(clauses)


def _sentences(view: View) -> Iterator[str]:
    if band := view["difference_band"]:
        by = f"the simultaneous {fmt.percent(band.confidence)} confidence band for the difference"
        if found := regions(view):
            yield f"By {by}, {regions_text(found, 'was')}."
        else:
            yield f"At every false positive rate, {by} in sensitivity included 0."


def permutation_methods(view: View) -> Iterator[str]:
    if test := view["venkatraman"]:
        source = "Venkatraman and Begg 1996" if test.paired else "Venkatraman 2000"
        count = f"all {test.n_resamples:,}" if test.exact else f"{test.n_resamples:,} random"
        ties = ", summing over the ranks that lie outside any tie" if test.ties == "common" else ""
        yield (
            f"Equality of the whole ROC curves was tested by a permutation test with {count} "
            f"permutations of the {test.exchange}{ties} ({source})."
        )


def band_methods(view: View) -> Iterator[str]:
    if band := view["difference_band"]:
        yield (
            "Ranges in which the curves differ were sought with a confidence band for the "
            "difference in sensitivity that holds at all false positive rates at once. This band "
            f"is the software's own. It comes from {band.n_resamples:,} draws of the Bayesian "
            "bootstrap (Rubin 1981), widened to allow for extreme scores that the sample may have "
            "missed."
        )


WHOLE_CURVES = Reportable(
    name="venkatraman",
    title=lambda _: "the comparison of the whole ROC curves",
    results=["venkatraman", "difference_band"],
    methods=lambda view: [
        *(permutation_methods(view) if is_plain(view) else ()),
        *band_methods(view),
    ],
    findings=["venkatraman"],
    sentences=_sentences,
)
