"""Clinical files give the right study or one question: by flag, on the screen and in the script.

The areas were counted by hand, as shares of pairs in the right order.
"""

from typing import NamedTuple

import pytest

import roc_widgets as rw

from ..widgets.probe import control, text
from .files import areas, origin, saved, table, workbook


class Case(NamedTuple):
    content: str | bytes
    areas: dict
    question: str = ""  # Part of the line on which the command stops.
    answer: str = ""  # The flags that settle it, as the screen's guess does too.


Y4, Y3 = "0 0 0 0 1 1 1 1", "0 0 0 1 1 1"
A, B = "1 2 3 6 4 5 7 8", "2 1 5 7 3 6 4 8"
AB = {"a": 0.875, "b": 0.6875}
PLAIN = table(disease=Y4, a=A, b=B)
ROWS = [["disease", "a", "b"], *([int(x) for x in r.split(",")] for r in PLAIN.split()[1:])]
CONTROLS, PATIENTS = "1.1 2 2.6 3.1 1.7 4 2.2", "2.4 3.9 4.4 5.2 2.9"
HANLEY = 2642 / 2958


def beside(**columns):
    return Case(table(**columns, disease=Y4, a=A, b=B), AB)


def scored(scores, area=1, *asked):
    return Case(table(y=Y3, s=scores), {"s": area}, *asked)


def labelled(no, yes):
    return Case(table(group=f"{no} " * 4 + f"{yes} " * 4, a=A, b=B), AB)


def sheet(name, values):
    return [[name], *([float(x)] for x in values.split())]


CASES = {
    "a sparse column": Case(table(disease=Y4, a=A, b=B, c="1 2 NA 4 3 NA 5 6"), AB | {"c": 8 / 9}),
    "999": Case(
        table(y="0 0 0 0 1 1", s="1.2 999 999 2.0 5.1 7.4"),
        {"s": 1},
        "--missing-codes s=999",
        "--missing-codes 999",
    ),
    "-99": scored("1.2 2 3 -99 5.1 7.4", 1, "-99 in 's'", "--missing-codes -99"),
    "-9": scored("1.2 2 3 -9 5.1 7.4", 1, "-9 in 's'", "--missing-codes s=-9"),
    "two codes": scored("1.2 8888 3 -77 5.1 7.4", 1, "8888", "--missing-codes -77 8888"),
    "a word": scored("1.2 pending 3 4 5.1 7.4", 1, "'pending'", "--missing-codes pending"),
    "a tail that reaches 999": scored("12 85 240 460 730 999"),
    "negative scores": scored("-9 -6.5 -3 -1 2 4"),
    "a code in the truth": Case(
        table(disease=Y4 + " 9", a=A + " 9", b=B + " 9"), AB, "unknown", "--missing-codes disease=9"
    ),
    "smoker beside dx": Case(
        table(smoker="0 1 0 1 0 1 0 1", dx="1 1 2 2 3 3 3 3", a=A, b=B),
        AB,
        "--truth",
        "--truth dx --positive 3",
    ),
    "No heart failure": labelled("No_heart_failure", "Heart_failure"),
    "non-": labelled("non-diabetic", "diabetic"),
    "-free": labelled("tumour-free", "tumour"),
    "without": labelled("without_sepsis", "with_sepsis"),
    "a column for each class": Case(
        table(Controls=CONTROLS, Patients=PATIENTS), {"score": 29 / 35}
    ),
    "columns with no telling names": Case(
        table(Before=CONTROLS, Later=PATIENTS),
        {"score": 29 / 35},
        "--positive",
        "--positive Later --negative Before",
    ),
    "a sheet for each class": Case(
        workbook({"Controls": sheet("CRP", CONTROLS), "Patients": sheet("CRP", PATIENTS)}),
        {"CRP": 29 / 35},
    ),
    "counts": Case(
        "rating,1,2,3,4,5\nnormal,33,6,6,11,2\nabnormal,3,2,2,11,33\n", {"rating": HANLEY}
    ),
    "counts, pasted with totals": Case(
        "\tDefinitely normal\tProbably normal\tQuestionable\tProbably abnormal\t"
        "Definitely abnormal\tTotal\nNormal\t33\t6\t6\t11\t2\t58\n"
        "Abnormal\t3\t2\t2\t11\t33\t51\nTotal\t36\t8\t8\t22\t35\t109\n",
        {"rating": HANLEY},
    ),
    "counts down": Case(
        table(rating="1 2 3 4 5", normal="33 6 6 11 2", abnormal="3 2 2 11 33"), {"rating": HANLEY}
    ),
    "2 by 2": Case(
        ",Disease,No disease\nTest positive,40,5\nTest negative,10,45\n", {"rating": 0.85}
    ),
    "summary rows": Case(PLAIN + "Mean,4.5,4.5\nSD,2.45,2.45\nN,8,8\n", AB),
    "summaries in German": Case(PLAIN + "\nMittelwert,4.5,4.5\nMedian,4.5,4.5\n", AB),
    "<LOD": scored("<LOD <LOD <LOD <LOD 2.1 3", 5 / 6),
    "ND and nil": scored("ND nil ND 0.4 nil 3", 5 / 6),
    "units": scored("2_ng/mL 9_ng/mL 12_ng/mL 10_ng/mL 100_ng/mL 15_ng/mL", 8 / 9),
    "flags": scored("0.2_L 3.1 5.2_H 4.4 11_H 6_H", 8 / 9),
    "titres": scored("<1:40 1:40 1:160 1:80 1:1280 1:320", 8 / 9),
    "BI-RADS": scored("2 3 4b 4a 4c 5", 8 / 9),
    "several limits": scored("<0.5 0.7 <1 <0.5 2 3", 5 / 6, "--tie-limits", "--tie-limits"),
    "4-": scored("2 3 3 4- 4 5"),
    "3+ and 4+": scored("2 3 3+ 4- 4 4+"),
    "dipstick": scored("- - 1+ 1+ 2+ 2+", 17 / 18),
    "trace": scored("neg - trace + ++ +++"),
    "worded grades": scored("mild none mild moderate severe mild", 8 / 9),
    "unknown grades": scored("K K L L M M", 17 / 18, "--grades s K L M", "--grades s K L M"),
    "two header rows": Case(
        workbook(
            {
                "S": [["disease", "", "", "", ""], ["", "pre", "post", "pre", "post"]]
                + [[*row, *row[1:]] for row in ROWS[1:]]
            },
            lambda s: (s.merge_range("B1:C1", "CRP"), s.merge_range("D1:E1", "PCT")),
        ),
        {"CRP pre": 0.875, "CRP post": 0.6875, "PCT pre": 0.875, "PCT post": 0.6875},
    ),
    "a code book first": Case(
        workbook(
            {
                "Sheet1": [
                    ["Variable", "Code", "Meaning"],
                    ["disease", 0, "no"],
                    ["disease", 1, "yes"],
                    ["a", 999, "missing"],
                    ["b", 999, "missing"],
                ],
                "Sheet2": ROWS,
            }
        ),
        AB,
    ),
    "age": beside(**{"Age (years)": "61 45 70 52 66 58 73 49"}),
    "REDCap": beside(race___1="0 1 1 0 0 1 0 0", labs_complete="2 2 0 2 2 1 2 2"),
    "pixels": beside(x_px="11 250 31 404 57 62 700 88", y_px="9 80 77 61 512 43 35 20"),
    "both probabilities": Case(
        table(y=Y3, **{".pred_0": ".9 .8 .4 .5 .2 .1", ".pred_1": ".1 .2 .6 .5 .8 .9"}),
        {".pred_1": 8 / 9},
    ),
}
every_case = pytest.mark.parametrize("case", CASES.values(), ids=CASES)


@every_case
def test_on_the_command_line(case, tmp_path):
    path = saved(tmp_path, case.content)
    if case.question:
        with pytest.raises(rw.DataError, match=case.question):
            origin(path)
    found = origin(path, case.answer)
    assert (areas(found.study), found.doubts) == (pytest.approx(case.areas), [])


@every_case
@pytest.mark.slow
def test_on_the_screen_and_in_its_script(case, tmp_path, explore):
    explorer = explore(saved(tmp_path, case.content), band=None, inference="asymptotic")
    assert (explorer.study is None) == bool(case.question)
    if case.question:
        assert "?" in text(explorer, "roc-status")
        control(explorer, "Show the curves").click()
    assert areas(explorer.study) == pytest.approx(case.areas)
    names = {}
    exec(explorer.script().partition("results = ")[0], names)
    assert areas(names["study"]) == pytest.approx(case.areas)
