"""The answer, in plain words. Its order is fixed, whatever the p-values turn out to be.

First come the AUCs, for new readers if there are readers. Then come the whole ROC curves, and only
if those differ, where.
"""

from collections.abc import Iterator
from dataclasses import replace

from ..core.study.averages import MACRO_AVERAGE, MEAN_OF_RUNS, is_average
from ..core.study.curve import design_of, ranking_of
from ..core.study.strata import ADJUSTED, FOLDS
from ..core.support.remark import Remark
from .common.areas import is_plain
from .common.curve_values import OWN_AUCS, has_readers_mean, own_aucs
from .common.findings import over
from .common.journal_style import listed
from .common.verdicts import (
    against_chance,
    disagreement,
    p_text,
    values_sentence,
    which_is_better,
    with_interval_text,
    wrong_direction,
)
from .cutoffs.two_tests import are_yes_or_no
from .framework.blocks import Block, Sentence
from .framework.finding import Conclusion, Finding
from .framework.topic import Blocks, Topic
from .framework.view import View
from .markers.combining import ADDED_VALUES, added_values
from .risks.models import CALIBRATIONS
from .risks.wording import badly_calibrated
from .where.findings import regions, regions_text

_MOST_REGIONS = 2  # For each curve. Where lists them all.
_SCOPES = (FOLDS, ADJUSTED, "folds-pooled", MACRO_AVERAGE, MEAN_OF_RUNS)
_MORE = {"sensitivity": "sensitive", "specificity": "specific"}


def _spelt_out(found: Finding) -> str:
    """The first screen says once what AUC stands for."""
    return "AUC (area under the ROC curve)" if found.measure == "AUC" else found.measure


def _cautions(found: Finding) -> list[Block]:
    """A headline that mentions a caution has it beside it."""
    return [Remark("headline", text, "warning") for text in found.cautions]


def _one_curve(view: View, whole: Finding) -> Iterator[Block]:
    (own,) = own_aucs(view) or [whole]
    value = with_interval_text(own, with_p=False)
    said = f"The {_spelt_out(own)} is {value}, where 0.5 is chance and 1 is perfect."
    if own.whom:  # The readers' mean has an interval, and no test.
        better = own.ci.low > 0.5
        lead = f"{'' if better else 'No evidence that '}{own.names[0]} does better than chance"
        lead += f", for {own.whom}{'; but see the caution' * bool(own.cautions)}."
    else:
        lead = against_chance(whole, view["auc"].chance)
    yield Sentence(said, wrong_direction(own.names, (own.estimate,)) or lead)
    if own.whom or whole.conclusion is Conclusion.UNTESTABLE:
        yield from _cautions(own)
    else:
        yield from disagreement(whole, "it better than chance")


def _for_new_readers(view: View, general: Finding) -> Iterator[Block]:
    test, whole = view["reader_test"], view.finding("auc")
    respect = f" in {test.measure}" if test.measure != "area" else over(test.fpr) or " overall"
    lead = wrong_direction(whole.names, whole.values) if whole else ""
    yield Sentence(values_sentence(general), lead or which_is_better(general, respect))
    for pooled in view.findings("lee_rosner"):
        yield Sentence(
            f"For these readers alone, on new cases, the {pooled.measure} differs by "
            f"{with_interval_text(pooled)}."
        )
    yield from _cautions(general)


def _two_tests(view: View, whole: Finding) -> Iterator[Block]:
    """Yes/no tests have one point each, so an AUC says little."""
    rates = view.findings("sensitivity", "specificity")
    verdicts = [
        f"The {found.measure} cannot be compared."
        if found.conclusion is Conclusion.UNTESTABLE
        else f"{found.leader or 'No evidence that either'} is more {_MORE[found.measure]}."
        for found in rates
    ]
    lead = wrong_direction(whole.names, whole.values) or " ".join(verdicts)
    yield from (Sentence(values_sentence(rates[0]), lead), Sentence(values_sentence(rates[1])))


def _nested(view: View, whole: Finding) -> Iterator[Block]:
    """A combination against a part of itself is judged by the test of added value."""
    tests = [found for found in added_values(view) if found.names[-1] not in whole.names]
    verdicts = [
        f"{'' if found.is_significant else 'No evidence that '}{found.names[-1]} adds to "
        f"{listed(found.names[:-1])} ({p_text(found)})."
        for found in tests
        if found.has_pvalue
    ]
    lead = " ".join(verdicts) or which_is_better(whole, " overall")
    yield Sentence(values_sentence(whole, _spelt_out(whole)), lead)
    yield from _cautions(whole)


def _curves_differ(view: View) -> bool | None:
    """By the permutation test, or where that does not carry over by the band; None if unknown."""
    if not is_plain(view):
        return bool(regions(view)) if view["difference_band"] else None
    test = view.finding("venkatraman")
    return test.is_significant if test else None


def _whole_curves(view: View) -> Sentence:
    """It takes the room of its longest form at once, so that nothing moves when it arrives."""
    names = [view.name(curve.label) for curve in view.curves]
    longest = {names[0]: [(0.01, 0.99)] * _MOST_REGIONS, names[1]: [(0.01, 0.99)]}
    room = f"The ROC curves differ (p < 0.001 †): {regions_text(longest)}."
    differ, test = _curves_differ(view), view.finding("venkatraman") if is_plain(view) else None
    pvalue = f" ({p_text(test)})" if test else ""
    if differ is None:
        outcome = view.outcomes.get("venkatraman" if is_plain(view) else "difference_band")
        running = outcome is None or outcome.state == "running"
        said = "Testing the whole ROC curves…" if running else "The whole curves were not tested."
    elif not differ:
        where = "as a whole" if test else "at any one false positive rate"
        said = f"No evidence that the ROC curves differ {where}{pvalue}."
    elif found := regions(view):
        said = f"The ROC curves differ{pvalue}: {regions_text(found, most=_MOST_REGIONS)}."
    else:
        nowhere = ", though at no single false positive rate" * bool(view["difference_band"])
        said = f"The ROC curves differ as a whole{pvalue}{nowhere}."
    return Sentence(said, room=room)


def _headline(view: View, whole: Finding) -> str:
    """One sentence, also where the AUCs and the whole curves say different things."""
    if whole.conclusion is Conclusion.NOT_SIGNIFICANT and (poor := badly_calibrated(view)):
        return f"No evidence that the AUCs differ, but {poor[0]} is badly calibrated."
    if whole.conclusion is not Conclusion.NOT_SIGNIFICANT or not _curves_differ(view):
        return which_is_better(whole, " overall")
    curves = "cross" if len(regions(view)) == 2 else "do"
    doubt = "; see the caution" if whole.cautions else ""
    return f"No evidence that the AUCs differ, but the ROC curves {curves}{doubt}."


def _two_curves(view: View, whole: Finding) -> Iterator[Block]:
    lead = wrong_direction(whole.names, whole.values)
    yield Sentence(values_sentence(whole, _spelt_out(whole)), lead or _headline(view, whole))
    yield from disagreement(whole, "a difference")
    if not is_average(view.curves[0]):
        yield _whole_curves(view)
    for test in view.findings("venkatraman"):
        yield from disagreement(test, "that the curves differ")
    yield from [] if lead else _cautions(whole)
    if poor := badly_calibrated(view):
        yield Sentence("The risks of {} are {}. An AUC cannot show that; see Risks.".format(*poor))


def answer(view: View) -> list[Block]:
    """With follow-up times, the headline names the horizon."""
    blocks, censoring = list(_findings(view)), design_of(view.curves[0]).censoring
    if censoring and blocks and isinstance(blocks[0], Sentence):
        blocks[0] = replace(blocks[0], lead=f"At {censoring.when}: {blocks[0].lead}")
    return blocks


def _findings(view: View) -> Iterator[Block]:
    """A headline rests only on a test that is valid for these data."""
    whole = view.finding("auc")
    if has_readers_mean(view) and (general := view.finding("reader_test")):
        yield from _for_new_readers(view, general)
    elif whole is None:
        yield from view.failures("auc")
    elif not view.compares:
        yield from _one_curve(view, whole)
    elif whole.conclusion is Conclusion.INVALID:
        yield from _nested(view, whole)
    elif are_yes_or_no(view) and view["at_cutoffs"]:
        yield from _two_tests(view, whole)
    else:
        yield from _two_curves(view, whole)


def _scope(view: View) -> list[Block]:
    """What the numbers are about, where that is not one sample's plain curves."""
    notes = ranking_of(view.curves[0]).scores.notes
    return [note for note in notes if note.code in _SCOPES]


TOPIC = Topic(
    name="answer",
    css="roc-answer",
    heading="Results",
    calls=lambda _: {},
    layout=[Blocks(lambda view: [*answer(view), *_scope(view)], "roc-verdict", only="screen")],
    methods=lambda _: (),
    borrows=[
        *("auc", "venkatraman", "scan", "difference_band", "reader_test", "lee_rosner"),
        *("at_cutoffs", "brier", *CALIBRATIONS, *OWN_AUCS, *ADDED_VALUES),
    ],
)
