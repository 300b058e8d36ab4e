"""What the sentences, the methods text and the tables claim, on both sides of each claim.

The figures for the testicular data are pROC's: the areas are 0.787 and 0.568, with standard errors
of 0.0556 and 0.0594, and their difference has z = 2.7056 and p = 0.0068.
"""

import re

import numpy as np
import pytest
from scipy import stats

import roc_widgets as rw

from .. import plain
from ..data import BASE, binormal, curves, published
from ..widgets.probe import text

TESTICULAR = rw.datasets.testicular()
CROSSING, READERS = rw.datasets.crossing(), rw.datasets.readers()
PUBLISHED = {"inference": "asymptotic"}  # The expected values are those of peers and papers.
CURVES, ALL_METHODS = "The curves and their comparison", "Methods of all the analyses"
Y_FIRST = {"marker_a": "test_y", "marker_b": "test_x"}


@pytest.fixture
def screen(explore):
    """Opens a tab, and gives a function that changes settings and reads its conclusion."""

    def open_tab(study, tab, **settings):
        explorer = explore(study, tab=tab, band=None, details=True, **(PUBLISHED | settings))

        def said(**changes):
            for name, value in changes.items():
                setattr(explorer, name, value)
            explorer.wait()
            return text(explorer, "roc-summary")

        return said

    return open_tab


class Report:
    def __init__(self, folder, study, **settings):
        path = folder.mktemp("report") / "report.txt"
        rw.write_report(
            study, path, **({"n_permutations": 99, "band": None} | PUBLISHED | settings)
        )
        parts = re.split(r"^(.+)\n-+$", path.read_text(encoding="utf-8"), flags=re.MULTILINE)
        self._sections = dict(zip(parts[1::2], parts[2::2], strict=True))

    def __getitem__(self, title):
        return " ".join(self._sections[title].split())

    def table(self, title, heading):
        """The first table with such a heading, as the cells by row and column."""
        for block in self._sections[title].split("\n\n"):
            header, *rows = (re.split(" {2,}", line) for line in block.split("\n"))
            if heading in header:
                return {row[0]: dict(zip(header[1:], row[1:], strict=False)) for row in rows}
        raise LookupError(heading)


def numbers(cell):
    return [float(x) for x in re.findall(r"-?\d[\d.]*(?:e-\d+)?", cell.replace("−", "-"))]


def rounded(expected):
    return pytest.approx(np.array(expected, dtype=float).tolist(), abs=5.01e-4)


@pytest.fixture(scope="module")
def nodes(tmp_path_factory):
    """Paired and empirical, with the worse marker as A."""
    options = {"fpr_range": (0.1, 0.3), "specificity_window": (0.8, 1), "exchange": "values"}
    options |= {"bounds": (-0.4, 0.1), "cutoff": 5, "cutoff_curve": "b", "seed": 3}
    options |= {"band": "kolmogorov", "class_confidence": (0.9, 0.9)}
    return Report(tmp_path_factory, TESTICULAR, **Y_FIRST, **options)


@pytest.fixture(scope="module")
def sites(tmp_path_factory):
    """Independent and binormal."""
    options = {"group": "site", "model": "binormal", "transform": "log", "confidence": 0.9}
    options |= {"fpr_range": (0, 0.2)}
    return Report(tmp_path_factory, rw.datasets.assays(), **options)


@pytest.fixture(scope="module")
def three(tmp_path_factory):
    """Three markers that run downwards, in few enough subjects to list every swap."""
    study = rw.Study.from_arrays(BASE.y, {k: 9 - BASE[k] for k in "ABC"}, direction="lower")
    return Report(tmp_path_factory, study, n_permutations=999, exchange="values", ties="common")


@pytest.fixture(scope="module")
def readers(tmp_path_factory):
    return Report(tmp_path_factory, READERS, confidence=0.99)


def test_a_difference_is_claimed_only_at_the_chosen_level(screen):
    said = screen(TESTICULAR, "compare", n_permutations=999, **Y_FIRST)
    assert "test_x has the larger AUC (p = 0.007)." in said()
    assert "The ROC curves differ as a whole (p = 0.0" in said()
    strict = said(confidence=0.999)
    assert (
        "There is no evidence of a difference in AUC (p = 0.007). No evidence that the ROC curves "
        "differ as a whole (p = 0.0"
    ) in strict
    assert "larger" not in strict


def test_a_pvalue_on_the_level_counts(screen):
    """No permutation of 19 reaches so large a gap, so p is 1/20."""
    study = rw.Study(binormal(30, 30, shifts=(3, 0)), "y", ["a", "b"])
    assert "curves differ as a whole (p = 0.050)" in screen(study, "compare", n_permutations=19)()


def test_a_local_finding_names_its_marker_its_place_and_its_condition(screen):
    said = screen(CROSSING, "compare", fpr_range=(0.8, 1))
    assert re.search(
        r"narrow has the larger partial AUC over FPR 0.8 to 1 \(p [^)]*\), even allowing for a "
        r"search. wide has the larger mean sensitivity over specificity 0.8 to 1 \(p [^)]*\), even",
        said(),
    )
    # Alone this window has p = 0.015, but not after a search.
    assert (
        "wide has the larger mean sensitivity over specificity 0.6 to 1 (p = 0.015), provided that "
        "you chose where to look before seeing the curves."
    ) in said(fpr_range=(0, 1), specificity_window=(0.6, 1))


def test_a_point_is_not_scanned(screen):
    said = screen(CROSSING, "compare", fpr_range=(0, 1), wieand_weight="point")()
    assert re.search(r"wide has the larger sensitivity at specificity 0.9 \(.*\), provided", said)


def test_a_scan_of_ratings_vouches_for_a_finding(screen):
    said = screen(READERS, "compare")()
    assert re.search(r"over FPR 0 to 0.2 \(.*\), even allowing for a search", said)


def test_a_binormal_area_is_not_scanned(sites):
    _, _, partial, window = sites.table(CURVES, "z").values()
    assert partial["p if searched"] == "not scanned"
    assert numbers(window["p if searched"]) >= numbers(window["p"])


def test_the_parametric_test(explore):
    table = binormal(30, 22, shifts=(0.7, 1.5))
    t, se = plain.wieand_t(table.y, table.a, table.b)
    explorer = explore(rw.Study(table, "y", ["a", "b"]), model="binormal", band=None)
    found = numbers(text(explorer, "roc-parametric"))
    assert found == rounded([t, round(t / se, 2), 2 * stats.norm.sf(abs(t / se))])


def test_the_scan_says_who_is_ahead_where(screen):
    said = screen(CROSSING, "windows")
    found = said()
    assert "Allowing for that search, some range shows a difference" in found
    assert "Ahead on average" not in found  # The band has said where.
    ahead = dict(
        re.findall(r"(narrow|wide) (?:is the more [a-z ]+|at )([\d.]+ to [\d.]*\d)", found)
    )
    assert max(numbers(ahead["wide"])) < 0.5 < min(numbers(ahead["narrow"]))
    assert "that search, no range shows a difference" in said(confidence=0.99999)


@pytest.mark.parametrize(
    ("study", "first"),
    [
        (TESTICULAR, "Venkatraman and Begg"),
        (rw.Study(binormal(40, 40, seed=48), "y", ["a", "b"]), "Campbell"),
    ],
)
def test_the_two_tests_of_whole_curves_are_told_apart(screen, study, first):
    pvalues = {
        name: test(*curves(study), n_resamples=499, rng=0).pvalue
        for name, test in (
            ("Venkatraman and Begg", rw.venkatraman_test),
            ("Campbell", rw.campbell_test),
        )
    }
    low, high = sorted(pvalues.values())
    assert pvalues[first] == low < high
    said = screen(study, "whole_curve", n_permutations=499)
    assert "Neither test finds evidence that the curves differ." in said(confidence=1 - low / 2)
    assert f"Only {first}'s test finds that the curves differ." in said(confidence=1 - low)
    assert "Both tests find that the curves differ somewhere." in said(confidence=1 - high)


def test_one_marker_against_chance(screen):
    said = screen(TESTICULAR, "compare", marker_b=None)
    assert "test_x does better than chance (one-sided p < 0.001)" in said()
    found = said(marker_a="test_y")  # z = (0.568 - 0.5)/0.0594
    assert "No evidence that test_y does better than chance (one-sided p = 0.127)" in found
    assert "test_y may do better than chance" in said(confidence=0.85)
    assert "check the direction" not in found
    assert "First check the direction of test_y" in said(directions={"test_y": "lower"})


def test_margins(screen):
    """The 90% interval for test_x − test_y is 0.086 to 0.352."""
    said = screen(TESTICULAR, "margins", bounds=(-0.1, 0.4))
    assert (
        "Non-inferiority of test_x to test_y in AUC is established: the lower 95% limit of the "
        "difference, 0.086, is above −0.1 (one-sided α = 0.05, p < 0.001). Equivalence in AUC is "
        "established: the 90% CI, 0.086 to 0.352, lies within −0.1 to 0.4"
    ) in said()
    assert (
        "Non-inferiority of test_y to test_x in AUC is not established: the lower 95% limit of the "
        "difference, −0.352, is not above −0.1 (one-sided α = 0.05, p = 0.929). Equivalence in AUC "
        "is not established: the 90% CI, −0.352 to −0.086, does not lie within −0.1 to 0.4"
    ) in said(**Y_FIRST)


def test_no_pvalue_is_no_verdict_on_a_margin(screen):
    study = rw.Study(BASE.assign(B=BASE.A), "y", ["A", "B"])
    assert (
        "Non-inferiority cannot be tested; see the caution. Equivalence cannot be tested"
        in screen(study, "margins")()
    )


def test_all_curves(explore):
    """χ² is 4.227 on 2 degrees of freedom, and A − B alone has p = 0.049."""
    explorer = explore(
        rw.Study(BASE, "y", ["A", "B", "C"]), tab="all_curves", band=None, **PUBLISHED
    )

    def said():
        return text(explorer, "roc-all-curves")

    assert "No evidence that the AUCs are not all equal (p = 0.121)" in said()
    explorer.confidence = 0.8
    assert "There is evidence that the AUCs are not all equal (p = 0.121)" in said()
    explorer.contrast = "1 -1 0"
    assert "There is evidence that a contrast of the AUCs is not 0 (p = 0.049)" in said()


def test_these_readers_and_readers_in_general(screen, readers):
    assert "For these readers, assisted has the larger pooled AUC" in readers["Readers"]
    assert "For new readers, there is no evidence of a difference" in readers["Readers"]
    said = screen(READERS, "readers", marker_a="standard", marker_b="assisted")()
    assert "For these readers, assisted has the larger pooled AUC" in said
    assert "For new readers, assisted has the larger readers' mean AUC" in said


# Each claim of the methods text, and the reports that may make it.
METHODS = {
    "The AUCs were compared with DeLong's test for paired data": "nodes three",
    "of the pooled ratings were compared with Obuchowski's test for paired data": "readers",
    "The AUCs were compared with a z test for independent samples": "sites",
    "trapezoidal rule, with nonparametric standard errors (DeLong": "nodes three readers",
    "binormal fits of the logs": "sites",
    "Lower values of": "three",
    "Lower values of B counted as positive": "three",
    "several rows of one subject (Obuchowski 1997)": "readers",
    "The curves pool the readers' scores": "readers",
    "(Obuchowski and Rockette 1995)": "readers",
    "in pairs with Holm's adjustment": "three",
    "false positive rates (FPR) of 0.1 to 0.3": "nodes",
    "false positive rates (FPR) of 0 to 0.2": "sites three readers",
    "mean sensitivity over specificity 0.8 to 1": "nodes sites three readers",
    "99 random permutations of the values (Venkatraman and Begg 1996)": "nodes",
    "99 random permutations of the ranks (Venkatraman and Begg 1996)": "readers",
    "99 random permutations of the ranks (Venkatraman 2000)": "sites",
    "all 256 permutations of the values": "three",
    "widest gap was tested with 99 resamples": "nodes sites readers",
    "difference in 99 permutations of the values": "nodes",
    "Each curve is drawn with": "nodes",
    "its 81% band of simultaneous Kolmogorov rectangles (Campbell 1994).": "nodes",
    "within −0.4 to 0.1 was tested by two one-sided tests, each at an α of 0.05": "nodes",
    "Intervals have a confidence of 95%": "nodes three",
    "Intervals have a confidence of 90%": "sites",
    "with seed 3.": "nodes",
}
SOURCES = {
    "DeLong ER": "nodes three readers",
    "McClish DK": "sites",
    "Venkatraman ES, Begg CB": "nodes three readers",
    "Venkatraman ES. A permutation test": "sites",
    "Lee MLT": "readers",
}


@pytest.mark.parametrize("name", ["nodes", "sites", "three", "readers"])
@pytest.mark.parametrize(("title", "claims"), [(ALL_METHODS, METHODS), ("References", SOURCES)])
def test_the_methods_say_what_was_done_and_no_more(request, name, title, claims):
    report = request.getfixturevalue(name)
    said = report[title] + (report["Further references"] if claims is SOURCES else "")
    assert [c for c in claims if c in said] == [c for c in claims if name in claims[c].split()]


@pytest.mark.slow
def test_a_claim_about_a_partial_area_says_so(tmp_path_factory):
    options = {"area": "partial", "bounds": (-0.09, 0.09), "contrast": "1 -1 0", "prevalence": 0.1}
    report = Report(tmp_path_factory, rw.datasets.assays(), **options)
    assert "in partial AUC over FPR 0 to 0.2 is established" in report["Margins"]
    assert "a contrast of the partial AUCs over FPR 0 to 0.2 is not 0" in report["All curves"]
    assert "The chosen contrasts of the AUCs over FPR 0 to 0.2" in report[ALL_METHODS]
    assert "prevalence of 0.1, with logit intervals" in report[ALL_METHODS]


def test_the_methods_describe_the_band_that_is_drawn(tmp_path_factory):
    """Of three curves two have a band, around the polygon; and a perfect marker's is a floor."""
    study = rw.Study(BASE.assign(A=range(8)), "y", ["A", "B", "C"])
    said = Report(tmp_path_factory, study, band="tapered", contrast="1 -1")[ALL_METHODS]
    assert "Each of A and B is drawn with its 95% tapered simultaneous bootstrap band" in said
    assert "The band of A was widened to its floor" in said
    assert "χ²" not in said  # That contrast could not be tested.
    said = Report(tmp_path_factory, study, band="pointwise", model="binormal")[ALL_METHODS]
    assert (
        "pointwise bootstrap band, from 1,999 resamples. A band lies around the empirical" in said
    )


def test_the_data_are_described(nodes, three):
    assert "test_x higher is positive 30 positive (metastasis = 1), 40 negative" in nodes["Data"]
    assert "B lower is positive 4 positive" in three["Data"]


def test_rows_that_were_left_out_are_in_the_methods(tmp_path_factory):
    study = rw.Study(BASE.assign(A=BASE.A.mask(BASE.index < 2)), "y", "A")
    (note,) = (note for note in rw.auc(study["A"]).notes if "missing" in note)
    assert note in Report(tmp_path_factory, study)[ALL_METHODS]


def test_warnings_and_notes_are_told_apart(readers, three):
    assert "Warning: With only 4 subjects in a class" in three[CURVES]
    assert "Note: A cutoff chosen on these data looks too good" in readers["Cutoffs"]


def test_the_table_of_areas(nodes):
    table = nodes.table(CURVES, "SE")
    for name, area, se in (("test_x", 0.78708, 0.05556), ("test_y", 0.56792, 0.05943)):
        found = [numbers(cell)[0] for cell in table[f"{name} (DeLong)"].values()]
        assert found == rounded([area, se, max(0.001, stats.norm.sf((area - 0.5) / se))])


def test_the_table_of_differences(nodes):
    whole, partial, _ = nodes.table(CURVES, "z").values()
    assert whole == {
        "test_y": "0.568",
        "test_x": "0.787",
        "test_y − test_x (95% CI)": "−0.219 (−0.378 to −0.060)",
        "z": "−2.71",
        "p": "0.007",
    }
    assert (partial["test_y"], partial["test_x"]) == ("0.0644", "0.1292")


def test_the_pvalues_for_having_searched(nodes):
    scan = rw.window_scan(*curves(TESTICULAR)[::-1], exchange="values", n_resamples=99, rng=3)
    _, *local = nodes.table(CURVES, "z").values()
    found = [float(row["p if searched"]) for row in local]
    assert found == rounded([scan.adjusted((0.1, 0.3)), scan.adjusted((0, 0.2))])


def test_the_table_of_whole_curves(nodes):
    row = nodes.table("Whole curves", "Statistic")["Venkatraman and Begg's test of equal curves"]
    statistic = plain.venkatraman(*(TESTICULAR.data[k] for k in ("metastasis", "test_x", "test_y")))
    p = float(row["p"])
    found = [numbers(row[k])[0] for k in ("Statistic", "Resamples", "Monte Carlo error of p")]
    assert found == rounded([statistic, 99, (p * (1 - p) / 99) ** 0.5])


def test_a_test_of_every_swap_says_so(three):
    row = three.table("Whole curves", "Statistic")["Venkatraman and Begg's test of equal curves"]
    assert (row["Resamples"], row["Monte Carlo error of p"]) == ("256 (all)", "none: exact")


def test_the_table_of_margins(nodes, tmp_path_factory):
    low, high = stats.norm.interval(0.9, -0.2191667, 0.2191667 / 2.7056004)
    one, both = nodes.table("Margins", "Margin").values()
    assert (both["Margin"], one["Margin"]) == ("−0.4 to 0.1", "−0.4")
    assert numbers(both["Deciding limit"]) == rounded([low, high, 90])
    assert numbers(one["Deciding limit"]) == rounded([low, 95])
    assert (both["Conclusion"], one["Conclusion"]) == ("established", "established")
    tight = Report(tmp_path_factory, TESTICULAR, bounds=(-0.1, 0.1), secondary="equivalence")
    tight = tight.table("Margins", "Margin")
    assert {name: row["Conclusion"] for name, row in tight.items()} == {
        "Equivalence": "not established",
        "Non-inferiority": "established",
    }


def test_the_table_of_pairs(three):
    values = {name: plain.influence(BASE.y, BASE[name], (0, 1)) for name in "ABC"}
    table, pvalues = three.table("All curves", "Pair"), {}
    for a, b in ("AB", "AC", "BC"):
        gap = float(np.mean(values[a][1]) - np.mean(values[b][1]))
        se = plain.paired_error(values[a], values[b])
        found = numbers(table[f"{a} − {b}"]["Difference (95% CI)"])
        assert found == rounded([gap, *stats.norm.interval(0.95, gap, se)])
        pvalues[f"{a} − {b}"] = 2 * stats.norm.sf(abs(gap) / se)
    (test,) = three.table("All curves", "χ²").values()
    assert (test["χ²"], test["df"]) == ("4.227", "2")
    holm = 0
    for left, name in zip((3, 2, 1), sorted(pvalues, key=pvalues.get), strict=True):
        holm = min(1, max(holm, left * pvalues[name]))
        found = [float(table[name][column]) for column in ("p", "Holm's p")]
        assert found == rounded([pvalues[name], holm])


@pytest.mark.parametrize("heading", ["test_y, best", "test_x, best", "test_x, chosen"])
def test_the_tables_of_cutoffs(nodes, heading):
    ill, scores = TESTICULAR.data.metastasis == 1, TESTICULAR.data[heading.partition(",")[0]]
    (rule, row), *_ = nodes.table("Cutoffs", heading).items()
    sign, cutoff = rule.split()
    called = scores >= float(cutoff)
    right = called == ill
    assert sign == "≥"
    for name, among in {
        "Sensitivity": ill,
        "Specificity": ~ill,
        "PPV": called,
        "NPV": ~called,
    }.items():
        peer = stats.binomtest(int(right[among].sum()), int(among.sum()))
        assert numbers(row[name]) == rounded([peer.statistic, *peer.proportion_ci(method="wilson")])
    if "best" in heading:
        youden = max(tpr - fpr for fpr, tpr in plain.curve(ill, scores))
        assert called[ill].mean() - called[~ill].mean() == pytest.approx(float(youden))
    else:
        assert cutoff == "5"


def test_the_tables_of_readers(readers):
    part = READERS.data[READERS.data.reader == "R3"]
    u, v = plain.influence(part.disease, part.standard, (0, 1))
    row = readers.table("Readers", "standard")["R3"]
    assert numbers(f"{row['AUC']} {row['SE']}") == rounded([np.mean(v), plain.standard_error(u, v)])
    points = np.array(plain.curve(part.disease, part.standard)[1:-1], dtype=float)
    assert numbers(row["Points"]) == pytest.approx(points.ravel(), abs=0.005)
    general, pooled = readers.table("Readers", "assisted − standard").values()
    for found, test in ((pooled, published.compare_auc), (general, rw.reader_test)):
        expected = test(*curves(READERS), confidence=0.99)
        cells = " ".join(found[k] for k in ("Difference (99% CI)", "SE", "p"))
        assert numbers(cells) == rounded(
            [expected.estimate, *expected.ci, expected.se, max(expected.pvalue, 0.001)]
        )
    assert float(general["df"]) == round(rw.reader_test(*curves(READERS)).df, 1)
