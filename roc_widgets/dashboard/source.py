"""What the dashboard opens, and how that gets from the command line to each kernel."""

import json
import os
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from .. import datasets
from ..arguments import with_flags
from ..core.study.study import Study
from ..core.support.errors import DataError
from ..io.guessing.command import all_questions
from ..io.guessing.guess import guess_layout
from ..io.layout import Layout, Origin
from ..io.read import Reading, read
from ..report.saved import Saved, saved_at
from ..topics.all_settings import Settings

_VARIABLE = "ROC_WIDGETS_SOURCE"
_COMMAND = "roc-widgets report FILE"


@dataclass(frozen=True)
class Source:
    file: str | None = None
    reading: dict[str, Any] = field(default_factory=dict)
    layout: Layout = field(default_factory=Layout)
    settings: dict[str, Any] = field(default_factory=dict)

    @property
    def is_the_usual_start(self) -> bool:
        """Whether it is the opening example, with no flag."""
        return self.file is None and not self.settings

    def read(self) -> Reading:
        assert self.file is not None
        return read(self.file, classes=self.layout.sheet_names, **self.reading)

    def _saved(self) -> Saved | None:
        return saved_at(self.file, self.layout, self.reading) if self.file else None

    def opened(self, command: str = _COMMAND) -> tuple[Study, Origin | None, dict[str, Any]]:
        """With its settings. Those that were given go before a saved analysis's own."""
        if saved := self._saved():
            return saved.settings["study"], saved.origin, saved.changed(self.settings)
        origin = self.origin(command)
        return origin.study, origin, self.settings | {"group": origin.layout.group}

    def origin(self, command: str = _COMMAND) -> Origin:
        """The study, for when nobody is there to answer: the questions are an error.

        Its message adds to `command`, which is what the user typed.
        """
        reading = self.read()
        guess = guess_layout(reading.table, self.layout, asks=False)
        if guess.questions:
            raise DataError(all_questions(guess, command))
        reading.log.assumptions += map(str, guess.notes)
        study = guess.layout.study(reading.table, Path(reading.name).name)
        hints = tuple(with_flags(str(doubt)) for doubt in guess.warnings)
        return Origin(study, reading, guess.layout, hints, guess.passed)

    def check(self) -> None:
        """Refuse what the Data panel could not mend: an unreadable file, or a wrong name."""
        if self.file is None:
            Settings()._apply(self.settings | {"study": datasets.screening()})
        elif not self._saved():
            guess_layout(self.read().table, self.layout)

    def export(self) -> None:
        """Put this source in the environment. Kernels start in another folder."""
        file = self.file and str(Path(self.file).expanduser().resolve())
        os.environ[_VARIABLE] = json.dumps(asdict(self) | {"file": file})

    @classmethod
    def from_environment(cls) -> "Source":
        given = json.loads(os.environ.get(_VARIABLE, "{}"))
        return cls(**given | {"layout": Layout(**given.get("layout", {}))})
