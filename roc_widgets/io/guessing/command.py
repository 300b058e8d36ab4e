"""Every question about a table in one message, with the command that accepts the guesses."""

from ..layout import ROLES
from .state import Guess, codes_flag, flag


def all_questions(guess: Guess, command: str) -> str:
    """What the command line says in place of a report. `command` is what the user typed."""
    if len(guess.questions) == 1:
        message = str(guess.questions[0])
    else:
        message = " ".join(f"({n}) {question}" for n, question in enumerate(guess.questions, 1))
    flags = guessed_flags(guess)
    if flags and all(question.guessed for question in guess.questions):
        message += f" To go ahead with our guesses, run: {command} {' '.join(flags)}"
    return message


def guessed_flags(guess: Guess) -> list[str]:
    """The flags that, beside those which were given, lead to the guessed layout unasked."""
    given, layout = guess.given, guess.layout
    flags = []
    if layout.shape != given.shape and (guess.needs_named_shape or not layout.has_truth):
        flags.append(flag("shape", layout.shape))
    if layout.wide_readers != given.wide_readers:
        flags.append(flag("wide-readers", *layout.wide_readers))
    if layout.join_by != given.join_by:
        flags.append(flag("join-by", layout.join_by))
    flags += [flag("logits", *model) for model in layout.logits if model not in given.logits]
    for role in ROLES:
        name = getattr(layout, role)
        if name is not None and getattr(given, role) is None and role != "score":
            flags.append(flag(role, name))
    for role in ("positive", "negative"):
        if not getattr(given, role):
            flags += [flag(role, label) for label in getattr(layout, role)]
    if guess.needs_named_markers:
        flags.append(flag("score" if layout.long else "markers", *layout.scored))
        flags += [flag("missing", layout.missing)] if given.missing is None else []
    flags += [flag("where", k, *kept) for k, kept in layout.where.items() if k not in given.where]
    for name, order in layout.grades.items():
        if name not in given.grades and not any(isinstance(rung, tuple) for rung in order):
            flags.append(flag("grades", name, *order))
    for option, name in (("own_codes", "missing-codes"), ("above_range", "above-range")):
        before = getattr(given, option)
        if new := {k: v for k, v in getattr(layout, option).items() if v != before.get(k)}:
            flags.append(codes_flag(new, name))
    return flags + (["--tie-limits"] if layout.tie_limits and not given.tie_limits else [])
