"""The package as a whole: its imports, its notebooks and the examples in its docs."""

import ast
import re
import subprocess
import sys

import nbformat
import pytest
from nbclient import NotebookClient

import roc_widgets as rw
from roc_widgets.topics.settings import SETTINGS

from .data import ROOT

LAYERS = {
    "core": 0,
    "io": 1,
    "datasets": 1,
    "topics": 1,
    "simulation": 1,
    "report": 2,
    "widgets": 3,
    "dashboard": 4,
    "arguments": 2,
    "magic": 4,
    "cli": 5,
}
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_importing_loads_no_widgets():
    code = (
        "import sys, roc_widgets; print({'ipywidgets', 'bqplot', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_imports_run_one_way():
    for path in (ROOT / "roc_widgets").glob("*/**/*.py"):
        folders = path.relative_to(ROOT / "roc_widgets").parts[:-1]
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level > len(folders):
                target = (node.module or node.names[0].name).split(".")[0]
                assert LAYERS[target] < LAYERS[folders[0]], f"{path.name} imports {target}"


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda p: p.name)
def test_notebooks_run(path):
    notebook = NotebookClient(nbformat.read(path, 4), timeout=120).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    live = any("application/vnd.jupyter.widget-view+json" in o.get("data", {}) for o in outputs)
    assert live or path.stem == "lessons"
    for link in re.findall(r"\]\(([^)]+)\)", " ".join(cell.source for cell in notebook.cells)):
        assert (path.parent / link).exists(), link
    assert not [output for output in outputs if output.get("name") == "stderr"]


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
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


def test_the_api_page_has_every_export_and_trait():
    text = (ROOT / "docs/api.md").read_text()
    assert [name for name in (*rw.__all__, *SETTINGS) if not re.search(rf"`{name}\b", text)] == []
