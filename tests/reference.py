"""The manual's table of traits, from their declarations. `make reference` writes it in."""

import re

from roc_widgets.topics.declarations import TRAITS
from roc_widgets.topics.manual import choices, defaults, written

from .data import ROOT


def code(value):
    return f"`{written(value)}`"


def traits_table():
    rows = ["| Trait | Default | Meaning | Flag |", "|---|---|---|---|"]
    for name, default in defaults().items():
        about = TRAITS[name].metadata
        others = ", ".join(code(value) for value in choices(name) if value != default)
        meaning = TRAITS[name].help + (others and f". Or {others}")
        flag = f"`{about['flag']}`" if "flag" in about else ""
        rows.append(f"| `{name}` | {code(default)} | {meaning} | {flag} |")
    return "\n".join(rows) + "\n"


if __name__ == "__main__":
    page = ROOT / "docs/api.md"
    page.write_text(re.sub(r"\| Trait \|.*\n(\|.*\n)*", lambda _: traits_table(), page.read_text()))
