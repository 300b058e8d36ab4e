"""How numbers and lists are written, the same in every view."""

import math
from collections.abc import Iterable, Sequence
from itertools import islice
from numbers import Rational, Real

MISSING = "–"


def number(value: float, decimals: int = 3) -> str:
    """Fixed decimals with a true minus sign; a dash for NaN."""
    if math.isnan(value):
        return MISSING
    text = "∞" if math.isinf(value) else f"{abs(value):,.{decimals}f}"
    return f"−{text}" if value < 0 and text.strip("0.") else text


def interval(limits: tuple[float, float], decimals: int = 3) -> str:
    if math.isnan(limits[0]) or math.isnan(limits[1]):
        return MISSING
    return f"{number(limits[0], decimals)} to {number(limits[1], decimals)}"


def estimate(value: float, limits: tuple[float, float], decimals: int = 3) -> str:
    """A value with its interval, if it has one."""
    around = interval(limits, decimals)
    return number(value, decimals) + ("" if around == MISSING else f" ({around})")


def pvalue(value: float) -> str:
    """Three decimals, or two significant digits for a small value. Never 0."""
    if math.isnan(value):
        return MISSING
    if value < 1e-300:
        return "< 1e-300"
    if value < 1e-4:
        return f"{value:.1e}"
    if value < 0.01:
        return f"{value:#.2g}"
    # Rounding must not hide on which side of 0.05 the value lies.
    return f"{value:.5f}" if 0 < abs(value - 0.05) <= 0.0005 else f"{value:.3f}"


def bounded_pvalue(value: float) -> str:
    """As journals print it: three decimals, and no less than "< 0.001"."""
    if value < 0.001:
        return "< 0.001"
    # Rounding must not hide on which side of a usual level the value lies.
    for decimals in (3, 4, 5):
        if round(value, decimals) not in (0.01, 0.025, 0.05) or round(value, decimals) == value:
            break
    return number(value, decimals)


def p_equals(value: float, *, bounded: bool = True) -> str:
    text = bounded_pvalue(value) if bounded else pvalue(value)
    return f"p {text}" if text.startswith("<") else f"p = {text}"


def percent(level: float) -> str:
    return f"{100 * level:.6g}%"


def signed_percent(value: float) -> str:
    return MISSING if math.isnan(value) else f"{'+' if value >= 0.05 else ''}{number(value, 1)}%"


def span(limits: tuple[float, float]) -> str:
    return f"{limits[0]:.6g} to {limits[1]:.6g}"


def exact(value: object) -> str:
    """A user's value as they would write it: 1 and not 1.0, with no digit lost."""
    if isinstance(value, Real) and not isinstance(value, Rational):  # A float, or one of NumPy's.
        return repr(float(value) + 0.0).removesuffix(".0")
    return str(value)


def quoted(value: object) -> str:
    """A user's value inside a message: text in quotes, and cut short if it is long."""
    if not isinstance(value, str):
        return exact(value)
    return repr(str(value) if len(value) <= 60 else f"{value[:57]}...")


def listing(values: Iterable[object], limit: int = 8) -> str:
    shown = [quoted(value) for value in islice(values, limit + 1)]
    return ", ".join([*shown[:limit], "…"] if len(shown) > limit else shown)


def either(values: Sequence[object], limit: int = 6) -> str:
    """Such as "'a', 'b' or 'c'"."""
    *others, last = map(quoted, values[:limit])
    if more := len(values[limit:]):
        others, last = [*others, last], f"one of {more:,} more"
    return f"{', '.join(others)} or {last}" if others else last


def capitalized(text: str) -> str:
    """Unlike `str.capitalize`, this leaves the other letters as they are."""
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def time_left(seconds: float) -> str:
    return f"about {seconds:.0f} s left" if seconds < 90 else f"about {seconds / 60:,.0f} min left"


def significant(value: float, digits: int = 5) -> str:
    """A statistic of any size, without an exponent where it is large."""
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:,.{digits}g}"
