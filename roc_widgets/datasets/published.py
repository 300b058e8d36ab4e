"""Data printed in Venkatraman & Begg (1996), Biometrika 83, 835-848."""

from importlib.resources import files

import pandas as pd

from ..core.study.study import Study


def _table(name: str) -> pd.DataFrame:
    with (files("roc_widgets.datasets") / name).open(encoding="utf-8") as file:
        return pd.read_csv(file)


def melanoma() -> Study:
    """72 skin lesions, 21 of them melanomas, scored by eye and with a dermoscope.

    Data of Kopf and colleagues, from Table 4 of Venkatraman & Begg (1996). The markers
    "clinical" and "dermoscope" are on different scales.
    """
    return Study(_table("melanoma.csv"), "melanoma", ["clinical", "dermoscope"], name="Melanoma")


def testicular() -> Study:
    """70 patients with testicular cancer, 30 of them with disease in the lymph nodes.

    Data of Hilton and colleagues, from Table 5 of Venkatraman & Begg (1996). "test_x" and "test_y"
    are the largest node in mm on CT at two sites, anterior and posterior; the paper does not say
    which is which. 3.9 stands for "under 4", so there are many ties.
    """
    return Study(
        _table("testicular.csv"), "metastasis", ["test_x", "test_y"], name="Testicular cancer"
    )
