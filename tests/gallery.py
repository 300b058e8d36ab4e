"""The gallery's examples, each with the picture that its code draws."""

import re

import matplotlib.pyplot as plt

from .data import ROOT

_EXAMPLE = re.compile(r"```python\n(.*?)```\s+!\[.*?\]\(images/(.+?)\)", re.S)


def examples():
    """Return the code for each picture, by the picture's path within docs/images."""
    page = (ROOT / "docs/gallery.md").read_text(encoding="utf-8")
    return {picture: code for code, picture in _EXAMPLE.findall(page)}


def figure_of(code):
    """Run an example by itself, and return the one figure that it opens."""
    plt.close("all")
    exec(code, {})
    (number,) = plt.get_fignums()
    return plt.figure(number)


def draw_all(folder):
    for picture, code in examples().items():
        (folder / picture).parent.mkdir(exist_ok=True)
        figure_of(code).savefig(folder / picture, dpi=100, bbox_inches="tight")
