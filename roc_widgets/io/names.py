"""What a column's name suggests that it holds."""

import re


def _names(pattern: str) -> "re.Pattern[str]":
    return re.compile(rf"(?:{pattern})(?:[\W_]?(?:id|no|nr|num|number|code|name)\.?)?", re.I)


SUBJECT = _names("patient|pat|pt|subject|subj|case|participant|person|record|sample|study|mrn|id")
IDENTIFIER = re.compile(
    r"(?i:(.*[\W_])?id|id[\W_].*|index|row|obs|no\.?|nr\.?|#|unnamed: \d+)|.*[a-z]I[Dd]"
)
UNIT = _names("lesion|tooth|eye|vessel|segment|node")
READER = _names("reader|rater|observer|radiologist")
MODALITY = _names("modality|treatment|marker|test|method|model|assay")
COUNT = re.compile(r"count|counts|freq|frequency|n", re.I)
TRUTH = re.compile(
    r"truth|disease|status|outcome|diagnos|condition|label|class|target|gold|^y$", re.I
)
BACKGROUND = _names("age|sex|gender|(?:fe)?male|site|cent(?:er|re)|year|date|batch|fold")


def is_identifier(name: object) -> bool:
    return any(pattern.fullmatch(str(name)) for pattern in (IDENTIFIER, SUBJECT, UNIT))
