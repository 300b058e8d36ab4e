"""Record a release: check it out, and run `python -m tests.released.record FOLDER`."""

import contextlib
import json
import re
import sys
import warnings
from pathlib import Path

import roc_widgets as rw

from .analyses import save_analyses
from .intervals import intervals
from .surface import ANALYSES, explored, report, surface


def scripts():
    """Each different script once, under the first analysis and tab that gave it."""
    names = {}
    for name, settings in ANALYSES.items():
        for tab, (_, script) in explored(name, settings).items():
            names.setdefault(script, f"{name}, {tab}")
    return {name: script for script, name in names.items()}


def write(path, content):
    text = json.dumps(content, indent=1, ensure_ascii=False)
    text = re.sub(r"\[[^\[\]{}]*\]", lambda flat: re.sub(r"\n *", " ", flat[0]), text)
    path.write_text(text + "\n", encoding="utf-8")


def record(folder):
    saved = folder / "saved"
    saved.mkdir(parents=True, exist_ok=True)
    write(folder / "surface.json", surface())
    write(folder / "scripts.json", scripts())
    write(folder / "report.json", report("melanoma", ANALYSES["melanoma"]))
    write(folder / "intervals.json", intervals())
    with contextlib.chdir(saved):
        write(folder / "analyses.json", save_analyses(saved))


if __name__ == "__main__":
    warnings.simplefilter("ignore", rw.RocWarning)
    record(Path(sys.argv[1]).resolve())
