"""The package as a whole: its notebooks, its manual and its citation."""

import re
import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import roc_widgets as rw

from . import gallery
from .browser import tutorial
from .data import ROOT
from .reference import rules_table, traits_table

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda p: p.name)
@pytest.mark.slow
def test_notebooks_run(path):
    notebook = NotebookClient(nbformat.read(path, 4), timeout=120).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    live = any("application/vnd.jupyter.widget-view+json" in o.get("data", {}) for o in outputs)
    assert live or path.stem == "lessons"
    for link in re.findall(r"\]\(([^)#]+)", " ".join(cell.source for cell in notebook.cells)):
        assert (path.parent / link).exists(), link
    assert not [output for output in outputs if output.get("name") == "stderr"]


@pytest.mark.parametrize("picture", gallery.examples())
def test_each_example_of_the_gallery_draws_a_figure_by_itself(picture):
    (ax,) = gallery.figure_of(gallery.examples()[picture]).axes
    assert ax.lines or ax.collections


def test_the_tutorials_file_is_the_simulated_example():
    table = rw.read_table(tutorial.FILE).replace({"disease": {"yes": "1", "no": "0"}})
    rows = table.drop(columns="patient").astype(float).to_numpy().tolist()
    assert sorted(rows) == sorted(rw.datasets.screening().data.to_numpy().tolist())


@pytest.mark.parametrize("page", [p for p in PAGES if p.stem != "gallery"], ids=lambda p: p.name)
@pytest.mark.slow
def test_the_examples_in_the_docs_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rw.datasets.assays().data.to_csv("assays.csv", index=False)
    shutil.copy(tutorial.FILE, tmp_path)
    text, names = page.read_text(), {}
    for example in re.findall(r"```python\n(.*?)```", text, re.S):
        exec(example, names)
    for widget in {"explorer", "step"} & names.keys():
        names[widget].close()


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.M)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda p: p.name)
def test_links_lead_somewhere_and_the_manuals_stay_within_it(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = (page.parent / path if path else page).resolve()
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
        if page in PAGES:
            is_on_the_site = target.suffix in (".png", ".gif", ".csv", ".ipynb")
            assert is_on_the_site or target in map(Path.resolve, PAGES), path


def test_the_citation_has_the_present_version():
    assert f"\nversion: {rw.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_the_api_page_has_every_export_and_the_traits_as_they_are_declared():
    text = (ROOT / "docs/api.md").read_text()
    assert [name for name in rw.__all__ if not re.search(rf"`{name}\b", text)] == []
    assert traits_table() in text, "run `make reference`"


def test_the_manual_has_the_rules_as_they_are_declared():
    assert rules_table() in (ROOT / "docs/small-sample.md").read_text(), "run `make reference`"
