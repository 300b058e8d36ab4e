"""The settings that the screen opens an example with."""

from typing import Any

from ... import datasets
from ...core.study.study import Study

# At its default, Wieand's window is the FPR range again, and the two rows would show one test
# twice. The opening example's curves cross, so its window lies where the other curve leads.
_OPENING = {"specificity_window": (0.1, 0.5)}


def example_settings(study: Study) -> dict[str, Any]:
    """Those that differ from the defaults; none for a user's own study."""
    return dict(_OPENING) if datasets._example(study) is datasets.screening else {}


def open_as_example(settings: Any) -> None:
    """Set them, but for any that the user gave. They do not count as the author's choice."""
    given = settings._given
    with settings.hold_trait_notifications():
        for name, value in example_settings(settings.study).items():
            if name not in given:
                setattr(settings, name, value)
    settings._given = given
