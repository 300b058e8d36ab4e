"""Small files as people keep them, and the study that the command line makes of one."""

import io
import shlex

import pandas as pd
import xlsxwriter

import roc_widgets as rw
from roc_widgets import cli, commands


def table(**columns):
    """CSV from columns of words. An underscore is a space, and a tilde an empty cell."""
    cells = {
        name: pd.Series([x.replace("_", " ").strip("~") for x in words.split()])
        for name, words in columns.items()
    }
    return pd.DataFrame(cells).to_csv(index=False)


def workbook(sheets, prepare=None):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if prepare:
            prepare(sheet)
    return file.getvalue()


def saved(folder, content):
    path = folder / "data"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return str(path)


def origin(path, flags=""):
    return commands._source(cli._report_parser().parse_args([path, *shlex.split(flags)])).origin()


def areas(study):
    return {name: rw.auc(study[name], inference="asymptotic").estimate for name in study.markers}
