"""The manual's table of traits, from their declarations. `make reference` writes it in."""

import re

from roc_widgets.topics.settings import SETTINGS, TRAITS, Settings

from .data import ROOT


def code(value):
    return f"`{value!r}`".replace("'", '"')


def traits_table():
    rows, defaults = ["| Trait | Default | Meaning | Flag |", "|---|---|---|---|"], Settings()
    for name in SETTINGS:
        about, default = TRAITS[name].metadata, getattr(defaults, name)
        labels = about.get("labels")
        choices = labels if isinstance(labels, dict) else getattr(TRAITS[name], "values", ())
        others = ", ".join(code(value) for value in choices if value != default)
        meaning = TRAITS[name].help + (others and f". Or {others}")
        flag = f"`{about['flag']}`" if "flag" in about else ""
        rows.append(f"| `{name}` | {code(default)} | {meaning} | {flag} |")
    return "\n".join(rows) + "\n"


if __name__ == "__main__":
    page = ROOT / "docs/api.md"
    page.write_text(re.sub(r"\| Trait \|.*\n(\|.*\n)*", lambda _: traits_table(), page.read_text()))
