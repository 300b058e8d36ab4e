"""The foot of a question: its cautions, which always show, and its Details, which open."""

from collections.abc import Callable, Iterable, Iterator

from ...core.inference.rules import SMALL_SAMPLE
from ...core.support.remark import Remark
from ..framework.blocks import DAGGER, Block, Key, remarks
from ..framework.topic import Blocks, Disclosure, Group, Part
from ..framework.view import SHOWN, View

Said = Callable[[View], Iterable[Block]]

_UNDER_DETAILS = ("greenhouse_mantel",)  # Results that are computed even while they do not show.


def _is_note(block: Block) -> bool:
    return isinstance(block, Remark) and block.severity == "note"


def _toggled(view: View, opened: bool) -> None:
    with view.settings.hold_trait_notifications():
        view.settings.details = opened
        if view.settings.tab == "whole_curve":
            view.settings.tab = "windows"


def _dagger(view: View) -> Iterator[Block]:
    hidden = () if view.detailed else _UNDER_DETAILS
    at_once = (name for name, outcome in view.outcomes.items() if not outcome.call.background)
    shown = view.present(*(name for name in at_once if name.removeprefix(SHOWN) not in hidden))
    if any(getattr(result, "inference", "") == SMALL_SAMPLE for result in shown):
        yield Key(f"{DAGGER} by the small-sample method")


def foot(said: Said, *expert: Part) -> Group:
    """The cautions come after the button, so that it stays put when one arrives."""

    def notes(view: View) -> Iterator[Block]:
        bands = [] if view.printed else remarks(*view.present("band_a", "band_b"))
        yield from filter(_is_note, dict.fromkeys([*said(view), *bands]))
        if not view.printed:
            shown = view.topics["figure"], view.topic
            methods = (text for topic in shown for text in topic.methods(view))
            yield Remark("methods", " ".join(dict.fromkeys(methods)))

    def cautions(view: View) -> list[Block]:
        """Without those that stand beside the answer already."""
        answer = view.topics["answer"].layout[0].make(view) if "answer" in view.live else ()
        above = {block.text for block in answer if isinstance(block, Remark)}
        own = (block for block in said(view) if not _is_note(block))
        return [block for block in own if not (isinstance(block, Remark) and block.text in above)]

    button = Disclosure("Details: options, notes and methods", lambda v: v.detailed, _toggled)
    parts: list[Part] = [
        Group("roc-row roc-opener", [button, Blocks(_dagger, "roc-dagger")], only="screen"),
        Blocks(cautions, "roc-cautions"),
        Group("roc-stack roc-details", [*expert, Blocks(notes, "roc-notes")], lambda v: v.detailed),
    ]
    return Group("roc-stack roc-foot", parts)


def options(*controls: Part) -> Group:
    return Group("roc-row roc-options", controls)
