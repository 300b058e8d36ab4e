"""Venkatraman and Begg's test on a dozen subjects, one step at a time."""

import numpy as np

from ...core.inference.resampled import against_null
from ...core.support import formatting as fmt
from ...simulation.population import check_count
from ...simulation.shuffle import RANKS, TRUTH, Shuffle
from ...topics.framework.blocks import Sentence, Table
from ...topics.framework.palette import EXTREME, WEIGHT
from ...topics.framework.plot import NO_AXIS, Axis, Bars, Labels, Plot, Points, Rules
from .. import markup
from ..controls import box, button, html
from ..figures.slides import Figures
from ..lifetime import Root

_EDGES = np.arange(-1.0, 74, 2)  # E is even, and at most 72.
_BUTTONS = ("Toss the coins", "Rank again", "Count the errors", "Add E* below", "Toss the coins")
_STORY = (
    "Each of {size} made-up people has a rank on test A and on test B, from 1 for the lowest "
    "score. At each cutoff, count each test’s errors. The gaps between the two counts add up to "
    "E = {observed}. Is that more than chance would give?",
    "If the true curves are the same, a person’s two ranks could just as well be the other way "
    "round. So toss a coin for each person, and swap the two ranks on heads.",
    "A test may now have one rank twice and lack another. So rank its values again, and break each "
    "tie with another coin.",
    "Count the errors as before. The sum of the gaps in this permutation is E* = {latest}.",
    "E* = {latest} joins the histogram. So far, {hits} of {count} permutations reach the observed "
    "E. The real data count as one more, so p = ({hits} + 1)/({count} + 1) = {p}.",
)
_CUTOFFS = (
    "At cutoff k, the k lowest ranks test negative and the others test positive. An error is a "
    "false positive or a false negative."
)


def _row(name: str, values: object) -> list[str]:
    return [name, *map(str, np.asarray(values))]


class PermutationSteps(Root):
    """`step` moves on by one: the swaps, the new ranks, the errors, and E* in the histogram."""

    def __init__(self, seed: int = 0) -> None:
        self._generator = np.random.default_rng(seed)
        super().__init__()
        self._stage, self._shuffle = 0, Shuffle.none()
        self._null: list[int] = []
        self._observed = self._shuffle.statistic
        self._story, self._tables = html("roc-story"), html("roc-numbers")
        self._next = button("Next step", self.step).add_class("mod-primary")
        self._figure = Figures("permutations")
        histogram = self._figure.widget
        buttons = box("roc-row", self._next, button("100 more permutations", lambda: self.run(100)))
        self._arrange(box("roc-stack roc-steps", buttons, self._story, self._tables, histogram))
        self._show()

    @property
    def null_distribution(self) -> tuple[int, ...]:
        """Each E* so far."""
        return tuple(self._null)

    def step(self) -> None:
        self._stage = self._stage % 4 + 1
        if self._stage == 1:
            self._shuffle = Shuffle.random(self._generator)
        if self._stage == 4:
            self._null.append(self._shuffle.statistic)
        self._show()

    def run(self, count: int) -> None:
        """Add whole permutations at once."""
        for _ in range(check_count(count, "count", 1, 100_000)):
            self._shuffle = Shuffle.random(self._generator)
            self._null.append(self._shuffle.statistic)
        self._stage = 4
        self._show()

    def _show(self) -> None:
        stage, shuffle, null = self._stage, self._shuffle, np.array(self._null, dtype=float)
        self._next.description = self._next.tooltip = _BUTTONS[stage]
        facts = {"observed": self._observed, "latest": shuffle.statistic, "count": len(null)}
        pvalue = against_null(self._observed, null.copy())["pvalue"] if len(null) else 1
        hits = np.count_nonzero(null >= self._observed)
        self._story.value = markup.block(
            Sentence(
                _STORY[stage].format(size=len(TRUTH), hits=hits, p=fmt.pvalue(pvalue), **facts)
            )
        )
        rows = [
            _row("Disease", np.where(TRUTH, "yes", "no")),
            _row("Rank A", RANKS[0]),
            _row("Rank B", RANKS[1]),
        ]
        if stage:
            rows.append(_row("Coin", np.where(shuffle.swaps, "swap", "·")))
            rows += [_row(f"Swapped {k}", v) for k, v in zip("AB", shuffle.swapped, strict=True)]
        if stage > 1:
            rows += [_row(f"New rank {k}", v) for k, v in zip("AB", shuffle.ranks, strict=True)]
        numbers = np.arange(1, len(TRUTH) + 1)
        self._tables.value = markup.block(
            Table(_row("Person", numbers), rows, {1: (3, 4, 5), 2: (6, 7)}.get(stage, ()))
        )
        if stage in (0, 3, 4):
            errors = [_row(f"Errors of {k}", v) for k, v in zip("AB", shuffle.errors, strict=True)]
            errors.append(_row("Gap", np.abs(np.diff(shuffle.errors, axis=0)[0])))
            self._tables.value += markup.notes([_CUTOFFS])
            self._tables.value += markup.block(
                Table(_row("Cutoff k", numbers), errors, [2] if stage < 4 else [])
            )
        heights = np.histogram(null, _EDGES)[0]
        heights = 0.9 * heights / max(heights.max(), 5)
        landed = heights[shuffle.statistic // 2] if stage == 4 else 1
        x, y = ([shuffle.statistic], [landed]) if stage > 2 else ([], [])
        layers = [
            Bars(
                np.minimum(_EDGES, self._observed - 1),
                heights,
                opacity=0.45,
                label="E* below the observed E",
            ),
            Bars(
                np.maximum(_EDGES, self._observed - 1),
                heights,
                color=EXTREME,
                opacity=0.45,
                label="E* that reaches it",
            ),
            Rules(x=[self._observed], color=EXTREME, width=2),
            Labels([self._observed], [1], ["observed E"], up=8, color=EXTREME),
            Points(x, y, "diamond", 80, color=WEIGHT, label="The latest E*"),
        ]
        across = Axis(-1, 37, "Sum of the gaps", grid=False)
        self._figure.show(Plot(across, NO_AXIS, layers, css="roc-low-plot"))

    def _described(self) -> str:
        return "This is roc-widgets’ step-by-step view of the permutation test."

    def __repr__(self) -> str:
        return f"<PermutationSteps: {fmt.counted(len(self._null), 'permutation')}>"


def permutation_steps(seed: int = 0) -> PermutationSteps:
    """Open a step-by-step view of the permutation test on a dozen made-up subjects.

    Parameters
    ----------
    seed : int, default 0
        For the coins.

    Returns
    -------
    ipywidgets.Widget
        ``step()`` moves on by one stage, ``run(count)`` adds whole permutations,
        ``null_distribution`` has each statistic so far, and ``close()`` frees it.

    Notes
    -----
    A permutation swaps each subject's two ranks on the toss of a coin, ranks each marker again,
    and adds up the gaps between the two markers' errors over all cutoffs.

    References
    ----------
    Venkatraman ES, Begg CB. A distribution-free procedure for comparing receiver operating
    characteristic curves from a paired experiment. Biometrika 1996;83:835-848.

    Examples
    --------
    >>> import roc_widgets as rw
    >>> steps = rw.permutation_steps()
    >>> steps.run(5)
    >>> len(steps.null_distribution)
    5
    >>> steps.close()
    """
    return PermutationSteps(seed)
