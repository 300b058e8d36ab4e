"""Every public name has a docstring in SciPy's form. pytest runs the examples as doctests."""

import dataclasses
import doctest
import inspect
import typing
from functools import cached_property

import pytest
from numpydoc.docscrape import NumpyDocString

import roc_widgets as rw
from roc_widgets.simulation.population import Population
from roc_widgets.topics.all_settings import SETTINGS, TRAITS

SHARED_FIELDS = {field.name for field in dataclasses.fields(rw.Result)}


def ours(kind):
    """What a class and its bases in this package define under public names."""
    bases = [base for base in kind.__mro__ if base.__module__.startswith("roc_widgets")]
    return {
        k: v
        for base in reversed(bases)
        for k, v in vars(base).items()
        if k[0] != "_" and k not in ("get_state", "notify_change")
    }


def public():
    found = {name: getattr(rw, name) for name in rw.__all__ if name != "datasets"}
    found |= {f"datasets.{name}": getattr(rw.datasets, name) for name in rw.datasets.__all__}
    for name, kind in list(found.items()):
        for member, value in ours(kind).items() if inspect.isclass(kind) else ():
            is_code = isinstance(value, property | cached_property | classmethod | staticmethod)
            if (is_code or inspect.isfunction(value)) and value not in found.values():
                found[f"{name}.{member}"] = value
    return found


def entries(doc, section):
    """The names in a section that have a description. An entry may be "a, b : type"."""
    return [n.strip(" *") for entry in doc[section] if entry.desc for n in entry.name.split(",")]


def compared(section, doc, expected):
    listed = entries(doc, section)
    return [
        *(f"{section} lacks {name}" for name in expected if name not in listed),
        *(f"{section} has the unknown {name}" for name in listed if name not in expected),
    ]


def fields_of(kind):
    """Those that every result has are described once, in `Result`."""
    if issubclass(kind, tuple):
        return kind._fields
    names = [field.name for field in dataclasses.fields(kind) if field.name[0] != "_"]
    return [name for name in names if kind is rw.Result or name not in SHARED_FIELDS]


def parameter_faults(doc, function):
    parameters = inspect.signature(function).parameters.values()
    names = [p.name for p in parameters if p.name not in ("self", "cls")]
    hidden = [f"**{p.name} hides its options" for p in parameters if p.kind == p.VAR_KEYWORD]
    hidden = [fault for fault in hidden if "line_options" not in fault]  # They are Matplotlib's.
    return hidden + compared("Parameters", doc, names)


def function_faults(doc, function):
    found, returned = parameter_faults(doc, function), function.__annotations__.get("return")
    is_result = inspect.isclass(returned) and issubclass(returned, rw.Result)
    is_method = function.__module__.startswith("roc_widgets.core.methods")
    is_method &= function.__name__ == function.__qualname__
    if returned is not None and not any(entry.desc for entry in doc["Returns"]):
        found.append("no Returns")
    if is_result and returned.__name__ not in rw.__all__:
        found.append(f"{returned.__name__} is not exported")
    if (is_method or is_result) and not doc["Notes"]:
        found.append("no Notes with the formula or rule")
    if is_method and not doc["References"]:
        found.append("no References")
    return found


def class_faults(doc, kind):
    if issubclass(kind, rw.Result | tuple):
        return compared("Attributes", doc, fields_of(kind))
    if issubclass(kind, Exception) or kind is rw.Curve:  # Only the library makes these.
        return []
    return parameter_faults(doc, kind)


def faults(thing):
    thing = getattr(thing, "__func__", thing)
    text = inspect.cleandoc(thing.__doc__ or "")
    if not text:
        return ["no docstring"]
    if isinstance(thing, property | cached_property):
        return []
    doc = NumpyDocString(text)
    found = (class_faults if inspect.isclass(thing) else function_faults)(doc, thing)
    examples = doctest.DocTestParser().get_examples("\n".join(doc["Examples"]))
    if not any(not example.options.get(doctest.SKIP) for example in examples):
        found.append("no Examples that run")
    return found if doc["Summary"] else ["no summary", *found]


@pytest.mark.parametrize(("name", "thing"), public().items(), ids=list(public()))
def test_a_public_name_is_documented(name, thing):
    found = faults(thing)
    assert not found, f"{name}: {'; '.join(found)}"


def test_the_check_names_what_is_missing():
    class Unlisted(rw.Result):
        """A result.

        Attributes
        ----------
        estimate : float
        gone : float
            No field.
        """

        estimate: float

    def method(a, *, level=0.95, **options) -> Unlisted:
        """A method.

        Parameters
        ----------
        a : Curve
            The curve.
        """

    method.__module__, method.__qualname__ = rw.auc.__module__, "method"
    assert faults(method) == [
        "**options hides its options",
        "Parameters lacks level",
        "Parameters lacks options",
        "no Returns",
        "Unlisted is not exported",
        "no Notes with the formula or rule",
        "no References",
        "no Examples that run",
    ]
    assert faults(Unlisted)[:2] == ["Attributes lacks estimate", "Attributes has the unknown gone"]
    assert faults(property(lambda self: 0)) == ["no docstring"]


def test_the_classes_that_results_hold_are_exported():
    def classes(hint):
        inner = [kind for part in typing.get_args(hint) for kind in classes(part)]
        return [hint, *inner] if inspect.isclass(hint) else inner

    results = [kind for kind in public().values() if dataclasses.is_dataclass(kind)]
    fields = [field for kind in results for field in dataclasses.fields(kind)]
    held = {kind for field in fields if field.name[0] != "_" for kind in classes(field.type)}
    names = {kind.__name__ for kind in held if kind.__module__.startswith("roc_widgets")}
    assert {"Interval", "Counts"} <= names <= set(rw.__all__)


def test_every_trait_of_a_public_widget_has_help():
    returned = [f.__annotations__.get("return") for f in public().values() if inspect.isfunction(f)]
    widgets = {kind for kind in [*public().values(), *returned] if hasattr(kind, "class_traits")}
    assert rw.Explorer in widgets
    traits = [(kind, k, trait) for kind in widgets for k, trait in kind.class_traits().items()]
    assert [f"{kind.__name__}.{k}" for kind, k, t in traits if k in ours(kind) and not t.help] == []


@pytest.mark.parametrize("function", [rw.Explorer, rw.explore, rw.write_report])
def test_every_setting_is_a_keyword_with_its_default_and_its_help(function):
    shown, text = inspect.signature(function).parameters, " ".join(function.__doc__.split())
    for name in set(SETTINGS) - {"study"}:
        assert shown[name].kind == inspect.Parameter.KEYWORD_ONLY
        assert shown[name].default == TRAITS[name].default()
        assert TRAITS[name].help in text


def test_simulate_and_power_have_the_populations_defaults():
    expected = {k: p.default for k, p in inspect.signature(Population.of).parameters.items()}
    for function in (rw.simulate, rw.power):
        shown = inspect.signature(function).parameters
        assert {name: shown[name].default for name in expected} == expected
