"""The lines of a script that print its results."""

from collections.abc import Mapping

import pandas as pd

from ..topics.common.rates import MAIN_RATES, decimals_of
from ..topics.framework.calls import Call


def printing_lines(calls: Mapping[str, Call], decimals: int) -> list[str]:
    """Return the lines that print each of `results`.

    A result prints itself. A table of cutoffs is a DataFrame that is too wide for that, so its
    counts and rates are printed as the screen has them.
    """
    tables = [name for name, call in calls.items() if _gives_a_frame(call)]
    if not tables:
        return ["for result in results.values():", "    print(result)"]
    places = {rate: decimals_of(rate, decimals) for rate in MAIN_RATES}
    return [
        f"decimals = {places!r}",
        "for name, result in results.items():",
        f"    if name not in {tables!r}:",
        "        print(result)",
        "        continue",
        "    for row in result.to_dict('records'):",
        "        print('Test positive if', result.attrs['marker'], row['rule'], row['cutoff'])",
        "        print('  TP {tp:.9g}, FP {fp:.9g}, FN {fn:.9g}, TN {tn:.9g}'.format(**row))",
        "        for rate, places in decimals.items():",
        "            numbers = [f'{row[rate + end]:.{places}f}' for end in ('', '_low', '_high')]",
        "            print('  {:<12} {} ({} to {})'.format(rate, *numbers))",
    ]


def _gives_a_frame(call: Call) -> bool:
    return call.function.__annotations__.get("return") is pd.DataFrame
