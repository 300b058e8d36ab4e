"""The settings as signatures and docstrings show them, from their declarations."""

import inspect
import re
from collections.abc import Callable
from textwrap import fill, indent
from typing import Any, TypeVar

import traitlets as tr

from ..core.support.signatures import keywords, with_keywords
from .all_settings import SETTINGS, TRAITS, Settings
from .settings.traits import Pair

Documented = TypeVar("Documented", bound=Callable[..., Any])

_KINDS = {
    tr.Bool: "bool",
    tr.Int: "int",
    tr.Float: "float",
    tr.Unicode: "str",
    tr.Dict: "dict",
    Pair: "(float, float)",
}
_ENTRY = re.compile(r"^\*\*settings\n(?:    .*\n)+", re.MULTILINE)


def defaults() -> dict[str, Any]:
    settings = Settings()
    return {name: getattr(settings, name) for name in SETTINGS}


def choices(name: str) -> list[Any]:
    """The values that a setting takes, if it is a choice."""
    trait = TRAITS[name]
    labels = trait.metadata.get("labels")
    return list(labels if isinstance(labels, dict) else getattr(trait, "values", ()))


def written(value: object) -> str:
    return repr(value).replace("'", '"')


def _entry(name: str, default: object) -> str:
    trait = TRAITS[name]
    kind = next((word for kind, word in _KINDS.items() if isinstance(trait, kind)), "object")
    if values := choices(name):
        kind = f"{{{', '.join(map(written, values))}}}"
    about = indent(fill(f"{trait.help}.", 88, break_on_hyphens=False), "    ")
    return f"{name} : {kind}, default {written(default)}\n{about}\n"


def takes_settings(**others: Any) -> Callable[[Documented], Documented]:
    """Spell out the `**settings` of a function or a class, in its signature and its docstring.

    `others` are further keywords, with their defaults, which the docstring itself describes.
    """

    def decorate(thing: Documented) -> Documented:
        function = vars(thing)["__init__"] if isinstance(thing, type) else thing
        own = {*inspect.signature(function).parameters, *others}
        settings = {name: value for name, value in defaults().items() if name not in own}
        with_keywords(keywords(**others, **settings))(function)
        entries = "".join(_entry(name, value) for name, value in settings.items())
        thing.__doc__ = _ENTRY.sub(lambda _: entries, inspect.cleandoc(thing.__doc__ or ""))
        return thing

    return decorate
