"""The package as a whole: its notebooks and the examples in its docs."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

import roc_widgets as rw

from .data import ROOT
from .reference import traits_table

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda p: p.name)
@pytest.mark.slow
def test_notebooks_run(path):
    notebook = NotebookClient(nbformat.read(path, 4), timeout=120).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    live = any("application/vnd.jupyter.widget-view+json" in o.get("data", {}) for o in outputs)
    assert live or path.stem == "lessons"
    for link in re.findall(r"\]\(([^)]+)\)", " ".join(cell.source for cell in notebook.cells)):
        assert (path.parent / link).exists(), link
    assert not [output for output in outputs if output.get("name") == "stderr"]


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
@pytest.mark.slow
def test_docs_run_and_their_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rw.datasets.assays().data.to_csv("assays.csv", index=False)
    text, names = page.read_text(), {}
    for example in re.findall(r"```python\n(.*?)```", text, re.S):
        exec(example, names)
    if "explorer" in names:
        names["explorer"].close()
    for link in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / link).exists(), link


def test_the_api_page_has_every_export_and_the_traits_as_they_are_declared():
    text = (ROOT / "docs/api.md").read_text()
    assert [name for name in rw.__all__ if not re.search(rf"`{name}\b", text)] == []
    assert traits_table() in text, "run `make reference`"
