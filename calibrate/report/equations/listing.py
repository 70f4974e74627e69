"""The equations of a result, numbered, each given once."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from reinforced_soil import Model
from reinforced_soil.core.equations import Equation

from ...common.display import listing
from ...results.result import Result
from ...study.types import Case
from ..words.quantities import plain
from ..words.us_units import Wording
from . import errors
from .cases import equations_of, with_outputs
from .notation import glossary, left_side

_OF_ERRORS = "Errors and probability"
_OF_ANOTHER_RELEASE = "The run was made by another release, whose errors today's equations may not describe."
_CONSTANT_WITH_UNIT = re.compile(r"[\d.]+\u00a0\w+")


@dataclass
class Group:
    """The equations of one model, or of the errors."""

    title: str
    cases: list[str] = field(default_factory=list)
    new: dict[int, Equation] = field(default_factory=dict)
    earlier: list[int] = field(default_factory=list)
    """The numbers of the equations that an earlier group has already given."""
    symbols: dict[str, str] = field(default_factory=dict)
    remark: str = ""


@dataclass
class Listing:
    """The numbered equations of a report, in groups."""

    groups: list[Group] = field(default_factory=list)
    models_changed: bool = False
    _numbered: list[Equation] = field(default_factory=list)

    @classmethod
    def of(cls, result: Result) -> "Listing":
        """Return the equations of the result's models, followed by those of its errors."""
        found, by_model = cls(), dict[type[Model], list[tuple[Case, list[str]]]]()
        for case, outputs in with_outputs(result):
            by_model.setdefault(case.model, []).append((case, outputs))
        for model, cases in by_model.items():
            found._add_model(model, cases, result)
        changes = {each.code for each in (*result.changes, *result.summary.warnings)}
        found.models_changed = "model_changed" in changes
        if result.summary.format == 1 or "read_differently" in changes:
            found._add(Group(_OF_ERRORS, remark=_OF_ANOTHER_RELEASE), [])
        elif of_errors := list(errors.equations(result)):
            found._add(Group(_OF_ERRORS), of_errors)
        return found

    @property
    def works(self) -> list[str]:
        """The references that the equations cite, sorted."""
        return sorted({work for each in self._numbered for work in each.work.splitlines()})

    def _add_model(self, model: type[Model], cases: list[tuple[Case, list[str]]], result: Result) -> None:
        group = Group(model_title(model), list(dict.fromkeys(case.name for case, _ in cases)))
        try:
            found = _merged(_by_name(cases, result))
            names = glossary(model, found, [name for _, outputs in cases for name in outputs])
            group.symbols = {
                symbol: _meaning(model, name, [case for case, _ in cases]) for symbol, name in names.items()
            }
            group.remark = "" if found else "It gives no equations."
        except Exception as error:  # an error in a user's equations must not stop the report
            found, group.remark = [], f"Its equations could not be listed: {type(error).__name__}: {error}"
        self._add(group, [_in_shown_units(each, Wording.of(result)) for each in found])

    def _add(self, group: Group, equations: list[Equation]) -> None:
        for each in equations:
            if each in self._numbered:
                group.earlier.append(self._numbered.index(each) + 1)
            else:
                self._numbered.append(each)
                group.new[len(self._numbered)] = each
        self.groups.append(group)


def model_title(model: type[Model]) -> str:
    """Return the title of the group of a model's equations."""
    return f"The {model.name} model"


def _meaning(model: type[Model], name: str, cases: list[Case]) -> str:
    """Return the meaning of an input or output.

    An input's default is added if a case uses it, since no other part of the report shows it.
    """
    if name not in model.inputs:
        return model.outputs[name].meaning
    declared = model.inputs[name]
    if isinstance(declared.default, int | float) and any(name not in case.inputs for case in cases):
        return f"{declared.meaning} ({plain(declared.default, declared)} unless stated)"
    return declared.meaning


def _by_name(cases: list[tuple[Case, list[str]]], result: Result) -> dict[str, list[Equation]]:
    found: dict[str, list[Equation]] = {}
    for case, outputs in cases:  # a test and a prediction may share a name
        found.setdefault(case.name, []).extend(equations_of(case, outputs, result.sample.draws))
    return found


def _merged(of_cases: dict[str, list[Equation]]) -> list[Equation]:
    """Merge the cases' equations, keeping each case's order.

    Where cases have different forms of one, each form names its cases.
    """
    merged: list[Equation] = []
    users: list[list[str]] = []
    for name, equations in of_cases.items():
        place = 0
        for each in equations:
            index = next((index for index, other in enumerate(merged) if _agree(each, other)), None)
            if index is None:
                merged.insert(place, each)
                users.insert(place, [name])
                place += 1
            else:
                merged[index] = replace(each, lines=list(dict.fromkeys([*merged[index].lines, *each.lines])))
                users[index].append(name)
                place = max(place, index + 1)
    forms = Counter(each.meaning for each in merged)
    return [
        replace(each, meaning=f"{each.meaning}, for {listing(names)}") if forms[each.meaning] > 1 else each
        for each, names in zip(merged, users, strict=True)
    ]


def _agree(one: Equation, other: Equation) -> bool:
    """Return whether two equations can be merged: the same entry, with no symbol defined in two ways."""
    if replace(one, lines=()) != replace(other, lines=()):
        return False
    only_one, only_other = set(one.lines) - set(other.lines), set(other.lines) - set(one.lines)
    return not set(map(left_side, only_one)) & set(map(left_side, only_other))


def _in_shown_units(equation: Equation, worded: Wording) -> Equation:
    return replace(equation, lines=[_CONSTANT_WITH_UNIT.sub(lambda it: worded(it[0]), each) for each in equation.lines])
