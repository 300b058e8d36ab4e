"""What a column's name, or a label, suggests."""

import re

from ..core.support.formatting import exact


def _names(pattern: str) -> "re.Pattern[str]":
    return re.compile(rf"(?:{pattern})(?:[\W_]?(?:id|no|nr|num|number|code|name)\.?)?", re.I)


def words(name: object) -> str:
    """In small letters with single spaces, and without a unit in brackets."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", exact(name))
    bare = re.sub(r"[(\[][^()\[\]]*[)\]]", " ", text).strip() or text
    return " ".join(re.split(r"[\W_]+", bare.casefold())).strip()


SUBJECT = _names("patient|pat|pt|subject|subj|case|participant|person|record|sample|study|mrn|id")
ROW_NUMBER = re.compile(r"\.?(?:(?:row|sample|test|obs)[\W_]?)?(?:index|idx|ids?)|\.?row", re.I)
IDENTIFIER = re.compile(
    r"(?i:(.*[\W_])?id|id[\W_].*|index|row|obs|no\.?|nr\.?|#|unnamed: \d+|seqn)|.*[a-z]I[Dd]"
)
UNIT = _names("lesion|tooth|eye|vessel|segment|node")
READER = _names("reader|rater|observer|radiologist")
MODALITY = _names("modality|treatment|marker|test|method|model|assay")
COUNT = re.compile(r"count|counts|freq|frequency|n", re.I)

# The rest are for `words(name)`.
TRUTH = re.compile(
    r"truth|disease|status|outcome|diagnos|condition|label|class|target|gold|histolog|patholog"
    r"|^(?:y|obs|observed|actual|y true|y test)$|\b(?:dx|diag|reference|biopsy)\b"
)
CONDITION = re.compile(
    r"\b(?:ill|sick|cases?|cancer|tumou?r|malignan\w+|death|died|dead|mortality|event|sepsis"
    r"|infect\w+|positive|abnormal|affected|relapse|recurrence|\w+(?:oma|itis|osis))\b"
)
PREDICTION = re.compile(r"\b(?:pred|predicted|prediction|yhat|fitted)\b")
RATING = re.compile(
    r"rat(?:ing|er)|score|grade|scale|reader|test|marker|rads|confidence|result|level|index"
)
REPEAT = re.compile(
    r"(?:cv )?(?:rep|repeat|repetition|replicate|iter|iteration|run|seed)(?: id| no)?"
)
FOLD = re.compile(rf"(?:cv |k ?)?(?:fold|split|resample)(?: id| no)?|{REPEAT.pattern}")
WEIGHT = re.compile(
    r"(?:sampl(?:e|ing)|survey|design|case|analysis|ip|p) ?(?:weights?|wt|wgt)|ipw|wt(?:mec|int)\w*"
    r"(?: ?\d+ ?yr)?"
)
# Such a name may also be that of a body weight, so the values must agree.
MAYBE_WEIGHT = re.compile(r"wgt|wght|weight|wt\b|\bwt|gewicht|\bpond|\bpeso|\bpoids|expansi")
SURVEY_DESIGN = re.compile(r"\w*psu\b|\bpsu|\w*strat(?:a|um)?\b|\bsdmv|ststr\b|\bvar ?(?:str|unit)")
SEXES = re.compile(r"[mfwk]|(?:fe)?males?|(?:wo)?m[ae]n|boys?|girls?|männlich|weiblich|[hf][oe]mme")
# Another look at the same subject, as opposed to another test.
OCCASION = re.compile(
    r"\b(?:visit|time(?:point)?|day|week|month|year|session|side|laterality|eye|ear|limb|event"
    r"|occasion|measurement|sample|specimen|slice|image|view|wave|round|trial|t|d|v)(?:\b|\d)"
)
FOLLOW_UP = re.compile(
    r"follow ?up|\bfu(?:p|time)?\b|\bsurv|time (?:to|until|till)|(?:days|months|years) to\b|\btte\b"
    r"|\b(?:os|pfs|dfs|rfs|efs|dss|ttp)\b|person (?:time|years)|\bpyrs\b|\baval\b|lenfol"
)
DURATION = re.compile(r"time|duration|\b(?:days?|weeks?|months?|years?|yrs?|mos?|t)\b")
EVENT = re.compile(
    r"\b(?:death|died|dead|deceased|mortality|event|relapse\w*|recur\w+|progress\w+|fail\w*"
    r"|censor\w*|cens|cnsr|status|fustat|delta)\b"
)
FOLD_LABEL = re.compile(r"(?:fold|rep(?:eat)?|resample|bootstrap|slice|split)[ _]?\d+.*", re.I)
BACKGROUND = re.compile(
    r"(?:(?:patient|pt|subject|baseline|maternal|gestational) )?(?:age|alter|edad|âge|sex|gender)"
    r"(?: (?:at .*|in .*|y|yrs?|years?|months?|days?|weeks?|group|cat\w*|band|baseline|dx|m f"
    r"|(?:fe)?male|code|\d+))?|(?:is )?(?:fe)?male|geschlecht|sex[eo]|(?:race|ethnic\w*)(?: .*)?"
    r"|(?:study )?(?:site|cent(?:er|re)|hospital|clinic|ward|country|region|zip|post ?code|batch"
    r"|plate|well|visit|arm|cohort|education|income|marital status)(?: id| no| code| number)?"
    r"|(?:.* )?(?:date|timestamp|dob)(?: .*)?|year(?: of .*)?|(?:birth|\w+ment) year|month|day"
    r"|(?:follow ?up|fu|survival|os|pfs) (?:time|days|months|years)|time|length of stay"
)
RISK_FACTOR = re.compile(
    r"(?:(?:current|ever|former|ex|is|has) )?(?:smok\w+|tobacco|alcohol|drinker|hypertensi\w+|htn"
    r"|obes\w+|pregnan\w+|menopaus\w+|statins?|aspirin|insured|married|vaccinated|fasting)"
    r"(?: status| use| history)?|family history.*"
)
BODY = re.compile(r"(?:body )?(?:height|weight|ht|wt)(?: kg| cm| m| lbs?| in| kg m2)?")
BOOKKEEPING = re.compile(r".*___\w+|.*_complete|redcap_.*|\.config|mtry|filter_\$|_merge", re.I)
_PLACE = (
    r"pixel|px|pos|position|coord\w*|cent(?:er|re|roid)|loc\w*|min|max|bbox|box|roi|world|voxel"
)
COORDINATE = re.compile(rf"(?:(?:{_PLACE}) ?)*[xyz](?: ?(?:{_PLACE}|mm|um|[012]))*")
POSITION = re.compile(
    r"(?:bbox|box|roi|pixel|image|img) (?:w|h|width|height|left|top|right|bottom|row|col\w*)"
    r"|slice(?: no| number| index)?|frame|lat(?:itude)?|lon(?:gitude)?"
)

_POSITIVE = re.compile(
    r"yes|y|true|pos(?:itive)?s?|present|cases?|diseased?|ill|sick|abnormal|malignant|cancers?"
    r"|\+|ja|oui|patients?|affected|infected"
)
_NEGATIVE = re.compile(
    r"no|n|false|neg(?:ative)?s?|absent|(?:healthy )?controls?|healthy|well|normals?|benign|-|nein"
    r"|non|unaffected"
)
_NEGATION = re.compile(
    r"(?:no|not|non|without|w/o|keine?|ohne|nicht|sans|pas de|sin|geen)[-_ .]+(.+)|non(.{3,})"
    r"|(.+?)[-_ ]*(?:free|neg(?:ative)?|absent|[-−–]|\(-\))"
)
_AFFIRMATION = re.compile(
    r"(?:with|has|mit|avec|con) (.+)|(.+?)[-_ ]*(?:pos(?:itive)?|present|\+|\(\+\))"
)
_GOOD = re.compile(r"surviv|alive|respon|health|normal|recover|cure|benign|control|success|well")


def is_identifier(name: object) -> bool:
    return any(p.fullmatch(str(name)) for p in (IDENTIFIER, SUBJECT, UNIT, ROW_NUMBER))


def _inner(pattern: "re.Pattern[str]", text: str) -> str:
    found = pattern.fullmatch(text)
    return next(filter(None, found.groups())) if found else ""


def guess_positive(labels: list[object]) -> tuple[object, bool]:
    """The label that means positive, and whether that is plain."""
    if labels and (set(labels) <= {0, 1} or set(labels) <= {-1, 1}):
        return max(labels), True  # type: ignore[type-var]
    texts = {label: exact(label).strip().casefold() for label in labels}
    negated = {label: base for label, text in texts.items() if (base := _inner(_NEGATION, text))}
    if len(labels) == 2 and len(negated) == 1:
        ((negation, base),) = negated.items()
        (other,) = (label for label in labels if label != negation)
        if base in (texts[other], _inner(_AFFIRMATION, texts[other])):
            good = _GOOD.search(base) and "abnormal" not in base
            return (negation, False) if good else (other, True)
    yes = [label for label, text in texts.items() if _POSITIVE.fullmatch(text)]
    no = [label for label, text in texts.items() if _NEGATIVE.fullmatch(text) or label in negated]
    if len(yes) == 1:
        return yes[0], len(labels) == 2 and bool(no)
    return next((label for label in labels[::-1] if label not in no), None), False


def names_a_class(label: object) -> bool:
    text = exact(label).strip().casefold()
    return len(text) > 1 and any(p.fullmatch(text) for p in (_POSITIVE, _NEGATIVE, _NEGATION))
