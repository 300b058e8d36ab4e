"""The product as others get it: built into a wheel, in a clean environment, by Binder's steps."""

import os
import shutil
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlparse

import pytest
from playwright.sync_api import expect

import roc_widgets as rw

from .. import servers
from ..data import ROOT, curves
from . import crowd
from .driver import Screen, shows

pytestmark = [pytest.mark.browser, pytest.mark.install]

BASE = Path(__file__).with_name("binder-base.txt")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """repo2docker's steps: its own locked packages, then requirements.txt, then postBuild.

    pip builds the wheel and installs that. `make test-install` sets another Python, or a git URL.
    """
    folder = tmp_path_factory.mktemp("binder")
    clone, scripts = folder / "clone", folder / "env" / "bin"
    shutil.copytree(ROOT, clone, ignore=shutil.ignore_patterns(".*", "build", "__pycache__"))
    source = os.environ.get("INSTALL_FROM") or "--requirement=binder/requirements.txt"
    path = {"PATH": f"{scripts}:{os.environ['PATH']}"}
    uv, python = [servers.BIN / "uv", "--quiet"], os.environ.get("INSTALL_PYTHON") or sys.executable
    for command in (
        [*uv, "venv", "--seed", "--python", python, scripts.parent],
        [*uv, "pip", "install", "--python", scripts / "python", "--requirement", BASE],
        [scripts / "pip", "install", "--quiet", "--no-compile", source],
        ["binder/postBuild"],
    ):
        subprocess.run(command, cwd=clone, env=os.environ | path, check=True)
    shutil.rmtree(clone / "roc_widgets")  # Only the installed copy is left to import.
    return clone, scripts


@pytest.fixture(scope="module")
def binder(installed):
    with servers.jupyter(installed[0], "/user/visitor/", installed[1], app="notebook") as server:
        yield server


def moves(screen):
    screen.type_range(".roc-fpr-range", 0.1, 0.3)
    expect(screen[".roc-partial-auc"]).to_contain_text("0.1723")
    assert (screen.outside, screen.errors) == ([], [])
    screen.close()


def test_the_install_keeps_binders_versions(installed):
    frozen = subprocess.check_output([installed[1] / "pip", "freeze"], text=True)
    pins = set(BASE.read_text().replace("_", "-").splitlines()[1:])
    assert pins - set(frozen.replace("_", "-").split()) == set()


def test_binder_shows_all_four_comparisons_of_an_upload(browser, binder):
    screen = Screen(browser, binder.url + "?token=test").settle()
    assert "/user/visitor/voila/render/notebooks/dashboard.ipynb" in screen.page.url
    # Hilton's patients, with notes that make more than the server takes in one message.
    study = rw.datasets.testicular()
    content = study.data.assign(**{f"note {k}": "x" * 90_000 for k in "ab"}).to_csv(index=False)
    screen.data().upload("nodes.csv", content.encode())
    expect(screen[".roc-title"]).to_contain_text("nodes.csv 30 with the condition")
    screen.data().settle()
    screen.drag(screen[".roc-fpr-range .noUi-handle-upper"], 90)
    screen.drag(screen[".roc-wieand-window .noUi-handle-lower"], -90)
    screen.choose("Permutations", "99,999")
    expect(screen[".roc-venkatraman"]).to_contain_text("Resamples 99,999")
    screen.settle()
    high = float(screen[".roc-fpr-range input"].last.input_value())
    low = float(screen[".roc-wieand-window input"].first.input_value())
    assert high > 0.3
    assert low < 0.7
    a, b = curves(study)
    shows(screen, ".roc-auc", rw.compare_auc(a, b).estimate, 3)
    shows(screen, ".roc-partial-auc", rw.compare_auc(a, b, fpr=(0, high)).estimate, 4)
    shows(screen, ".roc-wieand", rw.wieand_test(a, b, specificity=(low, 1)).estimate, 3)
    shows(
        screen, ".roc-venkatraman", rw.venkatraman_test(a, b, n_resamples=99_999, rng=0).pvalue, 3
    )
    assert all(screen.paths()[band] for band in ("band a", "band b"))
    assert (screen.outside, screen.errors) == ([], [])
    screen.close()


def test_on_binder_many_visitors_at_once_all_get_a_live_page(browser, binder):
    folder = f"{binder.url}voila/render/notebooks/"
    paths = ["dashboard.ipynb?"] * (crowd.SIZE - 3) + ["lesson-1-cutoffs.ipynb?"] * 2
    paths += ["dashboard.ipynb?example=melanoma&fpr_range=0.1,0.3&"]
    screens = crowd.arrive_together(browser, [f"{folder}{path}token=test" for path in paths])
    assert crowd.notices(screens) == ["live"] * crowd.SIZE
    assert servers.transports(binder) == {"ipc"}
    expect(screens[-1][".roc-partial-auc"]).to_contain_text("0.1723")
    expect(screens[-1].page).to_have_url(folder + paths[-1].rstrip("&"))
    assert servers.fetch(f"{binder.url}roc-widgets/page-failed?reason=stuck&token=test")[0] == 204
    assert binder.log.read_text().count("A roc-widgets page failed to open") == 1
    for screen in screens:
        screen.close()


def test_on_binder_a_page_that_is_left_gives_its_kernel_back(browser, binder):
    screen = Screen(browser, binder.url + "?token=test").settle()
    first = f"{binder.url}api/kernels/{screen.kernel_id}?token=test"
    assert servers.fetch(first)[0] == 200
    screen.page.get_by_role("link", name="Playground").click()
    expect(screen[".roc-tally"]).to_contain_text("Covered the true curve")
    screen.until(lambda: servers.fetch(first)[0] == 404)
    second = f"{binder.url}api/kernels/{screen.kernel_id}?token=test"
    screen.page.unroute_all()  # A request that is held for inspection can die with its tab.
    screen.page.close(run_before_unload=True)
    servers.until(lambda: servers.fetch(second)[0] == 404)
    screen.page.context.close()


def test_on_binder_a_page_says_when_its_kernel_is_ended(browser, binder):
    screen = Screen(browser, binder.url + "?token=test").settle()
    screen.page.request.delete(f"{binder.url}api/kernels/{screen.kernel_id}?token=test")
    expect(screen[".roc-watch"]).to_contain_text("session has ended")
    screen.close()


def test_jupyterlab_opens_at_the_dashboard_too(installed, tmp_path):
    with servers.jupyter(tmp_path, scripts=installed[1]) as server:
        address = urlparse(server.url)
        connection = HTTPConnection(address.hostname, address.port)
        connection.request("GET", "/?token=test")
        assert "notebooks/dashboard.ipynb" in connection.getresponse().getheader("Location")


def test_the_report_runs_from_the_wheel(installed, tmp_path):
    rw.datasets.melanoma().data.to_excel(tmp_path / "lesions.xlsx", index=False)
    command = [installed[1] / "roc-widgets", "report", "lesions.xlsx", "-o", "report.html"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert "0.906 (0.799 to 0.957)" in (tmp_path / "report.html").read_text()


def test_the_command_opens_a_file_from_any_folder(browser, installed, tmp_path):
    shutil.copy(ROOT / "roc_widgets/datasets/melanoma.csv", tmp_path / "my lesions.csv")
    with servers.dashboard(
        tmp_path, "my lesions.csv", command=[installed[1] / "roc-widgets"]
    ) as server:
        screen = Screen(browser, server.url).settle()
        expect(screen[".roc-title"]).to_contain_text(
            "my lesions.csv 21 with the condition (melanoma = 1)"
        )
        moves(screen)
