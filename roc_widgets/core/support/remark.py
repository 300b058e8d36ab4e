"""Something that a result has to say besides its numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Remark:
    """It only tells the user something, and never steers a calculation.

    A topic that picks among remarks reads `code`, never `text`. Like texts are said once.
    """

    code: str = field(compare=False)
    text: str
    severity: Literal["note", "warning"] = field(default="note", compare=False)
    values: Mapping[str, Any] = field(default_factory=dict, compare=False)
