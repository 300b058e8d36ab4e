"""A view of an example as the query of an address, such as `example=melanoma&tab=cutoffs`.

A link holds nothing of a user's own table. It names one of the examples, and each of its other
values is a number, one of a setting's choices, or a name that the example itself has.
"""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode

import traitlets as tr

from .. import datasets
from ..core.study.cells.labels import matching
from ..core.study.study import Study
from ..core.support import formatting as fmt
from ..core.support.errors import DataError
from ..topics.all_settings import SETTINGS, TRAITS, Settings
from ..topics.settings.examples import open_as_example
from ..topics.settings.groups import groupings
from ..topics.settings.traits import Pair

MAX_LENGTH = 2000
MAX_PERMUTATIONS = 999_999  # The most that the screen offers.

_EXAMPLES = {make.__name__: make for make in datasets._BY_TITLE.values()}
_FOR_FILES_ONLY = ("figure_", "greyscale", "condition", "reported_cutoffs")
_LINKED = [k for k in SETTINGS if not k.startswith(("study", *_FOR_FILES_ONLY))]
_LINKED.sort(key=lambda name: name != "tab")  # A link names its question first.
# Jupyter's and Voilà's own parameters, and those that mail and social sites add to a link.
_NOT_OURS = re.compile(r"token|theme|template|redirects|_.*|voila-.*|utm_.*|mc_.*|.*clid")
_NAMES = ("marker_a", "marker_b", "group", "group_a", "group_b")
_LISTS_OF_NAMES = ("combine", "adjust", "excluded_readers", "secondary")
_PROBABILITIES = ("confidence", "alpha", "prevalence", "coverage_half_width", "class_confidence")
_RATES = ("fpr_range", "sensitivity_range", "specificity_window", "required_rate")
_CUTOFF_LIST = re.compile(r"(?i)(to|by|data|[-+.,\de ])+")


def query_of(settings: Settings, example: str) -> str:
    """The example, and the settings that differ from those with which it opens."""
    opening = Settings()
    opening._apply({"study": settings.study})
    open_as_example(opening)
    changed = {name for name in _LINKED if getattr(settings, name) != getattr(opening, name)}
    changed -= {"bounds"}
    if settings._claims:  # Even the default bounds act once somebody has chosen them.
        changed.add("bounds")
    if settings.study.readers:  # Such a study opens at another question than the default.
        changed.add("tab")
    pairs = {"example": example}
    for name in _LINKED:
        if name in changed:
            text = _written(getattr(settings, name))
            try:
                _read(name, text)
            except ValueError:  # Such as words that were typed in place of a number.
                continue
            pairs[name] = text
    return urlencode(pairs, safe=",:;", quote_via=quote)


def example_of(study: Study | None) -> str | None:
    """The name in a link, or None for a user's own study."""
    make = study and datasets._example(study)
    return make.__name__ if make else None


def settings_of(query: str) -> dict[str, Any]:
    """The settings that a link gives, with its study; nothing if the query is no link of ours."""
    if len(query) > MAX_LENGTH:
        raise DataError(f"it is over {MAX_LENGTH:,} characters long")
    pairs = parse_qsl(query, keep_blank_values=True)
    given = {name: text for name, text in pairs if not _NOT_OURS.fullmatch(name)}
    if not given:
        return {}
    example = given.pop("example", datasets.screening.__name__)
    if example not in _EXAMPLES:
        raise DataError(f"there is no example {fmt.quoted(example)}")
    for name in given.keys() - _LINKED:
        raise DataError(f"there is no setting {fmt.quoted(name)}")
    values: dict[str, Any] = {"study": _EXAMPLES[example]()}
    for name in filter(given.__contains__, _LINKED):
        try:
            values[name] = _read(name, given[name])
            if name in ("group_a", "group_b"):
                groups = groupings(values["study"]).get(values.get("group"), [])
                values[name] = matching(values[name], groups)
            Settings()._apply(values)
        except (ValueError, tr.TraitError):
            raise DataError(f"{name} cannot be {fmt.quoted(given[name])}") from None
    return values


def shareable(page: str, query: str, environment: Mapping[str, str]) -> str:
    """The link to give to others. On Binder and JupyterHub, each visitor has a server of their own.

    `page` is the address of this page, without its query.
    """
    prefix = environment.get("JUPYTERHUB_SERVICE_PREFIX")
    if not prefix or prefix not in page:
        return f"{page}?{query}"
    host, _, path = page.partition(prefix)
    if (launcher := environment.get("BINDER_LAUNCH_HOST")) and "BINDER_REQUEST" in environment:
        launch = f"{launcher.rstrip('/')}/{environment['BINDER_REQUEST']}"
        return f"{launch}?{urlencode({'urlpath': f'{path}?{query}'})}"
    return f"{host}{environment.get('JUPYTERHUB_BASE_URL', '/')}hub/user-redirect/{path}?{query}"


def _written(value: Any) -> str:
    if isinstance(value, Mapping):
        return ",".join(f"{key}:{_written(item)}" for key, item in value.items())
    if isinstance(value, tuple):
        has_rows = any(isinstance(item, tuple) for item in value)
        return (";" if has_rows else ",").join(map(_written, value))
    return str(value).lower() if value is None or isinstance(value, bool) else fmt.exact(value)


def _read(name: str, text: str) -> Any:
    """Raises a ValueError for a value that the setting cannot use."""
    trait = TRAITS[name]
    if name in _LISTS_OF_NAMES:
        return tuple(filter(None, text.split(",")))
    if text == "none":
        return None
    if name in (*_NAMES, "primary") or isinstance(trait, tr.Enum):
        return text
    if isinstance(trait, tr.Bool):
        return bool(["false", "true"].index(text))
    if name in ("directions", "costs"):
        read: Callable[[str], Any] = str if name == "directions" else _number
        entries = (entry.split(":") for entry in text.split(","))
        return {key: read(item) for key, item in entries}
    if name == "contrast":
        return tuple(tuple(map(_number, row.split(","))) for row in text.split(";"))
    if name == "cutoff_list" and _CUTOFF_LIST.fullmatch(text):
        return text
    if name == "compared_cutoffs":
        return tuple(None if item == "none" else _number(item) for item in text.split(","))
    numbers = [int(text)] if isinstance(trait, tr.Int) else list(map(_number, text.split(",")))
    if not _are_usable(name, numbers):
        raise ValueError(text)
    return tuple(numbers) if numbers[1:] else numbers[0]


def _number(text: str) -> float:
    if math.isnan(number := float(text)):
        raise ValueError(text)
    return number


def _are_usable(name: str, numbers: list[Any]) -> bool:
    is_pair = isinstance(TRAITS[name], Pair)
    if len(numbers) != 1 + is_pair and name != "reader_cutoff":
        return False
    if is_pair and name != "class_confidence" and numbers[0] >= numbers[1]:
        return False
    if name in _PROBABILITIES:
        return all(0 < number < 1 for number in numbers)
    if name in _RATES:
        return all(0 <= number <= 1 for number in numbers)
    return name != "n_permutations" or 0 < numbers[0] <= MAX_PERMUTATIONS
