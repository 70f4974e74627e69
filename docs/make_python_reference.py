"""Write docs/reference/python.md from the signatures and docstrings of the public names.

Annotations are left out, because their text differs between versions of Python and of the libraries.
"""

import inspect
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from textwrap import fill
from typing import Any

import calibrate
import reinforced_soil
from reinforced_soil import Interval, Model

OPENING = """\
<!-- Written by docs/make_python_reference.py. To change this page, edit the docstrings and run that script. -->

# Python reference

This page lists the public names of [`calibrate`](#calibrate), which runs studies, and of
[`reinforced_soil`](#reinforced_soil), which holds the mechanical models. Their submodules are not public.
Numbers are in kPa, m, kN and degrees. For examples, see [Use it from Python](../how-to/python.md) and
[Write your own model](../how-to/own-model.md)."""

MODELS_OPENING = """\
In Python, `help(Compression)` lists a model's inputs and gives the equation of each output.
[The models](../theory/models/README.md) explains the theory."""

# The other members of these classes are used only inside the toolkit.
LISTED_MEMBERS = {
    calibrate.Study: ("save",),
    Model: ("attempt", "flags", "has", "refuse", "sketch", "equations"),
    reinforced_soil.Input: (),
}
SECTION = re.compile(r"^(Args|Attributes|Returns|Raises):\n((?: {4}.*\n?)+)", re.MULTILINE)
FIRST_COLUMN = {"Args": "argument", "Attributes": "attribute", "Raises": "raises"}
WIDTH = 120


def one_line(text: str) -> str:
    return " ".join(text.split())


def table(header: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def format_section(section: re.Match[str]) -> str:
    """Return one section of a Google-style docstring as Markdown."""
    title, body = section.groups()
    if title == "Returns":
        return fill(f"**Returns:** {one_line(body)}", WIDTH, break_on_hyphens=False) + "\n"
    entries = re.findall(r"^ {4}(\S+): (.*(?:\n {5,}.*)*)", body, re.MULTILINE)
    return table((FIRST_COLUMN[title], "meaning"), [(f"`{name}`", one_line(text)) for name, text in entries]) + "\n"


def format_docstring(documented: object) -> str:
    return SECTION.sub(format_section, inspect.cleandoc(documented.__doc__ or "")).strip()


def format_default(value: object) -> str:
    """Return a default value as it is written in code, or an ellipsis if it is not a simple one."""
    if inspect.isfunction(value):
        return value.__name__
    return repr(value).replace("'", '"') if isinstance(value, str | int | float | tuple | None) else "..."


def format_signature(name: str, function: Callable[..., Any]) -> str:
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    bare = inspect.Signature(
        [
            each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else "DEFAULT")
            for each in parameters
        ]
    )
    defaults = (format_default(each.default) for each in parameters if each.default is not each.empty)
    text = name + re.sub("'DEFAULT'", lambda _: next(defaults), str(bare))
    return f"```text\n{fill(text, WIDTH, subsequent_indent='    ')}\n```"


def describe_function(name: str, function: Callable[..., Any], level: str = "###") -> Iterator[str]:
    yield f"{level} `{name}()`"
    yield format_signature(name, function)
    yield format_docstring(function)


def describe_class(kind: type, package: str) -> Iterator[str]:
    """Yield the blocks for a class. Users construct only the declarations of `reinforced_soil` themselves."""
    yield f"### class `{kind.__name__}`"
    if package == "reinforced_soil" and not issubclass(kind, Exception):
        yield format_signature(kind.__name__, kind)
    yield format_docstring(kind)
    own_classes = [base for base in kind.__mro__ if base.__module__.startswith(package)]
    names = dict.fromkeys(name for base in own_classes for name in vars(base) if not name.startswith("_"))
    members = {name: inspect.getattr_static(kind, name) for name in LISTED_MEMBERS.get(kind, tuple(names))}
    properties = {name: each for name, each in members.items() if isinstance(each, property | cached_property)}
    if properties:
        rows: list[tuple[str, ...]] = [(f"`{name}`", one_line(each.__doc__ or "")) for name, each in properties.items()]
        yield table(("property", "meaning"), rows)
    for name, each in members.items():
        if inspect.isfunction(each) or isinstance(each, staticmethod | classmethod):
            yield from describe_function(f"{kind.__name__}.{name}", getattr(kind, name), "####")


def describe_names(public: dict[str, Any], package: str) -> Iterator[str]:
    """Yield the blocks for a package's functions, and then for its classes."""
    for name, each in public.items():
        if inspect.isfunction(each):
            yield from describe_function(name, each)
    for each in public.values():
        if inspect.isclass(each):
            yield from describe_class(each, package)


def describe_mechanics() -> Iterator[str]:
    public = {name: getattr(reinforced_soil, name) for name in reinforced_soil.__all__ if name != "Array"}
    models = {name: each for name, each in public.items() if inspect.isclass(each) and Model in each.__mro__[1:]}
    yield "### Model classes"
    yield MODELS_OPENING
    yield table(
        ("class", "name in a study", "summary"),
        [
            (f"`{name}`", f"`{each.name}`" if each.name else "(a base class)", format_docstring(each).splitlines()[0])
            for name, each in models.items()
        ],
    )
    yield "### Constants"
    ranges: list[tuple[str, ...]] = [
        (f"`{name}`", f"The `Interval` {each.ends[0]}{each.low:g}, {each.high:g}{each.ends[1]}.")
        for name, each in public.items()
        if isinstance(each, Interval)
    ]
    yield table(("name", "meaning"), [*ranges, ("`Array`", "The type of a NumPy array, for annotations.")])
    yield from describe_names({name: each for name, each in public.items() if name not in models}, "reinforced_soil")


def page() -> str:
    blocks = [
        OPENING,
        "## `calibrate`",
        *describe_names({name: getattr(calibrate, name) for name in calibrate.__all__}, "calibrate"),
        "## `reinforced_soil`",
        *describe_mechanics(),
    ]
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    (Path(__file__).parent / "reference" / "python.md").write_text(page(), encoding="utf-8")
