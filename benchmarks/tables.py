"""Printing measurements as Markdown, as the docs hold them."""

from collections.abc import Iterable, Sequence


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
    if lines[2:]:
        print(f"### {title}\n", *lines, "", sep="\n", flush=True)
