"""Data printed in Venkatraman & Begg (1996), Biometrika 83, 835-848."""

from importlib.resources import files

import pandas as pd

from ..core.study.study import Study


def _table(name: str) -> pd.DataFrame:
    with (files("roc_widgets.datasets") / name).open(encoding="utf-8") as file:
        return pd.read_csv(file)


def melanoma() -> Study:
    """72 skin lesions, 21 of them melanomas, scored by eye and with a dermoscope.

    Returns
    -------
    Study
        The markers "clinical" and "dermoscope", which are on different scales.

    Notes
    -----
    Data of Kopf and colleagues, from Table 4 of Venkatraman and Begg [1]_.

    References
    ----------
    .. [1] Venkatraman ES, Begg CB. A distribution-free procedure for comparing receiver operating
       characteristic curves from a paired experiment. Biometrika 1996;83:835-848.
       doi:10.1093/biomet/83.4.835

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.melanoma()
    >>> study.markers, study.n_positive, study.n_negative
    (('clinical', 'dermoscope'), 21, 51)
    """
    return Study(_table("melanoma.csv"), "melanoma", ["clinical", "dermoscope"], name="Melanoma")


def testicular() -> Study:
    """70 patients with testicular cancer, 30 of them with disease in the lymph nodes.

    Returns
    -------
    Study
        The markers "test_x" and "test_y": the largest node in mm on CT at two sites, anterior and
        posterior. The paper does not say which is which.

    Notes
    -----
    Data of Hilton and colleagues, from Table 5 of Venkatraman and Begg [1]_. 3.9 stands for "under
    4", so there are many ties.

    References
    ----------
    .. [1] Venkatraman ES, Begg CB. A distribution-free procedure for comparing receiver operating
       characteristic curves from a paired experiment. Biometrika 1996;83:835-848.
       doi:10.1093/biomet/83.4.835

    Examples
    --------
    >>> import roc_widgets as rw
    >>> study = rw.datasets.testicular()
    >>> study.markers, study.n_positive, study.n_negative
    (('test_x', 'test_y'), 30, 40)
    """
    return Study(
        _table("testicular.csv"), "metastasis", ["test_x", "test_y"], name="Testicular cancer"
    )
