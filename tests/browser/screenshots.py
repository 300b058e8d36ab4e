"""Make the pictures that the manual shows: python -m tests.browser.screenshots FOLDER"""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

from .. import gallery, servers
from . import tutorial
from .driver import Screen, chromium

MOVING_MS, RESTING_MS = 110, 1_800


def the_questions(screen, folder):
    screen.page.screenshot(path=folder / "explorer.png")
    screen.tab("Where").page.mouse.move(0, 0)
    screen.page.screenshot(path=folder / "where.png")
    screen.choose("Study", "Three assays (simulated)")
    screen.tab("Cutoffs").page.mouse.move(0, 0)
    screen.page.screenshot(path=folder / "cutoffs.png")


def the_animation(screen, folder):
    """The FPR range is dragged, then Where is opened, and then a cutoff is dragged."""
    frames, times, mouse = [], [], screen.page.mouse

    def record(milliseconds):
        screen.page.wait_for_timeout(400)
        frames.append(Image.open(io.BytesIO(screen.page.screenshot())).convert("RGB"))
        times.append(milliseconds)

    def record_a_drag(handle, pixels, steps=12):
        box = handle.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        mouse.move(x, y)
        mouse.down()
        for step in range(1, steps + 1):
            mouse.move(x + pixels * step / steps, y)
            record(MOVING_MS)
        mouse.up()
        screen.settle()
        record(RESTING_MS)

    record(RESTING_MS)
    record_a_drag(screen[".roc-fpr-range .noUi-handle"].last, 270)
    screen.tab("Where")
    record(RESTING_MS)
    screen.tab("Cutoffs")
    record(RESTING_MS / 2)
    record_a_drag(screen.dot(screen[".roc-right"]), -120)
    save_animation(frames, times, folder / "explorer.gif")


def save_animation(frames, times, path):
    """With one palette for all frames, the file holds only the pixels that change."""
    width, height = frames[0].size
    both_ends = Image.new("RGB", (width, 2 * height))
    both_ends.paste(frames[0])
    both_ends.paste(frames[-1], (0, height))
    palette = both_ends.quantize(255, Image.Quantize.FASTOCTREE)
    first, *others = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=others, duration=times, loop=0, optimize=True)


def the_tutorial(screen, folder):
    def photograph(name):
        screen.page.mouse.move(0, 0)
        shown = screen[".roc-at-cutoffs"] if name == "cutoffs" else screen.page
        shown.screenshot(path=folder / f"tutorial-{name}.png")

    tutorial.follow(screen, photograph)


def a_lesson(screen, folder):
    step = screen.page.locator(".roc-step").nth(1)
    screen.type(step.get_by_label("Cutoff: value"), 55)
    step.get_by_role("button", name="Show the answer").click()
    screen.page.wait_for_timeout(2000)
    step.screenshot(path=folder / "lesson.png")


def the_planner(screen, folder):
    expect(screen[".roc-protocol"]).to_contain_text("simulated studies")
    screen.page.wait_for_timeout(1000)
    screen.page.screenshot(path=folder / "planner.png")


def main(folder):
    gallery.draw_all(folder)
    with (
        tempfile.TemporaryDirectory() as home,
        servers.dashboard(Path(home)) as server,
        chromium() as browser,
    ):
        for take in (the_questions, the_animation, the_tutorial):
            screen = Screen(browser, server.url).settle()
            take(screen, folder)
            screen.close()
        for take, page in ((a_lesson, "lesson-1-cutoffs"), (the_planner, "plan")):
            screen = Screen(browser, f"{server.url}{page}.ipynb")
            take(screen, folder)
            screen.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
