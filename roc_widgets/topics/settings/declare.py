"""How a setting is declared.

No file that declares settings loads NumPy or pandas, because `roc-widgets --help` is made
from them.
"""

from collections.abc import Mapping
from typing import Any, Literal

import traitlets as tr

RATE_LIMITS = (0, 1, 0.01)  # Of a slider for a rate: the lowest, the highest and the step.

# What a setting belongs to, which decides what becomes of it when another study opens.
Owner = Literal["study", "plan", "explorer"]
# It is true of one study only, as a cutoff or a prevalence is. A new study starts without it, and
# it comes back with its own study.
STUDY: Owner = "study"
# It says how a study is analysed, as a range or a model does. On the screen it stays with its study
# too, but a program that assigns one study after another keeps it for them all.
PLAN: Owner = "plan"
# It holds for whichever study is open, as the seed or a figure's width does.
EXPLORER: Owner = "explorer"


def setting(trait: Any, help: str, label: str = "", *, belongs_to: Owner, **more: Any) -> Any:
    """Declare a setting once. Its control, flag, keyword and entry in the manual come from this.

    belongs_to : STUDY, PLAN or EXPLORER
    flag : its name on the command line, if it has one there
    words : how many values that flag takes, if they are names or cutoffs
    labels : for a choice, the words on screen by value, or a function of the view that gives them
    limits : for a pair, a slider's (lowest, highest, step)
    presets : for a number, the usual values and a function that writes one
    placeholder : for typed text, what an empty box shows
    when : a test of the view, if the control is not always of use
    """
    trait.help = help
    return trait.tag(label=label, belongs_to=belongs_to, **more)


def choice(labels: Mapping[Any, str], help: str, label: str = "", **more: Any) -> Any:
    """One of some values, and by default the first."""
    values = [value for value in labels if value is not None]
    trait = tr.Enum(values, next(iter(labels)), allow_none=None in labels)  # type: ignore[call-overload]
    more.setdefault("labels", labels)
    return setting(trait, help, label, **more)


def same(*values: str) -> dict[Any, str]:
    """Labels for a choice whose values read well as they are."""
    return {value: value for value in values}
