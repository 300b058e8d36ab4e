"""A link opens the view that it was made from, and holds nothing of a user's data."""

from contextlib import closing
from urllib.parse import parse_qs, urlparse

import pytest

import roc_widgets as rw
from roc_widgets.dashboard import link
from roc_widgets.dashboard.page import page
from roc_widgets.topics.all_settings import SETTINGS, Settings

from ..widgets.probe import find, text
from ..widgets.test_data import upload

VIEWS = [
    ("melanoma", {"tab": "cutoffs", "cutoff": -0.5, "prevalence": 0.02, "cutoff_curve": "b"}),
    ("melanoma", {"marker_b": None, "band": None, "log_fpr": True, "cutoff_list": "1 TO 4 BY 1"}),
    ("screening", {"fpr_range": (0.1, 0.35), "n_permutations": 999, "bounds": (-0.05, 0.05)}),
    (
        "screening",
        {"compared_cutoffs": (40.0, None), "costs": {"fp": 1, "tn": 0, "fn": 3, "tp": 0}},
    ),
    ("assays", {"group": "site", "group_a": "hospital", "directions": {"beta": "lower"}}),
    ("assays", {"combine": ("alpha", "gamma"), "adjust": ("site",), "contrast": ((1, -1, 0),)}),
    ("readers", {"tab": "compare", "excluded_readers": ("R2",), "reader_cutoff": (3.0, 4.0)}),
]


def applied(values):
    settings = Settings()
    settings._apply(values)
    return settings


@pytest.mark.parametrize(("example", "given"), VIEWS)
def test_a_view_comes_back_from_its_link(example, given):
    shown = applied({"study": getattr(rw.datasets, example)()} | given)
    again = applied(link.settings_of(link.query_of(shown, example)))
    assert again.study.name == shown.study.name
    for name in {*SETTINGS, "_claims"} - {"study"}:
        assert getattr(again, name) == getattr(shown, name), name


def test_a_link_reads_as_the_settings_do():
    shown = applied({"study": rw.datasets.melanoma(), "tab": "where", "fpr_range": (0, 0.3)})
    assert link.query_of(shown, "melanoma") == "example=melanoma&tab=where&fpr_range=0,0.3"


def test_typed_words_and_titles_stay_out_of_a_link():
    typed = {"prevalence": "Smith", "cutoff_list": "Smith", "figure_title": "Smith"}
    shown = applied({"study": rw.datasets.melanoma(), "figure_labels": {"Smith": "x"}} | typed)
    assert link.query_of(shown, "melanoma") == "example=melanoma"


@pytest.mark.parametrize("query", ["", "token=abc", "utm_source=mail&fbclid=1&theme=dark"])
def test_other_programs_parameters_are_no_link(query):
    assert link.settings_of(query) == {}


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("example=__all__", "no example '__all__'"),
        ("example=melanoma&colour=red", "no setting 'colour'"),
        ("study=melanoma", "no setting 'study'"),
        ("tab=plans", "tab cannot be 'plans'"),
        ("fpr_range=0.5,0.2", "fpr_range cannot be"),
        ("fpr_range=0.5", "fpr_range cannot be"),
        ("fpr_range=none", "fpr_range cannot be"),
        ("confidence=95", "confidence cannot be"),
        ("cutoff=nan", "cutoff cannot be"),
        ("zoom=yes", "zoom cannot be"),
        ("n_permutations=100000000", "n_permutations cannot be"),
        ("example=melanoma&marker_a=new", "marker_a cannot be 'new'"),
        ("directions=new", "directions cannot be"),
        ("example=assays&group=site&group_a=moon", "group_a cannot be"),
        ("seed=" + "1" * 2000, "over 2,000 characters"),
    ],
)
def test_a_bad_link_is_refused_with_its_cause(query, cause):
    with pytest.raises(rw.DataError, match=cause):
        link.settings_of(query)


def test_the_link_for_others_leads_to_a_server_of_their_own():
    here, query = "http://127.0.0.1/hubs/user/ann/voila/render/d.ipynb", "example=assays&tab=where"
    assert link.shareable(here, query, {}) == f"{here}?{query}"
    hub = {"JUPYTERHUB_SERVICE_PREFIX": "/hubs/user/ann/", "JUPYTERHUB_BASE_URL": "/hubs/"}
    expected = f"http://127.0.0.1/hubs/hub/user-redirect/voila/render/d.ipynb?{query}"
    assert link.shareable(here, query, hub) == expected
    binder = {"BINDER_LAUNCH_HOST": "http://127.0.0.2/", "BINDER_REQUEST": "v2/gh/a/b/main"}
    launch = urlparse(link.shareable(here, query, hub | binder))
    assert (launch.netloc, launch.path) == ("127.0.0.2", "/v2/gh/a/b/main")
    assert parse_qs(launch.query) == {"urlpath": [f"voila/render/d.ipynb?{query}"]}


def arrive(explorer, query):
    (bar,) = find(explorer, "roc-address")
    bar._handle_custom_msg({"page": "http://127.0.0.1/", "query": query}, [])
    return bar


@pytest.mark.slow
def test_the_address_follows_an_example_and_forgets_an_upload():
    with closing(page().children[0]) as explorer:
        bar = arrive(explorer, "example=readers&band=none")
        assert (explorer.study.readers != (), explorer.tab, explorer.band) == (
            True,
            "readers",
            None,
        )
        explorer.panel, explorer.confidence = "report", 0.9
        assert bar.query == "example=readers&tab=readers&confidence=0.9&band=none"
        (offer,) = find(explorer, "roc-link")
        assert offer.html == "http://127.0.0.1/?" + bar.query.replace("&", "&amp;")
        explorer.panel = "data"
        upload(explorer, b"ill,secret\n0,1\n0,3\n1,2\n1,4\n", "four.csv")
        assert (explorer.marker_a, bar.query, offer.html) == ("secret", "", "")


@pytest.mark.slow
def test_a_bad_link_opens_the_usual_start_with_one_sentence():
    with closing(page().children[0]) as explorer:
        bar = arrive(explorer, "example=melanoma&zoom=true&tab=<b>")
        assert (explorer.study.name, explorer.zoom) == ("Two assays (simulated)", False)
        assert text(explorer, "roc-bad-link") == (
            "This link does not work, because tab cannot be '<b>', so here is the usual start."
        )
        assert bar.query == ""
        explorer.zoom = True
        assert (text(explorer, "roc-bad-link"), bar.query) == ("", "example=screening&zoom=true")
