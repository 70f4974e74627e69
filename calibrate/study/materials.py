"""A study's soils, reinforcements and interfaces."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np

from reinforced_soil import Choice, Input, models
from reinforced_soil.core.errors import unknown

from ..common.errors import InputError
from ..common.problems import Problems, at
from . import values
from .schema import StudyEntry
from .types import Materials, Parameter, Value

_Properties = Mapping[str, Input | Choice]


def read_materials(entry: StudyEntry, known: Materials, problems: Problems) -> Materials:
    """Return the `known` materials, with what the study adds to them."""
    # Copies, since a case may add a default prior to its material.
    soils = {name: dict(table) for name, table in known.soils.items()}
    reinforcements = {name: dict(table) for name, table in known.reinforcements.items()}
    interfaces = dict(known.interfaces)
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
    """Read one material's properties. Those that it had `before` cannot change."""
    declared: _Properties = {**properties(kind), **_choices(kind)}
    found = dict(before)
    for key, value in written.items():
        place = f"{kind}s.{name}.{key}"
        try:
            with at(place):
                number = _property(key, value, f"{name}.{key}", declared, found, problems)
        except InputError as error:
            problems.errors += error.problems
            # The study will be rejected. A placeholder stops each test from also reporting the value as missing.
            for meant in get_close_matches(key[:80], declared, n=1, cutoff=0.5):
                own = declared[meant]
                found.setdefault(meant, own.options[-1] if isinstance(own, Choice) else np.asarray(np.nan))
            continue
        if key in before and not same_value(before[key], number):
            remedy = "give the new material a name of its own, or run again"
            problems.errors.append(f"{place} differs from the run's; {remedy}")
        found[key] = before.get(key, number)
    return found


def _property(
    key: str, written: Any, name: str, declared: _Properties, given: Mapping[str, Value], problems: Problems
) -> Value:
    if key not in declared:
        raise InputError(unknown("key", key, declared))
    own = declared[key]
    if isinstance(own, Choice):
        if written not in own.options:
            raise InputError(unknown(key, str(written), own.options))
        return str(written)
    for other in _other_spellings(key, declared):
        if other in given:
            raise InputError(f"{other} and {key} say the same thing; give only one")
    return values.number(written, own, name, problems)


def properties(kind: str) -> dict[str, Input]:
    """Return the numeric properties that this kind of material may state.

    If models differ, the first registered wins.
    """
    found: dict[str, Input] = {}
    for model in models().values():
        for name, declared in model.inputs.items():
            if declared.material == kind:
                found.setdefault(name, declared)
    return found


def spellings(kind: str, key: str) -> list[str]:
    """Return the key, and any alternative keys for the same property of this kind of material."""
    declared = properties(kind)
    return [key, *(_other_spellings(key, declared) if key in declared else [])]


def _choices(kind: str) -> dict[str, Choice]:
    return {name: each for model in models().values() for name, each in model.choices.items() if each.material == kind}


def _other_spellings(key: str, declared: _Properties) -> list[str]:
    numeric = {name: each for name, each in declared.items() if isinstance(each, Input)}
    main = {name: each.stands_for[0] if each.stands_for else name for name, each in numeric.items()}
    return [name for name in numeric if name != key and main[name] == main[key]]


def same_value(one: Value, other: Value) -> bool:
    """Return whether two values are the same parameter, the same word, or equal numbers to within rounding."""
    if isinstance(one, Parameter) or isinstance(other, Parameter):
        return isinstance(one, Parameter) and isinstance(other, Parameter) and one == other
    if isinstance(one, str) or isinstance(other, str):
        return str(one) == str(other)
    return bool(np.allclose(one, other, rtol=1e-12, atol=0))
