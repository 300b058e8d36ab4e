"""How any resampling test is shown: its numbers, its progress and its histogram."""

import math
from dataclasses import replace

from ...core.inference.resampled import ResampledTest
from ...core.support import formatting as fmt
from ..framework.blocks import Block, Cell, Numbers
from ..framework.charts import Share
from ..framework.plot import Plot
from ..framework.topic import Blocks, Chart, Group, Part
from ..framework.view import View
from .inference import as_published, is_small_sample, mark, published_line
from .null_chart import null_histogram


def rejects(view: View, test: ResampledTest) -> bool:
    return bool(test.pvalue <= 1 - view.settings.confidence + 1e-12)


def resampled_numbers(view: View, test: ResampledTest, symbol: str) -> Numbers:
    error = fmt.pvalue(test.monte_carlo_se) if test.monte_carlo_se else "0"
    cells = [
        Cell("Statistic" if view.printed else symbol, fmt.significant(test.statistic)),
        Cell("Resamples", f"{test.n_resamples:,}", "(all)" if test.exact else ""),
        Cell("Monte Carlo error of p", "none: exact" if test.exact else f"± {error}"),
        Cell("p", fmt.bounded_pvalue(test.pvalue), mark(test).strip()),
    ]
    return Numbers(cells, test.method + " (small-sample method)" * is_small_sample(test))


def _by_each_method(view: View, test: ResampledTest, symbol: str) -> list[Block]:
    row = resampled_numbers(view, test, symbol)
    if not (view.printed and is_small_sample(test)):
        return [row, *published_line(test, view.decimals)]
    published = as_published(test)
    error = math.sqrt(published.pvalue * (1 - published.pvalue) / test.n_resamples)
    return [row, resampled_numbers(view, replace(published, monte_carlo_se=error), symbol)]


def resampled_test(name: str, symbol: str, *beside: Part) -> Group:
    """`beside` stands next to the histogram."""

    def numbers(view: View) -> list[Block]:
        return view.blocks(name, lambda test: _by_each_method(view, test, symbol))

    def share(view: View) -> Share | None:
        outcome = view.outcomes[name]
        return Share(outcome.done / max(outcome.total, 1)) if outcome.state == "running" else None

    null = Chart(
        Plot,
        lambda view: view.once(name, null_histogram, view.outcomes[name], symbol, view.printed),
    )
    parts: list[Part] = [
        Blocks(numbers),
        Chart(Share, share),
        Group("roc-figures", [*beside, null], when=lambda view: not view.failures(name)),
    ]
    return Group("roc-stack", parts, when=lambda view: name in view.outcomes)
