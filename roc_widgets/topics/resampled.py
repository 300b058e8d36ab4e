"""How any resampling test is shown: its numbers, its progress and its histogram."""

from ..core.inference.resampled import ResampledTest
from ..core.support import formatting as fmt
from .blocks import Block, Cell, Numbers
from .calls import Outcome
from .charts import Histogram, Share
from .topic import Blocks, Chart, Group, Part
from .view import View


def rejects(view: View, test: ResampledTest) -> bool:
    return bool(test.pvalue <= 1 - view.settings.confidence + 1e-12)


def resampled_numbers(view: View, test: ResampledTest, symbol: str) -> Numbers:
    error = fmt.pvalue(test.monte_carlo_se) if test.monte_carlo_se else "0"
    cells = [
        Cell("Statistic" if view.printed else symbol, fmt.significant(test.statistic)),
        Cell("Resamples", f"{test.n_resamples:,}", "(all)" if test.exact else ""),
        Cell("Monte Carlo error of p", "none: exact" if test.exact else f"± {error}"),
        Cell("p", fmt.pvalue(test.pvalue)),
    ]
    return Numbers(cells, test.method)


def _histogram(outcome: Outcome | None, symbol: str) -> Histogram | None:
    if outcome and (test := outcome.value):
        caption = f"{symbol} ({fmt.p_equals(test.pvalue)})"
        return Histogram(test.null_distribution, test.statistic, test.n_resamples, test, caption)
    if outcome and outcome.null_so_far is not None:
        return Histogram(outcome.null_so_far, outcome.observed, outcome.total, outcome.call)
    return None


def resampled_test(name: str, symbol: str, *beside: Part) -> Group:
    """`beside` stands next to the histogram."""

    def numbers(view: View) -> list[Block]:
        return view.blocks(name, lambda test: [resampled_numbers(view, test, symbol)])

    def share(view: View) -> Share | None:
        outcome = view.outcomes[name]
        return Share(outcome.done / max(outcome.total, 1)) if outcome.state == "running" else None

    null = Chart(Histogram, lambda view: view.once(name, _histogram, view.outcomes[name], symbol))
    parts: list[Part] = [
        Blocks(numbers),
        Chart(Share, share),
        Group("roc-figures", [*beside, null], when=lambda view: not view.failures(name)),
    ]
    return Group("roc-stack", parts, when=lambda view: name in view.outcomes)
