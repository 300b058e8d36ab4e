"""Many visitors who open a page at the same moment."""

import os
import time
from urllib.parse import urljoin

from .driver import Screen

# The dashboard's own test always has twelve visitors. To save time, the others have this many.
SIZE = int(os.environ.get("ROC_WIDGETS_CROWD", "6"))
LIVE = '#roc-notice[data-state="live"]'
ENDED = f'{LIVE}, #roc-notice[role="alert"]'


def arrive_together(browser, urls):
    """A Screen for each address. All their requests start before any is answered."""
    # They start on one of the server's own pages, since it refuses a visit from another site's.
    screens = [Screen(browser, urljoin(url, "/favicon.png")) for url in urls]
    moment = 1000 * time.time() + 1500
    for screen, url in zip(screens, urls, strict=True):
        go = "([url, at]) => { setTimeout(() => location.assign(url), at - Date.now()) }"
        screen.page.evaluate(go, [url, moment])
    return screens


def notices(screens):
    """For each page, "live" or what went wrong, once it is one or the other."""
    found = []
    for screen in screens:
        notice = screen.page.locator(ENDED)
        notice.wait_for(state="attached", timeout=240_000)
        found.append(notice.get_attribute("data-state"))
    return found


def has_its_widget(html):
    """Whether a page that the server sent has the kernel's output in it."""
    return '"application/vnd.jupyter.widget-view+json": {' in html
