"""Values and calls as Python source code. Text only ever gets into it through `repr`."""

import datetime as dt
import inspect
import math
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from ..core.study.curve import Curve
from ..core.study.follow_up import FollowUp
from ..core.study.study import Study
from ..topics.framework.calls import Call

_LINE = 96
_PANDAS = "import pandas as pd"
_PLAIN = str | bytes | int | float | None
_WRITABLE = _PLAIN | dt.date | dt.time | dt.timedelta | pd.Period | pd.Interval | Decimal | Fraction


def is_writable(value: Any) -> bool:
    """Whether its code gives an equal value. Any other label is written as its text."""
    return (
        all(map(is_writable, value)) if isinstance(value, tuple) else isinstance(value, _WRITABLE)
    )


def written(function: str, arguments: list[str], options: Mapping[str, str]) -> str:
    """A call of a function, on several lines if it is long."""
    parts = [*arguments, *(f"{name}={value}" for name, value in options.items())]
    line = f"{function}({', '.join(parts)})"
    return line if len(line) < _LINE - 10 else f"{function}(\n    " + ",\n    ".join(parts) + ",\n)"


class Code:
    """Writes the values of one script, and gathers the imports that they need."""

    def __init__(self, columns: Iterable[Hashable]) -> None:
        self.imports = {"import roc_widgets as rw"}
        self.curves: dict[Curve, str] = {}  # How the script reaches each.
        self.every_curve: tuple[Curve, ...] = ()  # Those that `study` stands for.
        self._odd_columns = [name for name in columns if not is_writable(name)]

    def value(self, value: Any) -> str:
        """Source code for a value."""
        if isinstance(value, Curve):
            return self.curves[value]
        if isinstance(value, Study) or self._is_every_curve(value):
            return "study"
        if isinstance(value, FollowUp):
            return "cohort"
        if isinstance(value, Call):
            return self.call(value)
        if isinstance(value, Mapping):
            pairs = (f"{self.value(key)}: {self.value(item)}" for key, item in value.items())
            return f"{{{', '.join(pairs)}}}"
        if isinstance(value, list):
            return f"[{', '.join(map(self.value, value))}]"
        if any(type(value) is type(name) and value == name for name in self._odd_columns):
            return f"next(name for name in data.columns if str(name) == {str(value)!r})"
        if isinstance(value, tuple):
            return f"({', '.join(map(self.value, value))}{',' if len(value) == 1 else ''})"
        return self._scalar(value)

    def call(self, call: Call) -> str:
        """Source code for a call of the library, or of one of SciPy's distributions."""
        arguments = list(map(self.value, call.arguments))
        if not inspect.isfunction(call.function):
            self.imports.add("from scipy import stats")
            return f"stats.{getattr(call.function, 'name', '')}({', '.join(arguments)})"
        return written(f"rw.{call.function.__name__}", arguments, self.each(call.essence.options))

    def each(self, options: Mapping[str, Any]) -> dict[str, str]:
        return {name: self.value(value) for name, value in options.items()}

    def _is_every_curve(self, value: Any) -> bool:
        return isinstance(value, tuple) and len(value) > 2 and value == self.every_curve

    def _scalar(self, value: Any) -> str:
        if isinstance(value, np.datetime64 | dt.datetime):
            return self._made(_PANDAS, "pd.Timestamp", str(value))
        if isinstance(value, np.timedelta64 | dt.timedelta):
            return self._made(_PANDAS, "pd.Timedelta", str(pd.Timedelta(value)))
        if isinstance(value, dt.date | dt.time):
            kind = "date" if isinstance(value, dt.date) else "time"
            return self._made("import datetime", f"datetime.{kind}.fromisoformat", str(value))
        if isinstance(value, pd.Period):
            return self._made(_PANDAS, "pd.Period", str(value), value.freqstr)
        if isinstance(value, pd.Interval):
            return self._made(_PANDAS, "pd.Interval", value.left, value.right, value.closed)
        if isinstance(value, Decimal):
            return self._made("import decimal", "decimal.Decimal", str(value))
        if isinstance(value, Fraction):
            return self._made("import fractions", "fractions.Fraction", str(value))
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, float) and not math.isfinite(value):
            return f"float('{value}')"
        for plain in (bool, int, float, bytes, str):  # A subclass, such as an Enum, has its own.
            if isinstance(value, plain):
                return plain.__repr__(value)  # type: ignore[arg-type]
        return "None" if value is None else repr(str(value))

    def _made(self, needed: str, maker: str, *arguments: Any) -> str:
        self.imports.add(needed)
        return f"{maker}({', '.join(map(self._scalar, arguments))})"
