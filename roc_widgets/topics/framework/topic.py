"""What a topic is: its calls, the layout of its blocks and controls, and its methods text."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from .blocks import Block, Table
from .calls import Call
from .charts import Overlay
from .finding import Finding
from .plot import Plot
from .view import View

Only = Literal["screen", "report"] | None
Test = Callable[[View], object]


@dataclass(frozen=True)
class Control:
    """The control of a setting. In a layout, the setting's name alone will do."""

    setting: str
    css: str = ""
    when: Test | None = None
    placeholder: Callable[[View], str] | None = None


@dataclass(frozen=True)
class Button:
    label: str | Callable[[View], str]
    pressed: Callable[[View], None]
    when: Test | None = None
    enabled: Test | None = None


@dataclass(frozen=True)
class Disclosure:
    label: str
    opened: Test
    toggled: Callable[[View, bool], None]


@dataclass(frozen=True)
class Include:
    """On the screen, another topic's layout. Its results are worked out only while it shows."""

    topic: str
    when: Test
    only: Only = "screen"


@dataclass(frozen=True)
class Stepper:
    """A slider from 1 up. `place` gives its position and its last one."""

    label: str
    css: str
    place: Callable[[View], tuple[int, int]]
    moved: Callable[[View, int], None]


@dataclass(frozen=True)
class Blocks:
    make: Callable[[View], Iterable[Block]]
    css: str = "roc-numbers"
    only: Only = None


@dataclass(frozen=True)
class Chart:
    """`make` gives one of `kind`, or None. `moved` get the view and what is dragged to where."""

    kind: type
    make: Callable[[View], Any]
    moved: tuple[Callable[..., None], ...] = ()
    only: Only = None
    when: Test | None = None


@dataclass(frozen=True)
class Group:
    css: str
    parts: Sequence["Part"]
    when: Test | None = None
    only: Only = None


@dataclass(frozen=True)
class Heading:
    title: str
    hint: str


Part = str | Control | Button | Disclosure | Include | Stepper | Blocks | Chart | Group | Heading


def section(
    css: str,
    title: str,
    hint: str,
    *body: Part,
    beside: Sequence[Part] = (),
    when: Test | None = None,
    only: Only = None,
) -> Group:
    """A titled part of the screen, with controls `beside` its title."""
    top = Group("roc-row", [Heading(title, hint), *beside])
    return Group(f"roc-section {css}", [top, *body], when, only)


@dataclass(frozen=True)
class Reportable:
    """An analysis that an author can choose for the manuscript."""

    name: str  # A value of the settings `primary` and `secondary`.
    title: Callable[[View], str]  # It fits inside a sentence: "the comparison of the AUCs".
    results: Sequence[str]  # The names of the calls that it rests on.
    methods: Callable[[View], Iterable[str]]
    findings: Sequence[str] = ()  # Each is a row of the table of comparisons, and a sentence.
    sentences: Callable[[View], Iterable[str]] = lambda _: ()  # They follow those of the findings.
    table: Callable[[View], tuple[str, Table, str] | None] = lambda _: (
        None
    )  # With caption and note.
    further_tables: Callable[[View], Iterable[tuple[str, Table, str]]] = lambda _: ()
    # Each figure is one plot, or several side by side. The first has the caption.
    figures: Callable[[View], Iterable[Sequence[Plot]]] = lambda _: ()
    advice: Callable[[View], Iterable[str]] = lambda _: ()  # For the author's eyes only.
    offered: Test = lambda _: True  # Beyond its topic applying to the curves.
    set_by: Sequence[str] = ()  # Giving one of these settings adds it to the manuscript.
    always: Test = lambda _: False  # Whether the data alone add it.
    shades_range: bool = False  # Whether the manuscript's figure then shows the range.
    repeats: Callable[[View], str | None] = lambda _: None  # Another that is the very same test.


@dataclass(frozen=True)
class Tab:
    """A topic that is a question of its own on the screen."""

    title: str
    place: int  # Among the tabs, from the left.
    other_names: Sequence[str] = ()  # Further values of the setting `tab` that open it.
    opens_first: Test = lambda _: False  # Whether a new study starts here, and not at Compare.


@dataclass(frozen=True)
class Topic:
    """A result is computed again only when its call changes, so `calls` says what depends on what.

    In a report, topics with the same `heading` share a section.
    """

    name: str  # For a question, the value of `tab` that opens it.
    css: str
    heading: str
    calls: Callable[[View], dict[str, Call]]
    layout: Sequence[Part]
    methods: Callable[[View], Iterable[str]]
    references: Mapping[str, str] = field(default_factory=dict)  # By how the text cites them.
    tab: Tab | None = None
    # By name, what it concludes; None while the results are missing. Read with `View.finding`.
    findings: Mapping[str, Callable[[View], Finding | None]] = field(default_factory=dict)
    analyses: Sequence[Reportable] = ()
    applies: Test = lambda _: True
    borrows: Collection[str] = ()  # Other topics' results that it shows.
    essential: Collection[str] = ()  # If one fails, an option is wrong, and no report is made.
    suffices: Collection[str] = ()  # If one succeeds, a report is made all the same.
    overlays: Callable[[View], Iterable[Overlay]] = lambda _: ()
    handle_dragged: Callable[[View, float, float], None] = lambda *_: None
