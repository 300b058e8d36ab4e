"""A follow-up time beside an event, which means that some outcomes are censored."""

from collections.abc import Hashable

import numpy as np

from ...core.support.arrays import Floats
from ...core.support.formatting import quoted
from ..names import DURATION, EVENT, FOLLOW_UP, words
from .measures import present, rough_auc
from .state import MOST_EXAMINED, Guess, flag

_FEWEST_DIFFERENT_TIMES = 12  # For a column whose name says nothing.


def check_follow_up(guess: Guess) -> None:
    """Offer the first column that is, or behaves like, a follow-up time for that role."""
    if guess.layout.time is not None:
        guess.set(negative=guess.given.negative)
        return
    if not (classes := guess.class_rows()):
        return
    names = [k for k in guess.free() if guess.kinds[k] in "iuf"]
    examined = names if len(names) <= MOST_EXAMINED else [k for k in names if _has_a_time_name(k)]
    for name in examined:
        times = guess.numbers(name)
        events, others = (present(times[rows]) for rows in classes)
        if not guess.is_identifier(name) and _is_follow_up(guess, name, events, others):
            break
    else:
        return
    if not guess.given.scored:
        guess.explained[name] = "may be a follow-up time"
    layout = guess.layout
    fits = not (layout.long or guess.given.negative) and layout.reader is layout.fold is None
    guess.needs_named_markers |= not (fits or guess.given.scored)
    way_out = "Make the truth the status at one horizon, and leave out those censored before it."
    if fits:
        way_out = f"If so, say {flag('time', name)}, with a --horizon and any --competing event."
    guess.doubt(
        f"Is {quoted(name)} a follow-up time, with {quoted(guess.layout.truth)} the event? Without "
        "the times, a subject who left the study early would count as free of the event, and "
        "a late event as much as an early one. The AUC can then be far from that at any horizon.",
        f"{way_out} To go ahead without the times, name the markers with --markers.",
        **({"time": name, "negative": ()} if fits else {}),
    )


def _has_a_time_name(name: Hashable) -> bool:
    return bool(FOLLOW_UP.search(words(name)) or DURATION.search(f"{words(name)} {name}".lower()))


def _is_follow_up(guess: Guess, name: Hashable, events: Floats, others: Floats) -> bool:
    """The more the names say, the less the values need to show."""
    times = np.concatenate([events, others])
    if not (len(events) and len(others)) or times.min() < 0 or len(np.unique(times)) < 3:
        return False
    if np.ptp(others) == 0 and events.max() <= others[0]:
        return False  # Everyone without the event was followed to the end, so nobody is censored.
    auc, error = rough_auc(events, others)
    if FOLLOW_UP.search(words(name)):
        return True
    earlier, not_later = auc < 0.5 - 2 * error, auc < 0.5 + 2 * error
    is_an_event = bool(EVENT.search(words(guess.layout.truth)))
    starts_near_zero = events.min() < 0.35 * np.median(times)
    if _has_a_time_name(name) and not words(name).startswith("age"):
        plainly_time = words(name) in ("time", "t")
        return bool(starts_near_zero and (earlier or (not_later and (is_an_event or plainly_time))))
    is_a_score = times.max() <= 1 or times.max() == 100
    if guess.is_ordinary(name) or is_a_score or len(np.unique(times)) < _FEWEST_DIFFERENT_TIMES:
        return False
    if not (earlier or (is_an_event and not_later)):
        return False
    return _are_waiting_times(events, times) or (earlier and _ends_with_the_study(events, others))


def _are_waiting_times(events: Floats, times: Floats) -> bool:
    """Whether the values crowd up to zero with no long upper tail, unlike a concentration's."""
    low, middle, high = np.quantile(events, [0.1, 0.5, 0.9])
    if len(events) < 10 or low > 0.3 * middle or np.mean(times == 0) > 0.05:
        return False
    low, middle, high = np.quantile(times, [0.05, 0.5, 0.95])
    return bool(low == 0 or middle / low > 1.6 * high / middle)


def _ends_with_the_study(events: Floats, others: Floats) -> bool:
    """Whether the others' values stop at a sharp upper edge, and events run up to it from zero."""
    end = others.max()
    sharp_edge = np.quantile(others, 0.85) >= 0.75 * end and events.max() <= 1.1 * end
    near_zero = np.quantile(events, 0.1) < 0.15 * end or np.quantile(events, 0.02) < 0.07 * end
    from_zero = near_zero and np.mean(events == 0) < 0.1
    return bool(sharp_edge and from_zero)
