"""How often the first screen of an ordinary simulated study shows a caution."""

from collections import Counter
from dataclasses import replace

import numpy as np

import roc_widgets as rw
from roc_widgets.core.inference.results import remarks_of
from roc_widgets.core.support.threads import one_thread
from roc_widgets.simulation.power import Workers, mapper
from roc_widgets.topics.all_settings import Settings
from roc_widgets.topics.framework.selection import Selector
from roc_widgets.topics.framework.view import View
from roc_widgets.topics.plan import TOPICS, merged

from .tables import print_table

SCALES = {
    "Continuous": None,
    "Rounded to half a standard deviation": list(np.arange(-4, 7, 0.5)),
    "Five ratings, cut to suit each marker": 5,
    "Five ratings, cut alike": [-0.3, 0.3, 0.9, 1.5],
}


def ordinary(scale: str, run: int) -> rw.Study:
    """20 to 150 positives, 0.7 to 4 negatives for each, and areas of 0.7 to 0.95."""
    rng = np.random.default_rng(run)
    n = round(20 * 7.5 ** rng.random())
    design = {"auc": tuple(rng.uniform(0.7, 0.95, 2)), "correlation": rng.uniform(0.2, 0.8)}
    return rw.simulate(round(n * rng.uniform(0.7, 4)), n, ratings=SCALES[scale], rng=rng, **design)


def first_screen(study: rw.Study, inference: str = "auto") -> set[str]:
    """The codes of its cautions. No caution depends on the number of resamples."""
    settings = Settings()
    settings._apply({"study": study, "inference": inference})
    view = View(settings, Selector(study).select(settings), topic=TOPICS["compare"])
    calls = merged({name: topic.calls(view) for name, topic in TOPICS.items()})
    shown = [
        *TOPICS["figure"].calls(view),
        *TOPICS["compare"].calls(view),
        *TOPICS["compare"].borrows,
    ]
    codes = set()
    for call in map(calls.get, shown):
        fewer = {"n_resamples": 39} if call.background else {}
        result = replace(call, options=call.options | fewer).outcome().value
        codes |= {remark.code for remark in remarks_of(result) if remark.severity == "warning"}
    return codes


def _both(job: tuple[str, int]) -> list[set[str]]:
    with one_thread():
        return [first_screen(ordinary(*job), inference) for inference in ("auto", "asymptotic")]


def report(runs: int, workers: Workers) -> None:
    rows = []
    with mapper(workers) as mapped:
        for scale in SCALES:
            found = list(mapped(_both, [(scale, run) for run in range(runs)]))
            shares = np.mean([[bool(codes) for codes in both] for both in found], axis=0)
            causes = Counter(code for ours, _ in found for code in ours)
            rows.append([scale, *(f"{share:.1%}" for share in shares), ", ".join(causes) or "–"])
    header = ["Scores", "Ours", '`inference="asymptotic"`', "Our cautions"]
    print_table(f"Cautions on the first screen, in {runs} studies each", header, rows)
