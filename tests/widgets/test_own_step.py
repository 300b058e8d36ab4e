"""A teacher's own step, and what a saved notebook shows in place of a live widget."""

import ipywidgets as w
import pytest
from matplotlib import pyplot

import roc_widgets as rw

from .probe import OPEN, control, markup, text

STUDY = rw.datasets.melanoma()


def test_a_step_hides_its_answer_and_works_it_out_each_time():
    pyplot.close("all")  # Those that other tests left open.
    widgets, slider = set(OPEN), w.IntSlider(3, description="Readers")
    step = rw.lesson_step(
        "<i>Mine</i>",
        story="A **reading** is one rating.\n\n<script>x</script>",
        question="How many readings?",
        answer=lambda: f"{50 * slider.value} < many",
        figure=rw.plot(STUDY),
        controls=[slider],
    )
    assert "<b>reading</b>" in markup(step, "roc-prose")
    assert text(step, "roc-prose") == "<i>Mine</i> A reading is one rating. <script>x</script>"
    assert 'src="data:image/png' in markup(step, "roc-picture")
    assert (text(step, "roc-reveal"), pyplot.get_fignums()) == ("", [])
    for readers in (3, 4):
        slider.value = readers
        control(step, "Show the answer").value = True
        step.wait()
        assert text(step, "roc-reveal") == f"{50 * readers} < many"
        control(step, "Show the answer").value = False
    step.close()
    assert set(OPEN) == widgets


def test_an_answer_that_fails_says_why():
    step = rw.lesson_step("Mine", question="Why?", answer=lambda: 1 / 0, figure=w.HTML())
    control(step, "Show the answer").value = True
    step.wait()
    assert "division by zero" in text(step, "roc-reveal")
    step.close()


@pytest.mark.parametrize("wrong", [{"figure": "a.png"}, {"answer": 3}, {"controls": ["cutoff"]}])
def test_a_wrong_argument_is_named(wrong):
    with pytest.raises(rw.DataError, match=f"^{next(iter(wrong))} must be"):
        rw.lesson_step("Mine", **{"question": "?", "answer": "!", "figure": None} | wrong)


def saved(widget):
    return widget._repr_mimebundle_()["text/html"]


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: rw.playground("better"), "AUCs of 0.87 and 0.75"),
        (lambda: rw.planner(aim="rates"), "a sensitivity of 90%"),
        (lambda: rw.lesson("cutoffs"), "interactive lesson"),
        (rw.permutation_steps, "permutation test"),
    ],
)
def test_a_saved_notebook_says_what_was_there(make, said):
    widget = make()
    assert said in saved(widget)
    widget.close()


def test_parts_leave_a_sentence_too_alone_or_in_a_list():
    explorer = rw.explore(STUDY, n_permutations=99)
    for part in (explorer.part("fpr_range"), explorer.part(["figure", "fpr_range"])):
        assert "It shows when the notebook is run" in saved(part) or "<img" in saved(part)
    explorer.close()
