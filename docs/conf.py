"""The site that `make docs` builds: the README, docs/, two notebooks and the docstrings.

Its source folder is the repository's root, so a link that works there works on the site.
"""

import inspect
import re
import shutil
from pathlib import Path
from typing import Any

from numpydoc.xref import DEFAULT_LINKS
from sphinx.application import Sphinx

import roc_widgets as rw

ROOT = Path(__file__).resolve().parent.parent
REFERENCE = ROOT / "docs/reference"  # Written at each build, and ignored by git.
GROUPS = ["Data", "Methods", "Simulation", "Output", "Widgets", "Results", "Errors"]
NOTEBOOKS = ["notebooks/quickstart.ipynb", "notebooks/models.ipynb"]

project = html_title = "roc-widgets"
release = rw.__version__
extensions = ["myst_nb", "numpydoc", "sphinx.ext.autodoc"]

root_doc = "README"
include_patterns = ["*.md", "docs/*.md", "docs/reference/*.rst", *NOTEBOOKS]
exclude_patterns = [
    f"{path.name}/**"
    for path in ROOT.iterdir()
    if path.is_dir() and path.name not in ("docs", "notebooks")
]
myst_heading_anchors = 4
default_role = "py:obj"
smartquotes = False  # Quoted words are values to type.

# The notebooks are run at each build. A widget needs a kernel, so the site has its still picture.
nb_execution_mode = "force"
nb_execution_timeout = 300
nb_execution_raise_on_error = True
nb_ipywidgets_js = {}
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]
nb_render_markdown_format = "myst"

autodoc_typehints = "none"
autodoc_member_order = "groupwise"
numpydoc_show_class_members = False
numpydoc_attributes_as_param_list = True
numpydoc_xref_param_type = True
numpydoc_xref_ignore = "all"
numpydoc_xref_aliases = {name: name for name in DEFAULT_LINKS}  # Not to other projects' sites.
numpydoc_xref_aliases |= {name: f"roc_widgets.{name}" for name in rw.__all__ if name[0].isupper()}
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path, html_css_files = ["notebooks.css"], ["notebooks.css"]
html_copy_source = html_show_copyright = False
html_show_search_summary = False  # It fetches each page, which a browser refuses from file://.


def group_of(name: str) -> str:
    thing = getattr(rw, name)
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return "Errors"
    if inspect.isclass(thing) and issubclass(thing, rw.Result | tuple):
        return "Results"
    home = getattr(thing, "__module__", thing.__name__)
    if home.startswith("roc_widgets.core.methods"):
        return "Methods"
    folders = {"simulation": "Simulation", "report": "Output", "widgets": "Widgets"}
    return folders.get(home.split(".")[1], "Data")


def members_of(kind: type) -> list[str]:
    """Its public methods and properties, without those of another package's base classes."""
    own = [vars(base) for base in kind.__mro__ if base.__module__.startswith("roc_widgets")]
    found = {name: value for base in reversed(own) for name, value in base.items()}
    return [
        name
        for name, value in found.items()
        if name[0] != "_"
        and name not in getattr(kind, "_fields", ())
        and (inspect.isroutine(value) or isinstance(value, property))
    ]


def heading(text: str) -> str:
    return f"{text}\n{'=' * len(text)}\n\n"


def page_of(name: str) -> str:
    thing, text = getattr(rw, name), heading(name) + ".. currentmodule:: roc_widgets\n\n"
    if inspect.ismodule(thing):
        return f"{text}.. automodule:: {thing.__name__}\n   :members:\n"
    if not inspect.isclass(thing):
        return f"{text}.. autofunction:: {name}\n"
    members = ", ".join(members_of(thing))
    return f"{text}.. autoclass:: {name}\n" + (f"   :members: {members}\n" if members else "")


def file_of(name: str) -> str:
    """A class and a function of one name must not share a file where case is ignored."""
    return f"class-{name}" if name[0].isupper() else name


def write_reference(_: Sphinx) -> None:
    pages = {file_of(name): page_of(name) for name in rw.__all__}
    for group in GROUPS:
        names = [name for name in rw.__all__ if group_of(name) == group]
        rows = "".join(
            f"   * - :doc:`{file_of(name)}`\n     - {summary_of(name)}\n" for name in names
        )
        listed = "".join(f"   {file_of(name)}\n" for name in names)
        pages[f"group-{group.lower()}"] = (
            f"{heading(group)}.. currentmodule:: roc_widgets\n\n.. list-table::\n\n{rows}\n"
            f".. toctree::\n   :hidden:\n\n{listed}"
        )
    shutil.rmtree(REFERENCE, ignore_errors=True)
    REFERENCE.mkdir()
    for name, text in pages.items():
        (REFERENCE / f"{name}.rst").write_text(text, encoding="utf-8")


def summary_of(name: str) -> str:
    return (inspect.getdoc(getattr(rw, name)) or "").partition("\n")[0]


def add_contents(_: Sphinx, page: str, source: list[str]) -> None:
    """The manual's pages come in the order of the README's table, and any others after them."""
    if page != root_doc:
        return
    listed = re.findall(r"^\| \[.*?\]\((.+?\.md)\)", source[0], re.MULTILINE)
    found = [*sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("*.md"))]
    manual = dict.fromkeys([*listed, *(path.relative_to(ROOT).as_posix() for path in found)])
    del manual["README.md"]
    reference = [f"docs/reference/group-{group.lower()}" for group in GROUPS]
    contents = {"Manual": list(manual), "Example notebooks": NOTEBOOKS, "Reference": reference}
    for caption, pages in contents.items():
        source[0] += "\n".join(
            ["\n```{toctree}", f":caption: {caption}", ":hidden:", *pages, "```"]
        )


def plain_signature(_: Sphinx, what: str, name: str, thing: Any, *rest: Any) -> Any:
    """A class as a user calls it. One that only the library makes shows no arguments."""
    if what != "class" or issubclass(thing, Exception):
        return None
    if "Parameters\n---" not in (inspect.getdoc(thing) or ""):
        return "", None
    shown = [p.replace(annotation=p.empty) for p in inspect.signature(thing).parameters.values()]
    return str(inspect.Signature(shown)), None


def drop_widget_state(_: Sphinx, page: str, template: str, context: Any, tree: Any) -> None:
    """myst-nb embeds every widget's state, which is large and of no use without a kernel."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "widget-state" not in script.attributes.get("type", "")
    ]


def write_index(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copyfile(app.outdir / "README.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", write_reference)
    app.connect("source-read", add_contents)
    app.connect("autodoc-process-signature", plain_signature, priority=100)
    app.connect("html-page-context", drop_widget_state, priority=900)
    app.connect("build-finished", write_index)
