"""A teacher's own step, in the frame that the lessons have."""

import base64
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as w

from ...core.support.errors import DataError
from ...report.figures import saved
from .. import markup
from ..controls import box, html
from .lesson import Lesson, Step


def _picture(drawn: Any, title: str) -> w.Widget:
    """Return a Matplotlib Figure, or that of some Axes, as a still picture."""
    from matplotlib import pyplot

    figure = drawn if hasattr(drawn, "savefig") else drawn.figure
    picture = base64.b64encode(saved(figure, "png", 150)).decode()
    pyplot.close(figure)  # Or the notebook would show it a second time.
    source = f"data:image/png;base64,{picture}"
    return html("roc-picture", f'<img alt="{markup.escape(title)}" src="{source}">')


def lesson_step(
    title: str,
    *,
    question: str,
    answer: str | Callable[[], str],
    figure: Any,
    story: str = "",
    controls: Sequence[w.Widget] = (),
) -> Lesson:
    """Make a step of your own in the lessons' frame: a question to predict, and a hidden answer.

    Parameters
    ----------
    title : str
        The heading.
    question : str
        What the student should predict.
    answer : str or callable
        The answer, or a function without arguments that returns it each time it is opened.
    figure : widget, or Matplotlib Axes or Figure
        Such as ``explorer.part("figure")`` or ``rw.plot(study)``.
    story : str, optional
        The text above the question. An empty line starts a paragraph, and ``**term**`` is bold.
    controls : list of widgets, optional
        What stands beside the figure, such as ``explorer.part("fpr_range")`` or a slider.

    Returns
    -------
    ipywidgets.Widget
        The step. ``close()`` frees it, with the widgets that it was given.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> explorer = rw.explore(rw.datasets.crossing(), n_permutations=99)  # Simulated.
    >>> step = rw.lesson_step(
    ...     "Which test suits screening?",
    ...     question="Which curve is higher where the false positive rate is low?",
    ...     answer="That of the test 'wide'.",
    ...     figure=explorer.part("figure"),
    ...     controls=[explorer.part("fpr_range")],
    ... )
    >>> step.close()
    >>> explorer.close()
    """
    for name, text in {"title": title, "question": question, "story": story}.items():
        if not isinstance(text, str):
            raise DataError(f"{name} must be text, not {type(text).__name__}.")
    if not (isinstance(answer, str) or callable(answer)):
        raise DataError("answer must be text, or a function without arguments that returns text.")
    beside = [controls] if isinstance(controls, w.Widget) else controls
    if not isinstance(beside, Sequence) or not all(isinstance(c, w.DOMWidget) for c in beside):
        raise DataError('controls must be a list of widgets, such as [explorer.part("cutoff")].')
    if not isinstance(figure, w.DOMWidget):
        if not hasattr(getattr(figure, "figure", figure), "savefig"):
            raise DataError("figure must be a widget, or Matplotlib's Axes such as rw.plot gives.")
        figure = _picture(figure, title)

    def answered(_: object) -> str:
        return answer if isinstance(answer, str) else str(answer())

    step = Step(title, story, question, answered, box("roc-stack", figure), beside)
    return Lesson(title, [lambda _: step])
