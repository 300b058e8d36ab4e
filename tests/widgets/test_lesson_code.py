"""The Python at the end of each lesson, run on the practice files: what it prints."""

import re

import nbformat
import pandas as pd
import pytest
from matplotlib import pyplot
from scipy import stats

from ..data import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("lesson-*.ipynb"))


def closing_code(path):
    return re.search(r"```python\n(.*?)```", nbformat.read(path, 4).cells[-1].source, re.S)[1]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a lesson's code as a script, and returns what it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pyplot, "show", lambda: None)
    exec(closing_code(ROOT / "notebooks/lessons.ipynb"), {})

    def printed(name):
        exec(closing_code(ROOT / f"notebooks/{name}.ipynb"), {})
        return capsys.readouterr().out

    yield printed
    pyplot.close("all")


def scores(file, marker):
    table = pd.read_csv(file)
    assert set(table["disease"]) == {"yes", "no"}
    return [table.loc[table["disease"] == status, marker].dropna() for status in ("yes", "no")]


def area(file, marker):
    diseased, others = scores(file, marker)
    return stats.mannwhitneyu(diseased, others).statistic / (len(diseased) * len(others))


def numbers(printed):
    return [float(x) for x in re.findall(r"\d+\.\d+", printed)]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
@pytest.mark.slow
def test_each_result_that_is_named_is_printed_under_its_name(path, run):
    titles = re.findall(r'print\("(.+:)"\)', closing_code(path))
    _, *results = re.split("|".join(map(re.escape, titles)), run(path.stem))
    assert len(results) == len(titles) >= 2
    assert all(re.search(r"\d", result) and "object at" not in result for result in results)
    assert bool(pyplot.get_fignums()) == ("plt.show()" in closing_code(path))


def test_the_two_by_two_table_and_the_predictive_value(run):
    printed = run("lesson-1-cutoffs")
    diseased, others = scores("your-study.csv", "new")
    tp, fp = (diseased >= 30).sum(), (others >= 30).sum()
    assert min(tp, fp) > 0
    assert re.search(rf"{tp} +{fp} +{len(diseased) - tp} +{len(others) - fp}\n", printed)
    true, false = 0.02 * tp / len(diseased), 0.98 * fp / len(others)
    ppv = pytest.approx(true / (true + false), abs=1e-5)
    assert ppv in numbers(run("lesson-1b-predictive-values"))


def test_the_aucs(run):
    printed = run("lesson-2-areas")
    for marker in ("new", "standard"):
        assert pytest.approx(area("your-study.csv", marker), abs=5e-4) in numbers(printed)
