"""The manual's tables of traits, rules and designs, from the code. `make reference` writes them."""

import inspect
import re
from typing import get_args, get_type_hints

import roc_widgets as rw
from roc_widgets.core.inference.rules import RULES, Reason
from roc_widgets.core.study.supports import Feature, declared_by, restrictions_on
from roc_widgets.topics.all_settings import TRAITS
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


# By column of the table of designs, the features that such a study has. A reader study's subjects
# are clusters, and it cannot have folds.
DESIGN_COLUMNS = {
    "Counts": {Feature.COUNTS},
    "Weights": {Feature.WEIGHTS},
    "Clusters": {Feature.CLUSTERS},
    "Readers": {Feature.CLUSTERS},
    "Folds": {Feature.FOLDS, Feature.NO_READERS},
    "Adjusted": {Feature.ADJUSTED},
    "Classes": {Feature.CLASSES, Feature.NO_READERS, Feature.NO_FOLDS},
    "Runs": {Feature.RUNS, Feature.NO_READERS, Feature.NO_FOLDS},
    "Follow-up": {Feature.CENSORING, Feature.NO_READERS},
    "Survey": {Feature.SURVEY},
    "Independent": {Feature.INDEPENDENT},
}


def public_methods():
    """By name, every public function of the core, and the two methods of a Study that fit."""
    functions = {
        name: getattr(rw, name)
        for name, module in sorted(rw._MODULE_OF.items())
        if module.startswith("core.") and inspect.isfunction(getattr(rw, name))
    }
    return functions | {"Study.adjust": rw.Study.adjust, "Study.combine": rw.Study.combine}


def design_cells(method, /, **options):
    """One row of the table of designs, by column."""
    restrictions = restrictions_on(method, **options)
    refused = {feature for each in restrictions for feature in each.refuses}
    cells = {name: "**No**" if has & refused else "Yes" for name, has in DESIGN_COLUMNS.items()}
    if Feature.NO_FOLDS in refused:
        cells |= {"Folds": "Needed", "Readers": "**No**", "Adjusted": "**No**"}
    if Feature.NO_CLASSES in refused:
        cells |= {"Classes": "Needed", **dict.fromkeys(("Readers", "Adjusted", "Runs"), "**No**")}
    if Feature.NO_READERS in refused:
        cells |= {"Readers": "Needed", "Survey": "**No**"}
    if "Needed" in cells.values():
        cells["Follow-up"] = "**No**"
    if "follow_up" in inspect.signature(method).parameters:
        others = ("Readers", "Folds", "Adjusted", "Classes", "Runs")
        cells |= {"Follow-up": "Needed", **dict.fromkeys(others, "**No**")}
    if cells["Folds"] == "Yes" and any(each.pools_folds for each in restrictions):
        cells["Folds"] = "Pooled"
    if not {"b", "curves"} & inspect.signature(method).parameters.keys():
        cells["Independent"] = "n/a"
    return cells


def variants(method):
    """The options, one at a time, under which a method takes other designs than by default."""
    found = {}
    for restriction in declared_by(method):
        if option := restriction.option:
            values = restriction.values or [...]
            if method.__kwdefaults__[option] in values:  # Then the other choices differ.
                values = get_args(get_type_hints(method)[option])
            found |= {(option, value): {option: value} for value in values}
    return [own for own in found.values() if design_cells(method, **own) != design_cells(method)]


def designs_table():
    """Calls that take the same designs share a row, and those that take most come first."""
    calls_by_cells = {}
    for name, method in public_methods().items():
        for options in [{}, *variants(method)]:
            given = ", ".join(f"{k}={'…' if v is ... else written(v)}" for k, v in options.items())
            calls = calls_by_cells.setdefault(tuple(design_cells(method, **options).values()), [])
            calls.append(f"`{name}({given})`" if given else f"`{name}`")
    rows = [["Method", *DESIGN_COLUMNS]]
    for cells in sorted(calls_by_cells, key=lambda own: ("Needed" in own, own.count("**No**"))):
        rows.append([", ".join(calls_by_cells[cells]), *cells])
    header, *body = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([header, "|---" * len(rows[0]) + "|", *body]) + "\n"


def write_table(page, start, table):
    """In place of the table whose header starts so."""
    path = ROOT / "docs" / page
    pattern = re.escape(start) + r".*\n(\|.*\n)*"
    path.write_text(re.sub(pattern, lambda _: table, path.read_text()))


if __name__ == "__main__":
    write_table("api.md", "| Trait |", traits_table())
    write_table("small-sample.md", "| Reason |", rules_table())
    write_table("designs.md", "| Method | Counts |", designs_table())
