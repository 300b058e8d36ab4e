"""A file for each lesson, with its steps in order."""

from importlib import import_module

from ....core.support.options import check_choice
from ..lesson import Lesson

BASIC = ("cutoffs", "predictive", "costs", "areas", "calibration", "size")
ADVANCED = ("windows", "crossing", "bands", "readers")
NAMES = (*BASIC, *ADVANCED)


def lesson(name: str) -> Lesson:
    """Open one of the lessons.

    Parameters
    ----------
    name : str
        The basic path is "cutoffs", "predictive", "costs", "areas", "calibration" and "size", in
        that order. The advanced path is "windows", "crossing", "bands" and "readers".

    Returns
    -------
    ipywidgets.Widget
        Its steps. ``wait()`` blocks until its simulations are done, and ``close()`` frees it.

    Notes
    -----
    Each step has a figure, a question to predict and an answer on a click. Every number in its
    text is computed. Simulations are seeded, so a class sees the same numbers.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> first = rw.lesson("areas")
    >>> first
    <Lesson 'areas'>
    >>> first.close()
    """
    check_choice(name, "name", *NAMES)
    return Lesson(name, import_module(f".{name}", __name__).STEPS)
