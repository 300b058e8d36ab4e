"""The manual's tables of traits and of rules, from the code. `make reference` writes them in."""

import re

from roc_widgets.core.inference.rules import RULES, Reason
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


def rules_table():
    rows = ["| Reason | Code | When |", "|---|---|---|"]
    for reason in Reason:
        own = [rule for rule in RULES if rule.reason is reason]
        for rule in own:
            heading = f"**{reason.value}**" if rule is own[0] else ""
            rows.append(
                f"| {heading} | `{rule.code}`{'' if rule.warning else '°'} | {rule.condition} |"
            )
    return "\n".join(rows) + "\n"


def write_table(page, start, table):
    """In place of the table whose header starts so."""
    path = ROOT / "docs" / page
    pattern = re.escape(start) + r".*\n(\|.*\n)*"
    path.write_text(re.sub(pattern, lambda _: table, path.read_text()))


if __name__ == "__main__":
    write_table("api.md", "| Trait |", traits_table())
    write_table("small-sample.md", "| Reason |", rules_table())
