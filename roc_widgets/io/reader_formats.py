"""The files of two programs for reader studies: iMRMC's text file and RJafroc's workbook.

Both keep the truth apart from the ratings. Each becomes a table with a row for each reading.
"""

import re
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..core.support.errors import DataError
from ..core.support.formatting import counted, exact, listing, quoted
from .values import Log

READINGS = "readings"  # The key in a table's `attrs` that says that it has the columns below.
READER, CASE, MODALITY, TRUTH, RATING = "reader", "case", "modality", "truth", "rating"

BEGIN_DATA = re.compile(r"""^[ \t"']*BEGIN DATA\W*?$""", re.I | re.M)
IMRMC_COLUMNS = [READER, CASE, MODALITY, RATING]

_IMRMC_HEADER = ("readerid", "caseid", "modalityid", "score")
_JAFROC_SHEETS = {"truth": "truth", "fp": "negatives", "nl": "negatives"}
_JAFROC_SHEETS |= {"tp": "positives", "ll": "positives"}


def is_truth_row(readers: "pd.Series[Any]") -> "pd.Series[bool]":
    """In iMRMC's table, a case's truth is a row whose reader is -1 or "truth"."""
    return readers.astype(str).str.lower().isin(["-1", "-1.0", "truth"])


def imrmc_columns(table: pd.DataFrame) -> list[Hashable]:
    """The reader, case, modality and score, if this is iMRMC's data frame with rows of truth."""
    by_name = {str(name).casefold(): name for name in table.columns.drop_duplicates(keep=False)}
    if not all(name in by_name for name in _IMRMC_HEADER):
        return []
    names: list[Hashable] = [by_name[name] for name in _IMRMC_HEADER]
    return names if is_truth_row(table[names[0]]).any() else []


def truth_beside_ratings(table: pd.DataFrame, names: list[Hashable]) -> pd.DataFrame:
    """iMRMC's ratings, each with its case's truth. `names` are as `imrmc_columns` gives them."""
    reader, case, modality, score = names
    of_truth = is_truth_row(table[reader])
    if not of_truth.any():  # The first version of the format gave the truth as modality 0.
        of_truth = table[modality].astype(str).str.lower().isin(["0", "truth"])
    truths = table[of_truth].drop_duplicates([case, score]).set_index(case)[score]
    if truths.empty or not truths.isin([0, 1]).all():
        raise DataError(
            "An iMRMC file needs a row of truth for each case: the reader -1, the case, the word "
            "truth, and 0 or 1."
        )
    readings = table[~of_truth].copy()
    readings[TRUTH] = _truth_of_each(readings[case], truths.astype(int))
    return readings


def _truth_of_each(cases: "pd.Series[Any]", truths: "pd.Series[Any]") -> "pd.Series[Any]":
    if truths.index.has_duplicates:
        twice = truths.index[truths.index.duplicated()][0]
        raise DataError(f"Case {quoted(twice)} is given as both negative and positive.")
    if len(unknown := cases[~cases.isin(truths.index)]):
        raise DataError(
            f"Case {quoted(unknown.iloc[0])} is rated in row {unknown.index[0]}, but the file does "
            "not give its truth."
        )
    return cases.map(truths)


def from_imrmc(table: pd.DataFrame, description: str, log: Log) -> pd.DataFrame:
    """The readings of an iMRMC file, from its rows and the text above "BEGIN DATA"."""
    if list(table.columns) != IMRMC_COLUMNS:
        raise DataError(
            "After BEGIN DATA, each row of an iMRMC file needs four cells: the reader, the case, "
            "the modality and the score."
        )
    readings = _finished(truth_beside_ratings(table, [*IMRMC_COLUMNS]), "an iMRMC file", log)
    cases = readings.drop_duplicates(CASE)[TRUTH]
    found = {
        "N0": int((cases == 0).sum()),
        "N1": int((cases == 1).sum()),
        "NR": readings[READER].nunique(),
        "NM": readings[MODALITY].nunique(),
    }
    for key, size in found.items():
        stated = re.search(rf"^\W*{key} *: *(\d{{1,9}})", description, re.I | re.M)
        if stated and int(stated[1]) != size:
            said = f"The file says {key}: {stated[1]}, but its ratings have {size:,}."
            log.assumptions.append(said)
            log.cautions.append(said)
    return readings


def jafroc_sheets(names: list[str]) -> dict[str, str]:
    """The sheets of the truth, the negatives and the positives, if this is RJafroc's workbook."""
    found = {_JAFROC_SHEETS[key]: k for k in names if (key := k.strip().lower()) in _JAFROC_SHEETS}
    return found if len(found) == 3 else {}


def from_jafroc(sheets: Mapping[str, pd.DataFrame], log: Log) -> pd.DataFrame:
    """The readings of RJafroc's ROC workbook. `sheets` has the keys that `jafroc_sheets` gives.

    The program takes each sheet's columns by their positions, whatever their names.
    """
    if any(sheets[k].shape[1] < n for k, n in (("truth", 2), ("negatives", 4), ("positives", 5))):
        raise DataError(
            "In RJafroc's workbook, Truth needs CaseID and LesionID; FP needs ReaderID, "
            "ModalityID, CaseID and a rating; and TP needs LesionID before its rating too."
        )
    lesions = sheets["truth"].iloc[:, :2].dropna().set_axis([CASE, "lesion"], axis=1)
    truths = lesions.assign(ill=lesions["lesion"].ne(0).astype(int)).set_index(CASE)["ill"]
    parts = [
        sheets[name].iloc[:, [0, 2, 1, rating]].set_axis(IMRMC_COLUMNS, axis=1).assign(listed=ill)
        for name, rating, ill in (("negatives", 3, 0), ("positives", 4, 1))
    ]
    readings = pd.concat(parts)
    paradigm = {exact(x).upper() for x in sheets["truth"].iloc[:2, 5:6].to_numpy().ravel()}
    located = truths.index.has_duplicates or bool(paradigm & {"FROC", "LROC"})
    if not located:
        readings[TRUTH] = _truth_of_each(readings[CASE], truths)
    if (
        located
        or readings["listed"].ne(readings[TRUTH]).any()
        or readings.duplicated([READER, MODALITY, CASE]).any()
    ):
        raise DataError(
            "This RJafroc workbook has marks with locations (FROC or LROC), but a ROC study has "
            "one rating for each reader, modality and case. Convert it in R, as with DfFroc2Roc."
        )
    return _finished(readings, "RJafroc's workbook", log)


def _finished(readings: pd.DataFrame, source: str, log: Log) -> pd.DataFrame:
    table = readings[[READER, CASE, MODALITY, TRUTH, RATING]].copy()
    for name in (READER, MODALITY):  # Without the word "truth", they may all be numbers.
        labels = table[name].map(exact, na_action="ignore")
        if labels.astype(str).str.fullmatch(r"0|[1-9]\d{0,8}").all():
            table[name] = labels.astype(np.int64)
    log.assumptions.append(
        f"This is {source}, with {counted(table[READER].nunique(), 'reader')}, "
        f"{counted(table[CASE].nunique(), 'case')} and the modalities "
        f"{listing(table[MODALITY].unique().tolist())}."
    )
    table.attrs = {READINGS: True}
    return table
