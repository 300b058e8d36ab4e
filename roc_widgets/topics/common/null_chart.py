"""The histogram of a resampling test's statistic under the null hypothesis."""

from ...core.support import formatting as fmt
from ..framework.calls import Outcome
from ..framework.charts import Histogram


def null_histogram(outcome: Outcome | None, symbol: str) -> Histogram | None:
    if outcome and (test := outcome.value):
        caption = f"{symbol} ({fmt.p_equals(test.pvalue)})"
        return Histogram(test.null_distribution, test.statistic, test.n_resamples, test, caption)
    if outcome and outcome.null_so_far is not None:
        return Histogram(outcome.null_so_far, outcome.observed, outcome.total, outcome.call)
    return None
