"""The main results as journals print them: one table and one paragraph."""

import math
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

from ..core.inference.infer import because
from ..core.inference.results import measure_of
from ..core.support import formatting as fmt
from .common.account import compared_designs
from .common.areas import extent, leader, over, places, reader_noun
from .common.inference import (
    as_published,
    conclusions_differ,
    is_small_sample,
    mark,
    published_method,
    published_row,
    rows_of,
)
from .common.resampled import rejects
from .framework.blocks import DAGGER, Table
from .framework.manuscript_parts import Manuscript, NumberedFigure, NumberedTable
from .framework.view import View
from .where.where import leads, searched

NEEDED = (
    *("auc_a", "auc_b", "auc", "partial_auc", "wieand", "venkatraman", "scan", "reader_test"),
    *("equivalence", "noninferiority", "difference_band", "fit_a", "fit_b", "band_a", "band_b"),
    *("precision", "precision_a", "precision_b", "adjusted_auc", "at_cutoffs"),
)


def _p(value: float) -> str:
    if math.isnan(value):
        return fmt.MISSING
    if value < 0.001:
        return "<0.001"
    return f"{value:.4f}" if 0 < abs(value - 0.05) <= 0.0005 else f"{value:.3f}"


def _p_is(value: float) -> str:
    return "P < 0.001" if value < 0.001 else f"P = {_p(value)}"


def _within(view: View, result: Any, *more: str) -> str:
    """What follows an estimate."""
    said = list(more)
    if not math.isnan(result.ci.low):
        limits = fmt.interval(result.ci, places(view, result))
        said.insert(0, f"{fmt.percent(result.confidence)} CI, {limits}")
    if is_small_sample(result):
        published = as_published(result)
        numbers = [f"CI, {fmt.interval(published.ci, places(view, result))}"]
        if more and not math.isnan(published.pvalue):
            numbers.append(_p_is(published.pvalue))
        said[-1] += mark(result)
        said.append(f"by {published_method(result)}: {'; '.join(numbers)}")
    return fmt.number(result.estimate, places(view, result)) + (
        f" ({'; '.join(said)})" if said else ""
    )


def _p_by_each_method(test: Any) -> str:
    said = _p_is(test.pvalue) + mark(test)
    if is_small_sample(test) and not math.isnan(test.asymptotic_pvalue):
        said += f"; by {published_method(test)}: {_p_is(test.asymptotic_pvalue)}"
    return said


def _tested(view: View, result: Any) -> str:
    return _within(view, result, *([] if math.isnan(result.pvalue) else [_p_is(result.pvalue)]))


def _measures(view: View) -> list[tuple[str, Any]]:
    general = view.present("reader_test")
    found = [(f"Readers' mean {reader_noun(r).replace('area', 'AUC')}", r) for r in general]
    pooled = ", these readers pooled" if "reader_test" in view.outcomes else ""
    model = f" ({view.settings.model})" if view.model.smooth else ""
    found += [(f"AUC{model}{pooled}", r) for r in view.present("auc")]
    found += [
        (f"Partial AUC{model}{extent(r)}", r) for r in view.present("partial_auc") if extent(r)
    ]
    return found + [
        (fmt.capitalized(measure_of(r)), r) for r in view.present("wieand", "precision")
    ]


def _own_areas(view: View) -> list[Any]:
    """Each curve's own result, if it rests on the rows of the comparison."""
    whole, own = view["auc"], view.present("auc_a", "auc_b")
    same = not whole.paired or all(area.samples == whole.samples for area in own)
    return own if same and len(own) == 2 else []


def results_table(view: View) -> Table:
    level, rows = f"{fmt.percent(view.settings.confidence)} CI", []

    def cell(result: Any) -> str:
        return fmt.estimate(result.estimate, result.ci, places(view, result)) + mark(result)

    if not view.compares:
        rows = [
            [heading, cell(own), _p(getattr(own, "pvalue", math.nan))]
            for name, area in _measures(view)
            for heading, own in rows_of(name, area)
        ]
        return Table(["Measure", f"{view.curves[0].label} ({level})", "P value"], rows)
    for name, result in _measures(view):
        each = [fmt.number(value, places(view, result)) for value in result.estimates]
        areas = _own_areas(view) if result is view["auc"] else []
        rows.append([name, *(list(map(cell, areas)) or each), cell(result), _p(result.pvalue)])
        if any(map(is_small_sample, [*areas, result])):
            own = [cell(as_published(area)) if is_small_sample(area) else "" for area in areas]
            published = as_published(result)
            test = [cell(published), _p(published.pvalue)] if is_small_sample(result) else ["", ""]
            rows.append([published_row(result), *(own or ["", ""]), *test])
    for test in view.present("venkatraman"):
        for heading, own in rows_of("Whole curves", test):
            rows.append([heading, "", "", "", _p(own.pvalue) + mark(own)])
    names = view["auc"].markers if view["auc"] else [curve.label for curve in view.curves]
    return Table(["Measure", *names, f"Difference ({level})", "P value"], rows)


def table_note(view: View) -> str:
    said = ["AUC, area under the ROC curve; CI, confidence interval; FPR, false positive rate."]
    if view.compares:
        said.append(f"Differences are {' minus '.join(curve.label for curve in view.curves)}.")
    else:
        said.append("P values are one-sided, against chance.")
    if any(map(is_small_sample, view.present(*NEEDED))):
        said.append(
            f"{DAGGER} By the small-sample method; the published method's result is beneath."
        )
    return " ".join(said)


def _subjects(view: View) -> Iterator[str]:
    designs = list(compared_designs(view.curves))
    for design in designs:
        c, where = design.counts, f"Where {design.label}, the" if design.label else "The"
        rows = c.n_subjects != c.n_positive + c.n_negative
        noun = (
            "predictions"
            if design.folded and rows
            else "readings"
            if c.n_readers
            else "observations"
            if rows
            else "subjects"
        )
        source = f", from {fmt.counted(c.n_subjects, 'subject')}" if rows else ""
        source += f" and {fmt.counted(c.n_readers, 'reader')}" if c.n_readers else ""
        source += f"; {c.n_dropped:,} more were excluded" if c.n_dropped else ""
        yield (
            f"{where} analysis included {c.n_positive:,} {noun} with the condition "
            f"({c.positive_means}) and {c.n_negative:,} without it{source}."
        )
    if any(design.folded for design in designs):
        yield "Scores were cross-validated, and intervals are about the fitted models."
    if any(design.has_sampling_weights for design in designs):
        yield "Estimates use sampling weights."


def _compared(view: View, result: Any, measure: str, each: list[str]) -> str:
    each = each or [fmt.number(value, places(view, result)) for value in result.estimates]
    values = " and ".join(f"{x} for {name}" for x, name in zip(each, result.markers, strict=True))
    return f"{measure} was {values}, a difference of {_tested(view, result)}."


def _other_conclusion(view: View, test: Any) -> Iterator[str]:
    if conclusions_differ(test, view.settings.confidence):
        ours, theirs = "the small-sample method", published_method(test)
        finds, does_not = (ours, theirs) if leader(test) else (theirs, ours)
        said = f"This difference is significant by {finds} but not by {does_not}"
        codes = test.inference_reasons
        yield (
            f"{said}; the small-sample result is preferred because {because(codes)}."
            if codes
            else f"{said}."
        )


def _comparison(view: View) -> Iterator[str]:
    name = f"{view.settings.model} " if view.model.smooth else ""
    for test in view.present("reader_test"):
        measure = f"Treating readers and cases as random, the mean {reader_noun(test)}"
        yield _compared(view, test, measure, [])
    if view["auc"] is None:  # As in a crossover design, where no reading has a partner.
        return
    own = [_within(view, area) for area in _own_areas(view)]
    pooled = "pooled " if "reader_test" in view.outcomes else ""
    yield _compared(view, view["auc"], f"The {pooled}{name}area under the ROC curve (AUC)", own)
    yield from _other_conclusion(view, view["auc"])
    for area in view.present("partial_auc"):
        if where := extent(area, "false positive rates of").strip():
            measure = f"{fmt.capitalized(where)}, the partial AUC"
            yield _compared(view, area, measure, [])
            if leader(area) and (pvalue := searched(view, area)):
                yield f"Allowing for a search over all such ranges, {_p_is(pvalue)}."
    for test in view.present("precision"):
        yield _compared(
            view, test, f"At a prevalence of {test.prevalence:.3g}, average precision", []
        )
    for test in view.present("adjusted_auc"):
        names = " and ".join(map(str, view.settings.adjust))
        yield f"Adjusted for {names}, the AUCs differed by {_tested(view, test)}."
    for test in view.present("venkatraman"):
        found = (
            "The curves differed"
            if rejects(view, test)
            else "There was no evidence that the curves differed"
        )
        yield f"{found} as a whole ({_p_by_each_method(test)})."
        windows, everywhere = leads(view) if rejects(view, test) else ({}, False)
        ahead = ", and ".join(
            f"{marker} at false positive rates of {fmt.span(own)}"
            for marker, own in windows.items()
        )
        if ahead and everywhere:
            level = fmt.percent(view.settings.confidence)
            yield f"By a simultaneous {level} band, the sensitivity was higher for {ahead}."
        elif ahead:
            yield f"Allowing for the search, the mean sensitivity was higher for {ahead}."
    for tests in view.present("at_cutoffs"):
        rules = " and ".join(map(" ".join, zip(tests.markers, tests.rules, strict=True)))
        for name in ("sensitivity", "specificity"):
            rate = SimpleNamespace(**vars(tests) | getattr(tests, name)._asdict())
            yield _compared(view, rate, f"At {rules}, the {name}", [])
    for test in view.present("equivalence", "noninferiority"):
        claim = f"Equivalence within {fmt.interval(test.bounds)}"
        if math.isinf(test.bounds.high):
            claim = f"Non-inferiority of {test.markers[0]}, with a margin of {-test.bounds.low:g},"
        verdict = "was established" if test.established else "was not established"
        verdict += "" if math.isnan(test.pvalue) else f" ({_p_by_each_method(test)})"
        whom = "" if math.isnan(test.df) else f" in the mean {measure_of(test)} of new readers"
        yield f"{claim}{whom or over(test.fpr)} {verdict}."


def results_paragraph(view: View) -> str:
    said = list(_subjects(view))
    if view.compares:
        said += _comparison(view)
    for area in [] if view.compares else view.present("auc"):
        said.append(f"The area under the ROC curve of {area.markers[0]} was {_within(view, area)}.")
    if DAGGER in " ".join(said):
        said.append(f"Results marked {DAGGER} are by the small-sample method.")
    return " ".join(said)


def cautions(view: View) -> list[str]:
    """They are not for pasting, but must be read before it."""
    return list(dict.fromkeys(text for r in view.present(*NEEDED) for text in r.warnings))


def manuscript(view: View) -> Manuscript:
    methods = [
        text
        for topic in view.topics.values()
        if topic.applies(view)
        for text in topic.methods(view)
    ]
    table = NumberedTable("Table 1", "The main results.", results_table(view), table_note(view))
    figures = [NumberedFigure("Figure 1", "flow"), NumberedFigure("Figure 2", "roc")]
    references = list(view.topics["figure"].references.values())
    return Manuscript(
        [" ".join(methods)], [results_paragraph(view)], [table], figures, references, cautions(view)
    )
