"""The DataFrame of `cutoff_table`, which has too many columns to print in a cell."""

from typing import Any

import pandas as pd

_FIRST = ("rule", "cutoff", "tp", "fp", "fn", "tn", "sensitivity", "specificity", "ppv", "npv")
_LAST = ("lr_positive", "lr_negative", "youden")


class WideTable(pd.DataFrame):
    """A DataFrame that prints its main columns, and names the others beneath.

    Whatever is selected or computed from it is a plain DataFrame.
    """

    _metadata = ["_unprinted"]  # noqa: RUF012 - pandas' list of attributes
    _unprinted: tuple[str, ...] = ()

    @classmethod
    def of(cls, table: pd.DataFrame) -> "WideTable":
        wide = cls(table)
        main = (*_FIRST, *_LAST)
        others = (str(name) for name in table if name not in main)
        wide._unprinted = tuple(name for name in others if not name.startswith("cost_index"))
        return wide

    def _printed(self) -> tuple[pd.DataFrame, str]:
        """Return the columns to print, with any that the user added, and a line on the rest."""
        hidden = [name for name in self._unprinted if name in self]
        shown = self.drop(columns=hidden)
        if "rule" in shown:
            shown.insert(0, "rule", shown.pop("rule"))
        return shown, (
            f"{len(hidden)} more columns are not printed, such as the confidence limits "
            "sensitivity_low and sensitivity_high. `.columns` lists them."
        )

    def __repr__(self) -> str:
        shown, rest = self._printed()
        table = shown.to_string(max_rows=30, float_format="{:.4g}".format)
        return f"{table}\n{rest}"

    def _repr_html_(self) -> Any:
        shown, rest = self._printed()
        table = shown.to_html(max_rows=30, float_format="{:.4g}".format, notebook=True)
        return f"{table}<p><small>{rest}</small></p>"
