"""The flags that the command line and the %roc magic share. `arguments.py` reads their values."""

import argparse
from typing import Any, NoReturn

import traitlets as tr

from .core.support import formatting as fmt
from .core.support.errors import DataError
from .io.shapes import SHAPES
from .topics.declarations import DECLARED
from .topics.settings.traits import Pair

ROLES = {
    "truth": "the column with the true status",
    "positive": "the label that means that the condition is present, or a rule such as '>=6.5'. "
    "Repeat it for several. Without --truth, it may name a class's column or sheet",
    "negative": "the same for the other class, leaving out the rest. By default, every other "
    "label. '(blank)' stands for an empty cell",
    "count": "the column that says how many subjects a row stands for",
    "subject": "the column that says whose row it is, if subjects have several",
    "reader": "the column that says who gave the scores",
    "weight": "the column of sampling weights",
    "fold": "for cross-validated scores, the column that says which model gave each",
    "repeat": "the column that numbers the repeats, if each numbers its folds afresh",
    "stratum": "the column with a survey's strata",
    "psu": "the column with a survey's primary sampling units",
    "time": "the column of follow-up times. --truth then says how each ended, and --positive is "
    "the event",
    "competing": "with --time, the label of a competing event. Repeat it for several. Other labels "
    "mean censored",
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
    for role, meaning in ROLES.items():
        is_label = role in ("positive", "negative", "competing")
        labels: Any = {"action": "append", "metavar": "V"} if is_label else {}
        add(f"--{role}", help=meaning, **{"metavar": "C"} | labels)
    grades = "a column of text grades, then its grades from the lowest up"
    add("--grades", nargs="+", action="append", default=[], metavar=("C", "G"), help=grades)
    where = "keep only the rows with these values of a column, or that meet a rule such as '>=18'"
    add("--where", nargs="+", action="append", default=[], metavar=("C", "V"), help=where)
    add("--shape", choices=SHAPES, help="; ".join(map(": ".join, SHAPES.items())))
    add(
        "--missing",
        choices=["available", "complete"],
        help="whether each curve keeps its own rows, or a row with any gap is dropped. By default "
        "the first for guessed markers, and the second for named ones",
    )
    add(
        "--missing-codes",
        nargs="*",
        action="extend",
        metavar="V",
        help="numbers or words that mean no value, such as 999, or C=999 for one column. Alone, "
        "it says that there are none, and C= says so of one column",
    )
    cells: Any = {"nargs": "+", "action": "extend", "default": [], "metavar": "C=V"}
    add("--above-range", help="values that mean above every measured one, as Ct=0 may", **cells)
    add("--below-range", help="the same for below", **cells)
    add(
        "--wide-readers",
        help="the readers, where each has a column for each test, such as reader1_ai",
        **many | {"metavar": "R"},
    )
    add("--join-by", metavar="C", help="the identifier of records that lie on several rows")
    logits = "one model's outputs for the classes, the positive first. Its score is the log odds"
    add("--logits", nargs="+", action="append", default=[], metavar="C", help=logits)
    add("--tie-limits", action="store_true", help="tie all values beyond a detection limit")


def add_settings(parser: Parser) -> None:
    group = parser.add_argument_group("the analysis", argument_default=argparse.SUPPRESS)
    for name, trait in DECLARED.items():
        if flag := trait.metadata.get("flag"):
            group.add_argument(flag, dest=name, **_flag_options(trait))


def _flag_options(trait: Any) -> dict[str, Any]:
    default, about = trait.default(), trait.help
    options: dict[str, Any] = {"type": float, "metavar": "P"}
    if words := trait.metadata.get("words"):
        options, default = {"nargs": words, "metavar": trait.metadata.get("metavar", "V")}, None
    elif isinstance(trait, Pair):
        options = {"nargs": 2, "type": float, "metavar": ("LO", "HI")}
        default = default and fmt.span(default)
    elif isinstance(trait, tr.Enum):
        options = {"choices": [value or "none" for value in trait.metadata["labels"]]}
    elif isinstance(trait, tr.Unicode):
        options, default = {"metavar": "V"}, default or None
    elif isinstance(trait, tr.Bool):
        options, default = {"action": "store_true"}, None
    elif isinstance(trait, tr.Int):
        options = {"type": int, "metavar": "N"}
    return options | {"help": about if default is None else f"{about} ({default})"}
