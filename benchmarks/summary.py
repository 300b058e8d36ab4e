"""The measured rates against their targets, as tables and a picture."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, NullLocator, PercentFormatter

from .tables import print_table

TARGETS = {"miss": 0.07, "false": 0.065}
TITLES = {"miss": "Non-coverage of a 95% interval or band", "false": "Type I error rate at 5%"}
WIDEST, MOST_LOST = 1.15, 0.05


def error_rates(found: pd.DataFrame) -> pd.DataFrame:
    """A rate is `beyond` its target if it is over two Monte Carlo errors above it.

    A design whose fits are mostly refused has no rate to speak of.
    """
    rates = found[found.kind.isin(list(TARGETS)) & (found.runs >= found.runs.max() / 2)].copy()
    rates["target"] = target = rates.kind.map(TARGETS)
    rates["beyond"] = rates.ours > target + 2 * np.sqrt(target * (1 - target) / rates.runs)
    return rates


def suspects(found: pd.DataFrame, each: int) -> list[tuple[str, str]]:
    """For every method, the designs where a rate is furthest above its target."""
    rates = error_rates(found)
    worst = (rates.ours - rates.target).groupby([rates.method, rates.design]).max()
    worst = worst[worst > 0].sort_values(ascending=False, kind="stable")
    return list(worst.groupby("method").head(each).index)


def print_second_look(found: pd.DataFrame) -> None:
    rates = error_rates(found)
    worst = rates.loc[rates.groupby(["method", "design"]).ours.idxmax()]
    shown = rates[rates.beyond | rates.index.isin(worst.index)]
    rows = [
        [row.name, row.kind, row.design, _percent(row.ours), "beyond" if row.beyond else "within"]
        for row in shown.sort_values(["method", "ours"], ascending=[True, False]).itertuples()
    ]
    header = ["", "Error", "Design", "Ours", "Two errors of the target"]
    print_table("The worst designs again, on new studies", header, rows)


def _percent(rate: float) -> str:
    return "–" if np.isnan(rate) else f"{rate:.1%}"


def _levels(rates: pd.DataFrame) -> None:
    for kind, title in TITLES.items():
        rows = [
            [
                str(name),
                f"{np.count_nonzero(~own.beyond)} of {len(own)}",
                *map(_percent, (own.ours.median(), own.ours.max(), own.published.max())),
            ]
            for name, own in rates[rates.kind == kind].groupby("name", sort=False)
        ]
        print_table(title, ["", "Designs on target", "Median", "Worst", "Asymptotic, worst"], rows)
    rows = [
        [row.name, row.kind, row.design, _percent(row.ours), _percent(row.published)]
        for row in rates[rates.beyond].itertuples()
    ]
    print_table("Beyond the target", ["", "Error", "Design", "Ours", "Asymptotic"], rows)


def prices(found: pd.DataFrame) -> pd.DataFrame:
    """Width and power, in the designs where the published recipe met both of its targets."""
    rates = error_rates(found)
    held = (rates.published <= rates.target).groupby([rates.name, rates.design]).all()
    paid = found[found.kind.isin(["width", "power"])].join(
        held.rename("held"), on=["name", "design"]
    )
    paid = paid[paid.held.eq(True) & (paid.published > 0)]
    ratio, lost = paid.ours / paid.published, paid.published - paid.ours
    return paid.assign(price=ratio.where(paid.kind == "width", lost))


def _prices(paid: pd.DataFrame) -> None:
    rows = []
    for name, own in paid.groupby("name", sort=False):
        row = [str(name), str(own.design.nunique())]
        for kind, most, show in (
            ("width", WIDEST, "{:.2f}".format),
            ("power", MOST_LOST, lambda lost: f"{max(100 * lost, 0):.0f}"),
        ):
            price = own.price[own.kind == kind]
            over = f"{show(price.median())}; {show(price.max())}; {np.count_nonzero(price > most)}"
            row.append(over if len(price) else "–")
        rows.append(row)
    header = [
        "",
        "Designs",
        "Width: median; worst; over 1.15",
        "Points of power lost: median; worst; over 5",
    ]
    print_table("The price, where the asymptotic method held", header, rows)


def print_tables(found: pd.DataFrame) -> None:
    _levels(error_rates(found))
    _prices(prices(found))
    refused = found[(found.kind == "refused") & (found.ours > 0.05)]
    rows = [[row.name, row.design, _percent(row.ours)] for row in refused.itertuples()]
    print_table("Studies that are refused", ["", "Design", "Share"], rows)
    rows = [
        [str(name), *(f"{x:.3f}" for x in own.ours.quantile([0, 0.5, 1]))]
        for name, own in found[found.kind == "mean"].groupby("name", sort=False)
    ]
    print_table("Means, by design", ["", "Least", "Median", "Most"], rows)


def picture(found: pd.DataFrame) -> Figure:
    """A dot for each design."""
    rates, figure = error_rates(found), Figure(figsize=(11, 6.5), layout="constrained")
    rng = np.random.default_rng(0)
    for axes, (kind, title) in zip(figure.subplots(1, 2), TITLES.items(), strict=True):
        own = rates[rates.kind == kind]
        place, names = pd.factorize(own.name)
        for column, label, color, marker, offset in (
            ("published", "Asymptotic method", "#d9822b", "x", 0.19),
            ("ours", "Our default", "#2581c4", "o", -0.19),
        ):
            y = place + offset + rng.uniform(-0.09, 0.09, len(place))
            axes.scatter(
                own[column], y, s=11, c=color, marker=marker, lw=0.7, alpha=0.7, label=label
            )
        axes.axvline(TARGETS[kind], color="#333", linewidth=1, linestyle="--", label="Target")
        axes.set_xscale("function", functions=(lambda x: np.sqrt(np.abs(x)), np.square))
        axes.xaxis.set(
            major_locator=FixedLocator([0, 0.02, 0.05, 0.1, 0.25, 0.5, 1]),
            minor_locator=NullLocator(),
            major_formatter=PercentFormatter(1, 0),
        )
        axes.set_yticks(range(len(names)), [name.replace("`", "") for name in names], fontsize=9)
        axes.set(title=title, xlim=(0, 1), ylim=(len(names) - 0.4, -0.6))
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    return figure
