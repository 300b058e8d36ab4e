"""Every file that can be made from an analysis, and writing one safely."""

import os
import secrets
from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..core.study.follow_up import FollowUp, as_study
from ..core.study.study import Study
from ..core.support.errors import DataError, warn
from ..core.support.options import check_choice, check_resamples
from ..io.layout import Origin
from ..topics.all_settings import TRAITS, Settings, check_names
from ..topics.common.choice import check_choices
from ..topics.cutoffs.cutoffs import cutoffs_frame
from ..topics.figure import DRAWN
from ..topics.framework.calls import quick_names
from ..topics.framework.selection import Selector
from ..topics.framework.view import View
from ..topics.manual import takes_settings
from ..topics.manuscript import assemble as paper
from ..topics.plan import TOPICS
from ..topics.settings.combined import combination
from . import exports, figures, latex, manuscript_figures, markdown, pages
from .analysis import Analysis
from .document import check_decimals, document
from .flow import draw_flow
from .formats import FIGURE_FORMATS, FORMATS, MANUSCRIPT_FORMATS

_OTHER_SUFFIXES = {"htm": "html", "tif": "tiff", "markdown": "md"}


def needs(kind: str, view: View) -> Collection[str] | None:
    """The results that a kind of file rests on; None for all."""
    if kind in (*MANUSCRIPT_FORMATS, "figures"):
        return {*paper.needed(view)}
    return DRAWN if kind in FIGURE_FORMATS else () if kind in ("cutoffs", "flow") else None


def _manuscript_file(analysis: Analysis, kind: str, title: str) -> bytes:
    parts = paper.manuscript(analysis)
    captioned = manuscript_figures.captioned(analysis, parts.figures)
    if kind == "docx":
        from .word import as_docx  # Only now is python-docx loaded.

        return as_docx(title, parts, captioned)
    write = latex.as_latex if kind == "tex" else markdown.as_markdown
    return write(title, parts, captioned).encode()


def render(
    analysis: Analysis, kind: str, title: str, decimals: int, screen: View | None = None
) -> bytes:
    """With `screen`, a figure is the one that it shows."""
    analysis, name = replace(analysis, decimals=check_decimals(decimals)), analysis.study.name
    title = title or (f"ROC analysis: {name}" if name else "ROC analysis")
    if kind in FIGURE_FORMATS:
        figure, s = (
            figures.roc_figure(analysis.on(screen) if screen else analysis),
            analysis.settings,
        )
        if kind != "svg" and (lacking := figures.lacking_letters(figure)):
            warn(lacking)
        return figures.saved(figure, kind, s.figure_dpi, s.greyscale)
    if kind == "flow":
        return figures.saved(draw_flow(manuscript_figures.flow_of(analysis)), "svg")
    if kind == "figures":
        return manuscript_figures.as_zip(analysis, paper.manuscript(analysis).figures)
    if kind in MANUSCRIPT_FORMATS:
        return _manuscript_file(analysis, kind, title)
    if kind == "xlsx":
        return exports.as_xlsx(title, paper.manuscript(analysis), exports.sheets(analysis))
    if kind in ("csv", "cutoffs"):
        return exports.as_csv(
            exports.results_frame(analysis) if kind == "csv" else cutoffs_frame(analysis)
        )
    if kind == "json":
        return exports.as_json(analysis, title).encode(errors="replace")
    page = pages.as_html if kind == "html" else pages.as_text
    return page(title, document(analysis)).encode(errors="replace")


def format_of(path: str | os.PathLike[str], given: str | None) -> str:
    suffix = Path(path).suffix.lower().lstrip(".")
    kind = given or _OTHER_SUFFIXES.get(suffix, suffix if suffix in FORMATS else "text")
    check_choice(kind, "format", *FORMATS)
    return kind


def write_whole(path: str | os.PathLike[str], make: Callable[[], bytes]) -> None:
    """A file is replaced only by a complete one. A bad path fails before the work is done."""
    target = Path(path).expanduser()
    draft = None
    try:
        if target.exists() and not target.is_file():  # A device or a pipe; a folder fails here.
            with target.open("wb") as file:
                file.write(make())
            return
        target = target.resolve()
        draft = target.with_name(f".roc-widgets-{secrets.token_hex(4)}.part")
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            file.write(make())
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise DataError(f"Cannot write {os.fspath(path)!r}: {error.strerror}.") from None
    finally:
        if draft is not None and os.path.lexists(draft):
            draft.unlink()


def analyse(
    study: Study, values: dict[str, Any], kind: str, origin: Origin | None, **watchers: Any
) -> Analysis:
    """The analysis for some settings, with no widget involved."""
    settings = Settings()
    check_names({name: value for name, value in values.items() if name not in TRAITS})
    settings._restore(values | {"study": study})
    check_resamples(settings.n_permutations)
    planned = Analysis.planned(settings, Selector(study).select(settings), origin)
    check_choices(planned)
    essential = {name for topic in TOPICS.values() for name in topic.essential}
    sufficient = {name for topic in TOPICS.values() for name in topic.suffices}
    quick = planned.computed(only=(essential | sufficient) & quick_names(planned.calls))
    if len(settings.combine) == 1:  # On the screen, that is only the first tick.
        raise DataError("Combining needs at least two markers. Name another.")
    if problem := combination(settings).problem:
        raise DataError(problem)
    for name, message in quick.errors.items():
        if name in essential and not any(quick[other] for other in sufficient):
            raise DataError(message)
    return planned.computed(quick.outcomes.values(), only=needs(kind, planned), **watchers)


@takes_settings()
def write_report(
    study: Study | FollowUp,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    title: str = "",
    decimals: int = 3,
    **settings: Any,
) -> None:
    """Write the whole analysis of a Study to a file.

    Parameters
    ----------
    study : Study
        The data.
    path : str or path
        The file to write.
    format : str, optional
        "docx", "tex" and "md" are the manuscript, for Word, LaTeX and Markdown, and "figures" is
        a zip of its figures; "html", "text" and "json" are full reports; "xlsx" and "csv" are the
        results as tables, and "cutoffs" the CSV table of cutoffs; "svg", "pdf", "png" and "tiff"
        are the ROC figure, and "flow" is the flow of subjects as SVG. By default it follows the
        file's name, and is otherwise "text".
    title : str, optional
        The report's heading; by default from the Study's name.
    decimals : int, default 3
        Of the printed numbers.
    **settings
        Any setting of `Explorer`.

    Raises
    ------
    DataError
        If the main results cannot be computed, or the file cannot be written.

    Notes
    -----
    An older file of that name is replaced only by a complete one. Equivalence and non-inferiority
    are reported only if `bounds` is given, or ``tab="margins"``.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import roc_widgets as rw
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "report.txt")
    ...     rw.write_report(rw.datasets.melanoma(), path, title="Dermoscopy", n_permutations=99)
    ...     print(path.read_text(encoding="utf-8").splitlines()[0])
    Dermoscopy
    """
    study = as_study(study)
    if not isinstance(study, Study):
        raise DataError(f"write_report takes a Study, not {type(study).__name__}.")
    kind, decimals = format_of(path, format), check_decimals(decimals)
    write_whole(path, lambda: render(analyse(study, settings, kind, None), kind, title, decimals))
