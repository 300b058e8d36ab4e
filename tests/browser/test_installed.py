"""The product as others get it: built into a wheel, in a clean environment, by Binder's steps."""

import os
import shutil
import subprocess
import sys

import psutil
import pytest
from playwright.sync_api import expect

import roc_widgets as rw

from .. import servers
from ..data import ROOT
from .driver import Screen

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """repo2docker's steps: a Python with JupyterLab, then requirements.txt, then postBuild.

    pip builds the wheel and installs that. `make test-install` sets another Python, or a git URL.
    """
    folder = tmp_path_factory.mktemp("binder")
    clone, scripts = folder / "clone", folder / "env" / "bin"
    shutil.copytree(ROOT, clone, ignore=shutil.ignore_patterns(".*", "build", "__pycache__"))
    source = os.environ.get("INSTALL_FROM") or "--requirement=binder/requirements.txt"
    path = {"PATH": f"{scripts}:{os.environ['PATH']}"}
    for command in (
        [os.environ.get("INSTALL_PYTHON") or sys.executable, "-m", "venv", scripts.parent],
        [scripts / "pip", "install", "--quiet", "--no-compile", "jupyterlab", source],
        ["binder/postBuild"],
    ):
        subprocess.run(command, cwd=clone, env=os.environ | path, check=True)
    shutil.rmtree(clone / "roc_widgets")  # Only the installed copy is left to import.
    return clone, scripts


def moves(screen, close=True):
    screen.type_range(".roc-fpr-range", 0.1, 0.3)
    expect(screen[".roc-partial-auc"]).to_contain_text("0.1723")
    assert (screen.outside, screen.errors) == ([], [])
    if close:
        screen.page.close()


@pytest.mark.install
def test_binder_opens_the_dashboard_under_a_prefix(browser, installed):
    clone, scripts = installed
    with servers.jupyter(clone, "/user/visitor/", scripts) as server:
        screen = Screen(browser, server.url + "?token=test").settle()
        assert "/user/visitor/voila/render/notebooks/dashboard.ipynb" in screen.page.url
        moves(screen, close=False)
        # Three times what the server takes in one message.
        rows = "".join(f"{i % 2},{i % 7},{'x' * 3000}\n" for i in range(10_000))
        screen.press("Data").upload("large.csv", f"y,a,note\n{rows}".encode())
        expect(screen[".roc-title"]).to_contain_text("large.csv 5,000 positive")
        screen.page.get_by_role("link", name="Playground").click()
        expect(screen[".roc-tally"]).to_contain_text("Held the truth")
        screen.page.close()


@pytest.mark.install
def test_the_report_runs_from_the_wheel(installed, tmp_path):
    rw.datasets.melanoma().data.to_excel(tmp_path / "lesions.xlsx", index=False)
    command = [installed[1] / "roc-widgets", "report", "lesions.xlsx", "-o", "report.html"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert "0.906 (0.799 to 0.957)" in (tmp_path / "report.html").read_text()


@pytest.mark.install
def test_the_command_opens_a_file_from_any_folder(browser, installed, tmp_path):
    shutil.copy(ROOT / "roc_widgets/datasets/melanoma.csv", tmp_path / "my lesions.csv")
    with servers.dashboard(
        tmp_path, "my lesions.csv", command=[installed[1] / "roc-widgets"]
    ) as server:
        screen = Screen(browser, server.url).settle()
        expect(screen[".roc-title"]).to_contain_text("my lesions.csv 21 positive (melanoma = 1)")
        moves(screen)


def test_a_token_opens_the_dashboard_and_a_closed_tabs_kernel_is_culled(browser, tmp_path):
    impatient = (
        "from roc_widgets import cli; from roc_widgets.dashboard import server; "
        "server.CULL_SECONDS = 6; cli.main()"
    )
    command = [sys.executable, "-c", impatient]
    with servers.dashboard(tmp_path, "--ip", "127.0.0.2", command=command) as server:
        kernels = psutil.Process(server.pid).children
        (preheated,) = servers.until(kernels)
        screen = Screen(browser, server.url).settle()
        screen.page.wait_for_timeout(9000)  # An open tab is spared.
        moves(screen)
        servers.until(lambda: not preheated.is_running())
        assert len(kernels()) == 1  # The next visitor's.
