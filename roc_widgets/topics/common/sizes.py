"""The column of a table that says how many subjects a row rests on."""

from ...core.study.curve import design_of
from ..framework.view import View


def _has_classes(view: View) -> bool:
    return bool(design_of(view.curves[0]).class_sizes)


def size_heading(view: View) -> str:
    return "Subjects" if _has_classes(view) else f"With / without {view.condition}"


def size_cell(view: View, n_positive: int, n_negative: int) -> str:
    """In a macro average, every subject is both a positive and a negative."""
    return f"{n_positive:,}" if _has_classes(view) else f"{n_positive:,} / {n_negative:,}"
