"""Which analyses are on offer for these curves, and which of them the author chose."""

from ...core.study.curve import Curve
from ...core.support.errors import DataError
from ...core.support.formatting import capitalized, listing
from ..framework.topic import Reportable
from ..framework.view import View


def available(view: View) -> dict[str, Reportable]:
    """By name, the analyses that these curves and settings allow, in the order of a report."""
    return {
        analysis.name: analysis
        for topic in view.topics.values()
        if topic.analyses and topic.applies(view)
        for analysis in topic.analyses
        if analysis.offered(view)
    }


def offered(view: View) -> dict[str, str]:
    """By name, each analysis's title for a control."""
    titles = {name: analysis.title(view) for name, analysis in available(view).items()}
    return {name: capitalized(title.removeprefix("the ")) for name, title in titles.items()}


def compares_all_groups(view: View) -> bool:
    """Whether there are three or more groups, and the author has not picked two of them."""
    s = view.settings
    is_unpicked = s.group is not None and s.group_a is None and s.group_b is None
    return is_unpicked and s.primary in ("auc", "contrast") and "contrast" in available(view)


def studied_curves(view: View) -> tuple[Curve, ...]:
    """The curves whose subjects the manuscript is about: A and B, or every group."""
    return view.selection.curves if compares_all_groups(view) else view.curves


def primary_of(view: View) -> str:
    """The primary analysis. The AUC stands in for one that these curves do not allow."""
    if compares_all_groups(view):
        return "contrast"
    return view.settings.primary if view.settings.primary in available(view) else "auc"


def secondary_of(view: View) -> tuple[str, ...]:
    """The secondary analyses: those that were listed, or else those whose settings were given."""
    s, analyses = view.settings, available(view)
    chosen = s.secondary
    if chosen is None:
        chosen = [
            k for k, own in analyses.items() if own.always(view) or {*own.set_by} & {*s._given}
        ]
        chosen = [k for k in chosen if analyses[k].repeats(view) not in (*chosen, primary_of(view))]
    return tuple(name for name in analyses if name in chosen and name != primary_of(view))


def chosen_analyses(view: View) -> list[Reportable]:
    """The primary analysis, and then the secondary ones."""
    analyses = available(view)
    return [analyses[name] for name in (primary_of(view), *secondary_of(view))]


def check_choices(view: View) -> None:
    """Refuse a choice that cannot be met, for a report that nobody is watching."""
    s, analyses = view.settings, available(view)
    if absent := [name for name in (s.primary, *(s.secondary or ())) if name not in analyses]:
        raise DataError(
            f"The analysis {listing(absent)} needs a setting or a design that is lacking, such as "
            f"a margin, cutoffs or covariates. These can be chosen: {listing(analyses, 20)}."
        )
