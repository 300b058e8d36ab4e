"""Take the screenshots that the docs show: python -m tests.browser.screenshots FOLDER"""

import sys
import tempfile
from pathlib import Path

from .. import servers
from .driver import Screen, chromium


def main(target):
    with (
        tempfile.TemporaryDirectory() as folder,
        servers.dashboard(Path(folder)) as server,
        chromium() as browser,
    ):
        screen = Screen(browser, server.url).settle()
        screen.page.screenshot(path=target / "explorer.png")
        screen.tab("Where").page.mouse.move(0, 0)
        screen.page.screenshot(path=target / "where.png")
        screen.choose("Study", "Three assays (simulated)")
        screen.tab("Cutoffs").page.mouse.move(0, 0)
        screen.page.screenshot(path=target / "cutoffs.png")
        screen.page.goto(server.url + "lesson-1-cutoffs.ipynb")
        step = screen.page.locator(".roc-step").first
        screen.drag(step.locator(".noUi-handle"), -60)
        step.get_by_role("button", name="Show the answer").click()
        screen.page.wait_for_timeout(1000)
        step.screenshot(path=target / "lesson.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
