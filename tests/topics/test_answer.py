"""The answer, and the table and paragraph for a paper. The testicular figures are pROC's."""

import io
import re

import openpyxl
import pytest

import roc_widgets as rw

from ..data import public
from ..widgets.probe import control, find, text

TESTICULAR = rw.datasets.testicular()
PUBLISHED = {"inference": "asymptotic", "band": None}


def answer(explorer):
    explorer.wait()
    return text(explorer, "roc-answer")


def test_the_better_marker_is_named_from_either_side(explore):
    explorer = explore(TESTICULAR, marker_a="test_y", **PUBLISHED)
    assert answer(explorer).startswith("test_x is better overall")
    assert (
        "0.568 for test_y and 0.787 for test_x, a difference of −0.219 "
        "(95% CI −0.378 to −0.060, p = 0.007)."
    ) in answer(explorer)
    explorer.confidence = 0.999
    assert answer(explorer).startswith("No evidence that either is better overall")
    explorer.directions = {"test_x": "lower"}
    assert answer(explorer).startswith("First check the direction of test_x")


def test_crossing_curves_keep_the_order_and_say_who_leads_where(explore):
    explorer = explore(rw.datasets.screening(), band=None, tab="cutoffs")
    said = answer(explorer)
    assert said.index("No evidence that the AUCs differ") < said.index("The ROC curves differ (p")
    found = re.search(r"new is the more sensitive .* to (\S+), and standard at (\S+) to", said)
    assert float(found[1]) < 0.28 < float(found[2])  # Where the true curves cross.
    explorer.fpr_range = (0, 0.05)
    assert answer(explorer) == said


def test_a_reader_study_opens_on_new_readers(explore):
    roles = {"truth": "truth", "marker": "treatment", "score": "rating"}
    study = rw.Study.from_long(public("franken.csv"), subject="case", reader="reader", **roles)
    explorer = explore(study, band=None)
    assert (explorer.tab, study.markers, study[1].name) == ("readers", (1, 2), "1")
    said = answer(explorer)
    assert said.startswith("No evidence that either is better overall, for new readers")
    assert "0.848 for treatment 1 and 0.837 for treatment 2" in said
    assert explore(study, band=None, tab="compare").tab == "compare"


def test_one_marker_is_set_against_chance(explore):
    said = answer(explore(TESTICULAR, marker_b=None, **PUBLISHED))
    assert said.startswith("test_x does better than chance (one-sided p < 0.001).")


@pytest.mark.slow
def test_a_claim_needs_a_margin_that_somebody_chose(explore, tmp_path):
    def claims():
        explorer.write_report(tmp_path / "report.txt")
        return "Non-inferiority" in (
            tmp_path / "report.txt"
        ).read_text(), "equivalence" in explorer.results

    explorer = explore(details=True, band=None)
    assert claims() == (False, False)
    control(explorer, "Margin").value = "0.05"  # The default, which changes no trait.
    assert claims() == (True, True)
    control(explorer, "Margin").value = "10%"
    assert explorer.results["equivalence"].bounds == (-0.1, 0.1)
    control(explorer, "Margin").value = ""
    assert claims() == (False, False)
    explorer.tab = "margins"
    assert claims() == (True, True)


@pytest.mark.slow
def test_the_table_and_the_paragraph(explore, tmp_path):
    explorer = explore(TESTICULAR, panel="report", fpr_range=(0.1, 0.3), **PUBLISHED)
    explorer.wait()
    table, results, methods = (copy.html for copy in find(explorer, "roc-copy"))
    cells = [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in table.split("<tr>")[2:]]
    whole, partial = [row for row in cells if len(row) == 6]
    assert whole[3:] == ["0.219 (0.060 to 0.378)", "0.007", "DeLong&#x27;s test"]
    assert partial[:3] == ["Partial AUC over FPR 0.1 to 0.3", "0.1292", "0.0644"]
    assert "70 subjects, 30 with the condition and 40 without" in results
    assert (
        "test_x minus test_y, was 0.219 (95% CI, 0.060 to 0.378; <i>P</i> = 0.007; Table 2)"
        in results
    )
    for fact in ("partial AUC covered", "Wald interval on the plain scale", "doi:10.2307/2531595"):
        assert fact in methods
    assert "Campbell" not in methods  # Neither its test nor its band is in this text.

    explorer.write_report(tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(io.BytesIO((tmp_path / "out.xlsx").read_bytes()))
    assert [book.active.title, *book.sheetnames[1:3]] == ["summary", "results", "cutoffs"]
    assert "0.219 (0.060 to 0.378)" in [cell.value for row in book.active for cell in row]
