"""Checks for conflicts between a study and those it includes: duplicate names, material properties or readings."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import Any

import numpy as np

from reinforced_soil import ModelInputError

from ...common.display import listing
from ...common.problems import Problems
from ..materials import same_value, spellings
from ..model_error.coordinates import over_the_priors
from ..schema import StudyEntry
from ..types import Case, Materials, Parameter, Study, Test, Value
from .parts import HERE, Included

_MIN_DUPLICATE_READINGS = 3
_PROBED_ROWS = 8


def check_names(included: Included, entry: StudyEntry, problems: Problems) -> None:
    """Record an error for each test name, or conflicting `[parameters]` name, that occurs in two studies."""
    tests = [(part.place, test) for part in included.parts for test in part.study.tests]
    for (first, one), (second, other) in combinations(tests, 2):
        if one.name == other.name:
            twice = _same_readings(one, other)
            mend = "its readings would count twice, so include it by one route only" if twice else "rename one"
            problems.errors.append(f"tests.{one.name} is in both {first} and {second}; {mend}")
    for place, test in tests:
        if test.name in entry.tests:
            problems.errors.append(f"tests.{test.name} is in both {place} and {HERE}; rename or remove this one")
    tables = [*((part.place, part.study.shared) for part in included.parts), (HERE, entry.parameters)]
    for (first, ours), (second, theirs) in combinations(tables, 2):
        for name in (each for each in ours if each in theirs):
            if isinstance(ours[name], dict) or ours[name] != theirs[name]:
                problems.errors.append(f"parameters.{name} is in both {first} and {second}; keep one, or rename one")


def check_readings(included: Included, own: Sequence[Test], problems: Problems) -> None:
    """Record an error for each pair of fitted tests, from different studies, that have the same readings."""
    groups = [*((part.place, part.study.tests) for part in included.parts), (HERE, own)]
    for (first, ours), (second, theirs) in combinations(groups, 2):
        for one, other in product(ours, theirs):
            if one.role == other.role == "fit" and _same_readings(one, other):
                problems.errors.append(
                    f"tests.{other.name} of {second} has the readings of tests.{one.name} of {first}, so they would "
                    "count twice; remove one. Replicates with identical readings must be in one study"
                )


def joined_materials(included: Included, own: Materials, problems: Problems) -> Materials:
    """Return the materials of all the studies, merged.

    A study may add properties to another's material. Two may state the same property only if they agree on it.
    """
    groups = [*((part.place, part.study.materials) for part in included.parts), (HERE, own)]
    return Materials(
        _joined("soil", [(place, each.soils) for place, each in groups], problems),
        _joined("reinforcement", [(place, each.reinforcements) for place, each in groups], problems),
        _joined("interface", [(place, each.interfaces) for place, each in groups], problems),
    )


def warn_about_added_properties(calibrated: Study, opening: str, materials: Materials, problems: Problems) -> None:
    """Warn where a test of the `calibrated` study would have given other values with the properties added since.

    That study is an included one or a stored run's. The `opening` words introduce its test in the message.
    """
    for test in calibrated.tests:
        had = calibrated.materials.supply(test.model, test.soil, test.reinforcement)
        offered = materials.supply(test.model, test.soil, test.reinforcement)
        taken = {spelling for key in (*had, *test.inputs) for spelling in (key, *test.model.spellings(key))}
        added = {key: value for key, value in offered.items() if key not in taken}
        if added and (influential := _influential_properties(test, added)):
            problems.warn(
                "property_added",
                f"{opening} {test.name} is fitted as in {calibrated.name}, without {listing(influential)}, which "
                "would change what its model gives. So what it calibrates may mean something else here.",
            )


def _joined(
    kind: str, groups: list[tuple[str, Mapping[Any, Mapping[str, Value]]]], problems: Problems
) -> dict[Any, dict[str, Value]]:
    joined: dict[Any, dict[str, Value]] = {}
    places = {}
    for place, tables in groups:
        for name, table in tables.items():
            found = joined.setdefault(name, {})
            for key, value in table.items():
                earlier = next((each for each in spellings(kind, key) if each in found), None)
                if earlier is None:
                    found[key], places[name, key] = value, place
                elif earlier != key or not _agree(found[key], value):
                    material = name if isinstance(name, str) else ".".join(name)
                    spelled = "" if earlier == key else f" (as {earlier})"
                    problems.errors.append(
                        f"{kind}s.{material}.{key} is in both {places[name, earlier]}{spelled} and {place}; state it "
                        "once, or give a different material a name of its own"
                    )
    return joined


def _agree(one: Value, other: Value) -> bool:
    """Return whether two values agree.

    Two stated priors never do, even if equal: they may describe different materials that happen to share a name.
    """
    if isinstance(one, Parameter) and isinstance(other, Parameter):
        return one is other or (one.assumed and other.assumed)
    return same_value(one, other)


def _same_readings(one: Test, other: Test) -> bool:
    """Return whether most readings of the shorter test are also in the other.

    A match of only one or two readings counts only if the tests have the same materials.
    """
    if not set(one.output_names) & set(other.output_names):
        return False
    conditions = [name for name in one.inputs if _is_condition(one, name) and _is_condition(other, name)]
    ours, theirs = set(_readings(one, conditions)), set(_readings(other, conditions))
    common, fewest = len(ours & theirs), min(len(ours), len(theirs))
    if common >= _MIN_DUPLICATE_READINGS:
        return common > fewest / 2
    return 0 < common == fewest and (one.soil, one.reinforcement) == (other.soil, other.reinforcement)


def _is_condition(test: Test, name: str) -> bool:
    return isinstance(test.inputs.get(name), np.ndarray) and not test.model.numeric(name).material


def _readings(test: Test, conditions: list[str]) -> Iterator[tuple[str, ...]]:
    """Yield each reading with its conditions. Zeros are skipped, since any two curves may start with them."""
    inputs = [np.broadcast_to(np.asarray(test.inputs[name]), test.size) for name in conditions]
    for observed in test.observed:
        for row, low, high in zip(observed.rows, observed.low, observed.high, strict=True):
            if low or high:
                yield observed.output.name, *(f"{each:.6g}" for each in (low, high, *(at[row] for at in inputs)))


def _influential_properties(test: Test, added: Mapping[str, Value]) -> list[str]:
    """Return the `added` properties that the model reads, if they change its outputs anywhere over the priors."""
    some = test.at_some_rows(_PROBED_ROWS)
    before, _ = _modelled(some, {})
    try:
        after, used = _modelled(some, added)
    except ModelInputError:
        return sorted(added)
    if all(
        np.allclose(one, other, rtol=1e-6, atol=0, equal_nan=True) for one, other in zip(before, after, strict=True)
    ):
        return []
    return sorted(used & added.keys() or added)


def _modelled(case: Case, added: Mapping[str, Value]) -> tuple[list[np.ndarray], frozenset[str]]:
    """Return each output, NaN where there is no answer, and the inputs that were used."""
    outcome = case.model.attempt(case.output_names, over_the_priors(replace(case, inputs={**case.inputs, **added})))
    return [outcome.answers(name) for name in outcome.values], outcome.used
