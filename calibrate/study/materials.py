"""A study's soils, reinforcements and interfaces."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np

from reinforced_soil import Input, models
from reinforced_soil.core.errors import unknown

from ..errors import InputError
from ..problems import Problems, at
from . import values
from .schema import StudyEntry
from .types import Materials, Parameter, Value


def read_materials(entry: StudyEntry, known: Materials, problems: Problems) -> Materials:
    """The `known` materials, with what the study adds to them."""
    soils, reinforcements, interfaces = dict(known.soils), dict(known.reinforcements), dict(known.interfaces)
    interface_tables = {
        (soil, reinforcement): written
        for soil, by_reinforcement in entry.interfaces.items()
        for reinforcement, written in by_reinforcement.items()
    }
    for name, written in entry.soils.items():
        soils[name] = _table("soil", name, written, soils.get(name, {}), problems)
    for name, written in entry.reinforcements.items():
        reinforcements[name] = _table("reinforcement", name, written, reinforcements.get(name, {}), problems)
    for (soil, reinforcement), written in interface_tables.items():
        name = f"{soil}.{reinforcement}"
        with problems.at(f"interfaces.{name}"):
            if soil not in soils:
                raise InputError(unknown("soil", soil, soils))
            if reinforcement not in reinforcements:
                raise InputError(unknown("reinforcement", reinforcement, reinforcements))
        before = interfaces.get((soil, reinforcement), {})
        interfaces[soil, reinforcement] = _table("interface", name, written, before, problems)
    return Materials(soils, reinforcements, interfaces)


def _table(
    kind: str, name: str, written: Mapping[str, Any], before: Mapping[str, Value], problems: Problems
) -> dict[str, Value]:
    """One material's properties. Those that it had `before` cannot change."""
    declared, found = properties(kind), dict(before)
    for key, value in written.items():
        place = f"{kind}s.{name}.{key}"
        try:
            with at(place):
                number = _property(key, value, f"{name}.{key}", declared, found, problems)
        except InputError as error:
            problems.errors += error.problems
            # The study will be refused. A stand-in keeps each test from calling the value missing as well.
            for meant in get_close_matches(key[:80], declared, n=1, cutoff=0.5):
                found.setdefault(meant, np.asarray(np.nan))
            continue
        if key in before and not _same(before[key], number):
            mend = "give the new material a name of its own, or run again"
            problems.errors.append(f"{place} differs from the run's; {mend}")
        found[key] = before.get(key, number)
    return found


def _property(
    key: str, written: Any, name: str, declared: Mapping[str, Input], given: Mapping[str, Value], problems: Problems
) -> Value:
    if key not in declared:
        raise InputError(unknown("key", key, declared))
    for other in _other_spellings(key, declared):
        if other in given:
            raise InputError(f"{other} and {key} say the same thing; give only one")
    return values.number(written, declared[key], name, problems)


def properties(kind: str) -> dict[str, Input]:
    """What a material of this kind may state. Where models differ, the first to be registered has its way."""
    found: dict[str, Input] = {}
    for model in models().values():
        for name, declared in model.inputs.items():
            if declared.material == kind:
                found.setdefault(name, declared)
    return found


def _other_spellings(key: str, declared: Mapping[str, Input]) -> list[str]:
    main = {name: each.stands_for[0] if each.stands_for else name for name, each in declared.items()}
    return [name for name in declared if name != key and main[name] == main[key]]


def _same(one: Value, other: Value) -> bool:
    if isinstance(one, Parameter) or isinstance(other, Parameter):
        return isinstance(one, Parameter) and isinstance(other, Parameter) and one == other
    return bool(np.allclose(one, other, rtol=1e-12, atol=0))
