"""Kinds of trait that traitlets lacks, and a guard against misspelt ones."""

import weakref
from collections.abc import Callable, Collection
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

import traitlets as tr

# Untyped, because the traitlets on Colab has no generic traits.
_Trait: Any = tr.TraitType
_Int: Any = tr.Int
_Dict: Any = tr.Dict


class Pair(_Trait):
    """Two numbers. Whether they make sense is for the method to say, in its own panel."""

    info_text = "a pair of numbers"

    def validate(self, obj: Any, value: Any) -> tuple[float, float]:
        try:
            first, second = value
        except (TypeError, ValueError):
            self.error(obj, value)
        if not (isinstance(first, Real) and isinstance(second, Real)):
            self.error(obj, value)
        return float(first), float(second)


class Whole(_Int):
    """An Int that also takes NumPy's integers."""

    def validate(self, obj: Any, value: Any) -> Any:
        return super().validate(
            obj,
            int(value)
            if isinstance(value, Integral)
            or (isinstance(value, float) and value.is_integer() and self.allow_none)
            else value,
        )


def _assigning(method: Callable[..., Any]) -> Callable[..., Any]:
    def change(self: "_HeldDict", *arguments: Any, **keywords: Any) -> Any:
        changed = dict(self)
        answer = method(changed, *arguments, **keywords)
        if (owner := self.owner()) is not None:
            setattr(owner, self.trait, changed)
        dict.clear(self)
        dict.update(self, changed)
        return answer

    return change


class _HeldDict(dict[Any, Any]):
    """The value of a LiveDict."""

    owner: Callable[[], Any]
    trait: str

    __setitem__, __delitem__ = _assigning(dict.__setitem__), _assigning(dict.__delitem__)
    update, setdefault = _assigning(dict.update), _assigning(dict.setdefault)
    pop, popitem, clear = _assigning(dict.pop), _assigning(dict.popitem), _assigning(dict.clear)

    def __ior__(self, other: Any) -> "_HeldDict":  # type: ignore[misc, override]
        self.update(other)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class LiveDict(_Dict):
    """A dict whose edits in place are validated and observed, as an assignment is."""

    def validate(self, obj: Any, value: Any) -> Any:
        held = _HeldDict(super().validate(obj, dict(value) if isinstance(value, dict) else value))
        held.owner, held.trait = weakref.ref(obj), self.name
        return held


def no_such_setting(name: str, known: Collection[str]) -> str:
    parts = sorted(k for k in known if len(name) > 2 and name.lower() in k)
    starting = [k for k in parts if k.startswith(name.lower())]
    close = starting or get_close_matches(name.lower(), known, n=1) or parts
    return f"There is no setting {name!r}." + (f" Did you mean {close[0]!r}?" if close else "")


class Spelt(tr.HasTraits):
    """Refuses a name that is no trait, which would otherwise be accepted with no effect."""

    def __setattr__(self, name: str, value: Any) -> None:
        kind = type(self)
        # A user's own subclass may keep what it likes.
        if name[0] != "_" and not hasattr(kind, name) and kind.__module__.startswith("roc_widgets"):
            raise AttributeError(no_such_setting(name, self.trait_names()), name=name)
        super().__setattr__(name, value)


def as_tuples(value: Any) -> Any:
    """Lists and arrays as tuples, which can be compared and cannot change unseen."""
    if hasattr(value, "tolist") and hasattr(value, "ndim") and value.ndim:  # An array or a Series.
        value = value.tolist()
    return tuple(map(as_tuples, value)) if isinstance(value, list | tuple) else value


def slider_trait(
    default: float, low: float, high: float, step: float, label: str, about: str
) -> Any:
    """Return a number with limits, which has what its slider needs."""
    kind: Any = tr.Int if isinstance(default, int) else tr.Float
    return kind(default, min=low, max=high, help=about).tag(label=label, step=step)


def on_its_slider(trait: Any, value: float) -> float:
    """Return the nearest value that the slider of a `slider_trait` can take."""
    step = trait.metadata["step"]
    return float(min(max(round(round(value / step) * step, 9), trait.min), trait.max))
