"""The options that the command line and the %roc magic share."""

import argparse
import re
from typing import Any, NoReturn

import traitlets as tr

from .core.models.table import MODELS
from .core.support import formatting as fmt
from .core.support.errors import DataError
from .io.layout import Layout
from .topics.settings import SETTINGS, TRAITS
from .topics.traits import Pair

_ROLES = {
    "truth": "the column with the true status",
    "positive": "the label that means that the condition is present",
    "count": "the column that says how many subjects a row stands for",
    "subject": "the column that says whose row it is, if subjects have several",
    "reader": "the column that says who gave the scores",
    "group": "compare the first marker between the groups in this column",
    "score": "in long form, the column with the scores",
    "marker": "in long form, the column that names each score's marker",
    "unit": "in long form, the column that tells a subject's lesions apart",
}


class UsageError(DataError):
    pass


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}. See {self.prog} --help.")


def add_columns(parser: Parser) -> None:
    add = parser.add_argument_group("the columns, where they are not plain").add_argument
    many: Any = {"nargs": "+", "action": "extend", "default": [], "metavar": "M"}
    add("--markers", help="the columns with scores", **many)
    add("--lower", help="markers whose low scores are positive", **many)
    for role, meaning in _ROLES.items():
        add(f"--{role}", metavar="V" if role == "positive" else "C", help=meaning)
    grades = "a column of text grades, then its grades from the lowest up"
    add("--grades", nargs="+", action="append", default=[], metavar=("C", "G"), help=grades)


def layout_of(options: argparse.Namespace) -> Layout:
    return Layout(
        markers=tuple(options.markers),
        lower=tuple(options.lower),
        grades={name: tuple(order) for name, *order in options.grades},
        long=options.score is not None or options.marker is not None,
        **{role: getattr(options, role) for role in _ROLES},
    )


def add_settings(parser: Parser) -> None:
    group = parser.add_argument_group("the analysis", argument_default=argparse.SUPPRESS)
    for name, trait in TRAITS.items():
        if flag := trait.metadata.get("flag"):
            group.add_argument(flag, dest=name, **_flag_options(trait))


def _flag_options(trait: Any) -> dict[str, Any]:
    default, about = trait.default(), trait.help
    options: dict[str, Any] = {"type": float, "metavar": "P"}
    if isinstance(trait, Pair):
        options, default = {"nargs": 2, "type": float, "metavar": ("LO", "HI")}, fmt.span(default)
    elif isinstance(trait, tr.Enum):
        options = {"choices": [value or "none" for value in trait.metadata["labels"]]}
    elif isinstance(trait, tr.Int):
        options = {"type": int, "metavar": "N"}
    return options | {"help": about if default is None else f"{about} ({default})"}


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
    keywords = "|".join([*_ROLES, "markers", "grades", "sheet", "encoding", "separator", "decimal"])
    return re.sub(rf"(?<![\w'])({keywords})=(?=[ .,;]|$)", r"--\1", " ".join(message.split()))
