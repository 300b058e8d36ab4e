"""The settings of the question Readers."""

import traitlets as tr

from ..settings.declare import STUDY, choice, same, setting


class ReaderSettings(tr.HasTraits):
    """What the test for new readers compares."""

    reader_measure = choice(
        same("area", "sensitivity", "specificity"),
        "What the test and the margins for new readers compare",
        "Measure",
        belongs_to=STUDY,
        flag="--reader-measure",
    )
    reader_cutoff = setting(
        tr.Any(),
        "For those two rates, the least rating that counts as positive; or one for A and one for B",
        "Positive from",
        belongs_to=STUDY,
        flag="--reader-cutoff",
        words="+",
        placeholder="such as 4",
        when=lambda view: view.settings.reader_measure != "area",
    )
