"""From the values of the flags to a table's layout and the settings."""

import argparse
import re
from typing import Any

from .core.models.table import MODELS
from .flags import ROLES, UsageError
from .io.layout import Layout
from .topics.all_settings import SETTINGS


def _codes(given: list[str] | None) -> dict[str, Any]:
    own: dict[str, list[str]] = {}
    general = []
    for text in given or ():
        if found := re.fullmatch(r"(.*[^<>=])=(.*)", text):
            own.setdefault(found[1], []).extend(filter(None, [found[2]]))
        else:
            general.append(text)
    return {"own_codes": own, "missing_codes": general or (() if given == [] else None)}


def _by_column(given: list[str], flag: str) -> dict[Any, Any]:
    """Each is a column and one of its values, such as Ct=0."""
    values: dict[str, list[str]] = {}
    for text in given:
        if not (found := re.fullmatch(r"(.*[^<>=])=(.+)", text)):
            raise UsageError(f"{flag} needs a column and a value, as in Ct=0, not {text!r}.")
        values.setdefault(found[1], []).append(found[2])
    return values


def _filters(given: list[list[str]]) -> dict[Any, Any]:
    """Each is a column and its values, or one word such as site=A or age>=18."""
    where: dict[str, list[str]] = {}
    for name, *values in given:
        if not values:
            if not (found := re.fullmatch(r"(.+?) ?(?:==? ?(.+)|([<>].+))", name)):
                raise UsageError(f"--where needs a column and the values to keep, not {name!r}.")
            name, values = found[1], [found[2] or found[3]]
        where.setdefault(name, []).extend(values)
    return where


def layout_of(options: argparse.Namespace) -> Layout:
    return Layout(
        markers=options.markers,
        lower=options.lower,
        grades={name: tuple(order) for name, *order in options.grades},
        where=_filters(options.where),
        shape=options.shape,
        missing=options.missing,
        tie_limits=options.tie_limits,
        wide_readers=options.wide_readers,
        join_by=options.join_by,
        above_range=_by_column(options.above_range, "--above-range"),
        below_range=_by_column(options.below_range, "--below-range"),
        logits=options.logits,
        **_codes(options.missing_codes),
        **{role: getattr(options, role) for role in ROLES},
    )


def settings_of(options: argparse.Namespace) -> dict[str, Any]:
    given = {k: v for k, v in vars(options).items() if k in SETTINGS and k != "group"}
    settings: dict[str, Any] = {k: None if value == "none" else value for k, value in given.items()}
    if settings.get("transform") and not MODELS[settings.get("model", "empirical")].transforms:
        takers = " or ".join(name for name, model in MODELS.items() if model.transforms)
        raise UsageError(f"--transform needs --model {takers}.")
    if settings.get("seed", 0) < 0:
        raise UsageError("--seed must be 0 or more.")
    return settings


def with_flags(message: str) -> str:
    """A message on one line, with the flags that stand for the keywords that it names."""
    keywords = "|".join([*vars(Layout()), "sheet", "encoding", "separator", "decimal"])
    return re.sub(
        rf"(?<![\w'])({keywords})=(?=[ .,;]|$)",
        lambda found: f"--{found[1].replace('_', '-')}",
        " ".join(message.split()),
    )
