"""Simulated tables in each layout that guessing must recognise, and plain ones that it must not.

Columns have made-up names, so that only a table's structure can show what it is. The truth is
named, as `--truth` would name it, because no structure tells it from another yes-or-no column.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import expit

Rng = np.random.Generator


@dataclass
class Generated:
    table: pd.DataFrame
    truth: str
    expected: dict[str, object] = field(default_factory=dict)  # The right Layout's fields.


def made_up(rng: Rng, count: int) -> list[str]:
    """Different words of three syllables, which mean nothing."""
    words: set[str] = set()
    while len(words) < count:
        words.add("".join(rng.choice(list("bdgklmnvz")) + rng.choice(list("aeiou")) for _ in "123"))
    return [str(word) for word in rng.permutation(sorted(words))]


def outcomes(rng: Rng, smallest: int = 20, largest: int = 600) -> np.ndarray:
    """A truth with at least five in each class, sorted in half of the tables."""
    size = int(np.exp(rng.uniform(np.log(smallest), np.log(largest))))
    positives = int(np.clip(size * rng.uniform(0.15, 0.6), 5, size - 5))
    truth = np.repeat([0, 1], [size - positives, positives])
    return truth if rng.random() < 0.5 else rng.permutation(truth)


def latent(rng: Rng, truth: np.ndarray) -> np.ndarray:
    return rng.normal(size=len(truth)) + rng.uniform(0.3, 2) * truth


def probability(rng: Rng, truth: np.ndarray) -> np.ndarray:
    return expit(1.3 * latent(rng, truth) - 1).round(4)


def rating(rng: Rng, truth: np.ndarray) -> np.ndarray:
    return np.clip(np.rint(latent(rng, truth) + 2.3), 1, 5).astype(int)


def marker(rng: Rng, truth: np.ndarray) -> np.ndarray:
    """One of the kinds of score that studies have, higher or lower with the condition."""
    z = latent(rng, truth) * rng.choice([1, -1], p=[0.7, 0.3])
    scale = 10 ** rng.uniform(0, 3)
    kinds = [
        (scale * np.exp(rng.uniform(0.3, 1.2) * z)).round(2),
        (scale * (6 + z)).round(2),
        np.rint(200 + 40 * z).astype(int),
        np.clip(np.rint(24 + 3 * z), 0, 30).astype(int),
        (rng.gamma(2.5, scale, len(z)) * np.exp(0.3 * z)).round(1),
        z.round(3),
        probability(rng, truth),
        rating(rng, truth),
    ]
    return kinds[rng.integers(len(kinds))]


def background(rng: Rng, truth: np.ndarray) -> dict[str, np.ndarray]:
    """Some of an identifier, age, sex, a site and a weight, under known or made-up names."""
    size, names = len(truth), made_up(rng, 4)
    sites = rng.choice(made_up(rng, rng.integers(2, 7)), size)
    sexes = [["F", "M"], ["female", "male"], [0, 1], [1, 2]][rng.integers(4)]
    identifiers = [np.arange(1, size + 1), np.array([f"K{k:04}" for k in rng.permutation(size)])]
    columns = [
        ("patient_id", identifiers[rng.integers(2)]),
        ("age", rng.integers(30, 86, size)),
        ("sex", rng.choice(sexes, size)),
        ("site", np.sort(sites) if rng.random() < 0.5 else sites),
    ]
    found = {
        known if rng.random() < 0.5 else unknown: values
        for (known, values), unknown in zip(columns, names, strict=True)
        if rng.random() < 0.55
    }
    return found | ({"weight": rng.normal(75, 14, size).round(1)} if rng.random() < 0.2 else {})


def plain(rng: Rng) -> Generated:
    truth, (name, *markers) = outcomes(rng), made_up(rng, rng.integers(2, 5))
    name = rng.choice([name, "disease", "death"], p=[0.6, 0.3, 0.1])
    columns = background(rng, truth) | {name: truth} | {k: marker(rng, truth) for k in markers}
    return Generated(pd.DataFrame(columns), str(name))


def balanced(rng: Rng) -> Generated:
    """Equal numbers of each class at every site and of each sex, in sorted rows."""
    name, *markers = made_up(rng, rng.integers(2, 4))
    levels = [made_up(rng, rng.integers(2, 4)), [0, 1], ["F", "M"], range(rng.integers(3, 20))]
    table = pd.MultiIndex.from_product(levels, names=["site", name, "sex", "k"]).to_frame(False)
    scores = {k: marker(rng, table[name].to_numpy()) for k in markers}
    return Generated(table.drop(columns="k").assign(**scores), name)


def stacked_models(rng: Rng) -> Generated:
    truth, (name, model, score, *models) = outcomes(rng), made_up(rng, rng.integers(5, 8))
    parts = [pd.DataFrame({model: k, name: truth, score: probability(rng, truth)}) for k in models]
    table = pd.concat(parts)
    table = table.sort_index(kind="stable") if rng.random() < 0.3 else table
    return Generated(table.reset_index(drop=True), name, {"marker": model})


def stacked_with_subjects(rng: Rng) -> Generated:
    truth, (name, model, score, who, *models) = outcomes(rng), made_up(rng, rng.integers(6, 9))
    names = [np.arange(len(truth)) + 1, [f"K{k:04}" for k in range(len(truth))]][rng.integers(2)]
    parts = [
        pd.DataFrame({who: names, model: k, name: truth, score: probability(rng, truth)})
        for k in models
    ]
    table = pd.concat(parts).sample(frac=1, random_state=rng, ignore_index=True)
    return Generated(table, name, {"marker": model, "subject": who})


def different_tests(rng: Rng) -> Generated:
    name, test, score, *tests = made_up(rng, 5)
    parts = []
    for label, scale in zip(tests, (1, 10 ** rng.uniform(1.2, 3)), strict=True):
        truth = outcomes(rng, 30)
        values = (scale * np.exp(0.6 * latent(rng, truth))).round(2)
        parts.append(pd.DataFrame({test: label, name: truth, score: values}))
    return Generated(pd.concat(parts, ignore_index=True), name, {"group": test})


def training_and_test(rng: Rng) -> Generated:
    """Where the words are made up too, only an overfitted model shows the split."""
    name, split, score, *labels = made_up(rng, 5)
    known = rng.random() < 0.5
    labels = [["train", "test"], ["Training", "Validation"]][rng.integers(2)] if known else labels
    parts = []
    for label, shift in zip(labels, (1.2 if known else rng.uniform(4, 6), 1), strict=True):
        truth = outcomes(rng, 60)
        scores = expit(rng.normal(size=len(truth)) + shift * (truth - 0.5)).round(4)
        parts.append(pd.DataFrame({split: label, name: truth, score: scores}))
    return Generated(pd.concat(parts, ignore_index=True), name, {"where": {split: (labels[1],)}})


def counts(rng: Rng) -> Generated:
    truth, (name, count, *scores) = outcomes(rng, 150, 3000), made_up(rng, rng.integers(3, 5))
    table = pd.DataFrame({name: truth} | {k: rating(rng, truth) for k in scores})
    return Generated(table.value_counts(sort=False).reset_index(name=count), name, {"count": count})


def repeated_subjects(rng: Rng) -> Generated:
    truth, (name, who, *markers) = outcomes(rng), made_up(rng, rng.integers(3, 5))
    rows = np.repeat(np.arange(len(truth)), rng.integers(1, 4, len(truth)))
    truth = truth[rows] if rng.random() < 0.6 else rng.permutation(truth[rows])
    names = [rows + 1, [f"K{k:04}" for k in rows]][rng.integers(2)]
    table = pd.DataFrame({who: names, name: truth} | {k: marker(rng, truth) for k in markers})
    return Generated(table, name, {"subject": who})


def long_readers(rng: Rng) -> Generated:
    truth, (name, reader, case, test, score) = outcomes(rng, 20, 200), made_up(rng, 5)
    cases = np.arange(len(truth)) + 1
    parts = [
        pd.DataFrame({reader: who, test: way, case: cases, name: truth, score: rating(rng, truth)})
        for who in range(1, rng.integers(4, 8))
        for way in (1, 2)
    ]
    expected: dict[str, object] = {"subject": case, "reader": reader, "marker": test}
    return Generated(pd.concat(parts, ignore_index=True), name, expected)


def wide_readers(rng: Rng) -> Generated:
    truth, (name, first, second, *readers) = outcomes(rng), made_up(rng, rng.integers(6, 10))
    ratings = {f"{who}_{way}": rating(rng, truth) for who in readers for way in (first, second)}
    return Generated(pd.DataFrame({name: truth} | ratings), name, {"wide_readers": tuple(readers)})


def follow_up(rng: Rng) -> Generated:
    """Patients enter over some years, a few drop out, and the study ends on one day."""
    size, (name, time, score) = int(rng.integers(80, 800)), made_up(rng, 3)
    risk, end = rng.normal(size=size), 10 ** rng.uniform(1, 3.7)
    event = rng.weibull(rng.uniform(0.8, 1.5), size) * end * rng.uniform(0.5, 2.5) * np.exp(-risk)
    censored = np.minimum(
        end * rng.uniform(rng.uniform(0.1, 0.9), 1, size), rng.exponential(5 * end, size)
    )
    times = np.minimum(event, censored).round(1)
    columns = {time: times, name: (event < censored).astype(int), score: np.exp(risk).round(2)}
    return Generated(pd.DataFrame(columns), name)


def survey(rng: Rng) -> Generated:
    truth, (name, weight, unit, stratum, score) = outcomes(rng, 100), made_up(rng, 5)
    size = len(truth)
    columns = {name: truth, weight: rng.lognormal(10, 0.8, size).round(1)}
    if rng.random() < 0.4:  # Only some of the negatives were kept.
        columns[weight] = np.where(truth, 1, rng.integers(3, 50))
    else:
        columns |= {unit: rng.integers(1, 3, size), stratum: rng.integers(90, 104, size)}
    return Generated(pd.DataFrame(columns | {score: marker(rng, truth)}), name, {"weight": weight})


def logits(rng: Rng) -> Generated:
    truth, (name, first, second) = outcomes(rng), made_up(rng, 3)
    first, second = (first, second) if rng.random() < 0.5 else (f"{first}_0", f"{first}_1")
    half = latent(rng, truth) + truth - 1
    shared = rng.normal(0, rng.uniform(0.1, 0.5), len(truth))
    table = pd.DataFrame({name: truth, first: shared - half, second: shared + half}).round(3)
    return Generated(table, name, {"logits": ((second, first),)})


def no_amplification(rng: Rng) -> Generated:
    truth, (name, cycles) = outcomes(rng), made_up(rng, 2)
    values = np.clip(rng.normal(35 - 9 * truth, 3), 12, 44).round(1)
    values[rng.random(len(truth)) < np.where(truth, 0.02, 0.6)] = 0
    table = pd.DataFrame({name: truth, cycles: values})
    return Generated(table, name, {"above_range": {cycles: (0,)}})


PLAIN: dict[str, Callable[[Rng], Generated]] = {
    "A row for each subject": plain,
    "The same, balanced by site and sex": balanced,
}
NOT_PLAIN: dict[str, Callable[[Rng], Generated]] = {
    "Stacked models": stacked_models,
    "Stacked models, shuffled, with subjects": stacked_with_subjects,
    "Different tests in one column": different_tests,
    "Training and test rows": training_and_test,
    "Counts": counts,
    "Subjects with several rows": repeated_subjects,
    "Readers, long": long_readers,
    "Readers, wide": wide_readers,
    "Follow-up times": follow_up,
    "Sampling weights": survey,
    "One model's logits": logits,
    "No amplification written as 0": no_amplification,
}
