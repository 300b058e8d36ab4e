"""The study that the dashboard opens, and how it gets from the command line to each kernel."""

import json
import os
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .. import datasets
from ..core.study import Study
from ..tables.guess import guess_study
from ..tables.read import read_csv

_VARIABLE = "ROC_WIDGETS_SOURCE"


@dataclass(frozen=True)
class Source:
    file: str | None = None
    truth: str | None = None
    markers: list[str] | None = None
    positive: str | None = None
    lower: list[str] = field(default_factory=list)

    def load(self) -> Study:
        if self.file is None:
            return datasets.melanoma()
        path = Path(self.file)
        return guess_study(
            read_csv(path),
            truth=self.truth,
            markers=self.markers,
            positive=self.positive,
            lower=self.lower,
            name=path.name,
        )

    def export(self) -> None:
        """Put this source in the environment. Kernels start in another folder."""
        file = self.file and str(Path(self.file).resolve())
        os.environ[_VARIABLE] = json.dumps(asdict(self) | {"file": file})

    @classmethod
    def from_environment(cls) -> "Source":
        return cls(**json.loads(os.environ.get(_VARIABLE, "{}")))
