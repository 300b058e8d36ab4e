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
        Screen(browser, server.url).settle().page.screenshot(path=target / "explorer.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
