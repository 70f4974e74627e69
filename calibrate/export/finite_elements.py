"""fe_parameters.csv: each material's constants for a finite-element program, as sets that can be used together."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reinforced_soil import Array, Choice, Input

from ..analysis.streams import stream
from ..common.display import share
from ..likelihood.priors import with_prior_draws
from ..results.result import Result
from ..study.assumed import default_priors
from ..study.inputs import used_parameters
from ..study.types import Case, Draws, Materials, Parameter, Value, by_row
from . import conversions
from .caveats import caveats
from .conversions import Constant

JOINT_SETS = 5
_SETS = ("median", "characteristic_mean", "characteristic_local")
_COLUMNS = [
    "kind", "material", "parameter", "unit", *_SETS, *(f"set_{number + 1}" for number in range(JOINT_SETS)),
    "q05", "q95", "conversion", "basis",
]  # fmt: skip
_IDENTIFIED = {"yes": "identified", "weakly": "weakly identified", "no": "not identified"}


@dataclass(frozen=True)
class _Row:
    """One constant of one material. Its `draws` are NaN where it has no value, and so is an unknown one of `sets`."""

    kind: str
    material: str
    constant: Constant
    draws: Array
    sets: Array
    """Its value in each of `_SETS`."""
    basis: tuple[str, ...]


def parameter_table(result: Result) -> pd.DataFrame:
    """Return a table with a row for each constant that the study's materials define."""
    rows = list(_rows(result))
    chosen = _joint_draws(rows, result)
    lines = []
    for row in rows:
        defined = row.draws[np.isfinite(row.draws)]
        basis = list(row.basis)
        if missing := 1 - defined.size / row.draws.size:
            basis.append(f"it has no value in {share(missing)} of the draws, which are left out")
        joint = [*row.draws[chosen], *[np.nan] * (JOINT_SETS - len(chosen))]
        names = row.kind, row.material, row.constant.name, row.constant.unit
        numbers = *row.sets, *joint, *_quantiles(row.draws, [0.05, 0.95])
        lines.append([*names, *numbers, row.constant.conversion, "; ".join(basis)])
    table = pd.DataFrame(lines, columns=_COLUMNS)
    return table.assign(caveat=caveats(result)) if caveats(result) else table


def _rows(result: Result) -> Iterator[_Row]:
    materials = _materials(result)
    draws = with_prior_draws(result.sample.draws, materials.parameters, _random(result, "priors"))

    def rows_of(
        kind: str, name: str, table: Mapping[str, Value], constants: Iterable[Constant], others: Mapping[str, _Row]
    ) -> dict[str, _Row]:
        found: dict[str, _Row] = {}
        for each in constants:
            numbers = _from_others(each, {**others, **found}) if each.dependent else _own(each, table, draws, result)
            found[each.name] = _Row(kind, name, each, *numbers)
        return found

    soils = {}
    for name, table in materials.soils.items():
        constants = conversions.of_soil(table, hardens=str(table.get("behaviour")) == "hardening")
        soils[name] = rows_of("soil", name, table, constants, {})
        yield from soils[name].values()
    for name, table in materials.reinforcements.items():
        yield from rows_of("reinforcement", name, table, conversions.of_reinforcement(table), {}).values()
    for (soil, reinforcement), table in materials.interfaces.items():
        of_soil = soils.get(soil, {})
        name = ".".join(dict.fromkeys((soil, reinforcement)))
        yield from rows_of("interface", name, table, conversions.of_interface(table, of_soil), of_soil).values()


def _materials(result: Result) -> Materials:
    """Return the study's materials, with those that a test states for itself, and with the priors of soils' links."""
    named = (result.questions or result.study).materials
    found = Materials(dict(named.soils), dict(named.reinforcements), dict(named.interfaces))
    for test in result.study.fitted:
        if not test.soil and (own := _stated_in(test, "soil")):
            found.soils.setdefault(test.name, own)
        if not test.reinforcement and (own := _stated_in(test, "reinforcement")):
            found.reinforcements.setdefault(test.name, own)
        if (test.soil, test.reinforcement) not in named.interfaces and (own := _stated_in(test, "interface")):
            found.interfaces.setdefault((test.soil or test.name, test.name), own)
    for name, table in found.soils.items():
        bare = Case(name=name, model=conversions.bare_soil(), inputs=table, size=1, soil=name)
        found.soils[name] = table | default_priors(bare, found)
    return found


def _stated_in(test: Case, kind: str) -> dict[str, Value]:
    """Return a test's inputs of this kind of material, or none if all are known or any differs from row to row."""
    declared: dict[str, Input | Choice] = {**test.model.inputs, **test.model.choices}
    own = {key: value for key, value in test.inputs.items() if key in declared and declared[key].material == kind}
    return own if not by_row(own) and any(isinstance(each, Parameter) for each in own.values()) else {}


def _own(
    constant: Constant, table: Mapping[str, Value], draws: Draws, result: Result
) -> tuple[Array, Array, tuple[str, ...]]:
    """Return the draws, sets and basis of a constant that is computed from a material's properties."""
    uncertain = {key: each for key in constant.needs if isinstance(each := table.get(key), Parameter)}
    declared = conversions.bare_soil().inputs
    fixed = {key: table[key] if key in table else declared[key].default for key in constant.needs}
    values = {key: np.asarray(each) for key, each in fixed.items() if key not in uncertain and each is not None}
    own = constant.compute(values | {key: draws.values[each.name] for key, each in uncertain.items()})
    own = np.broadcast_to(own, draws.count)
    median, low = _quantiles(own, [0.5, 0.05])

    summaries = [result.summary.parameters.get(each.name) for each in uncertain.values()]
    if not constant.resists:
        low = local = median
    elif _measured(result).isdisjoint(uncertain.values()):
        local = low
    elif len(summaries) == 1 and summaries[0] and summaries[0].characteristic_local is not None:
        at_local = dict.fromkeys(uncertain, np.asarray(summaries[0].characteristic_local))
        local = float(constant.compute(values | at_local))
    else:  # the run has no joint distribution of several properties from specimen to specimen
        local = np.nan
    return own, np.array([median, low, local]), tuple(_basis(key, table, result) for key in constant.needs)


def _measured(result: Result) -> set[Parameter]:
    """Return the parameters that the readings of any fitted test depend on."""
    return {each for test in result.study.fitted for each in used_parameters(test, test.output_names)}


def _from_others(constant: Constant, others: Mapping[str, _Row]) -> tuple[Array, Array, tuple[str, ...]]:
    """Return the draws, sets and basis of a constant that is computed from other constants."""
    needed = {name: others[name] for name in constant.needs}
    return (
        constant.compute({name: each.draws for name, each in needed.items()}),
        constant.compute({name: each.sets for name, each in needed.items()}),
        tuple(dict.fromkeys(part for each in needed.values() for part in each.basis)),
    )


def _basis(key: str, table: Mapping[str, Value], result: Result) -> str:
    """Return how one property is known."""
    value = table.get(key)
    if not isinstance(value, Parameter):
        return f"{key}: {'not stated, so the default' if value is None else 'stated'}"
    if summary := result.summary.parameters.get(value.name):
        return f"{key}: posterior" + (f", {_IDENTIFIED[summary.identified]}" if summary.identified else "")
    if value.pooling:
        return f"{key}: drawn from its population, with no test of its own"
    return f"{key}: {'default prior' if value.assumed else 'prior'} only"


def _joint_draws(rows: list[_Row], result: Result) -> Array:
    """Return the indexes of a few random draws at which every constant has a value."""
    usable = np.ones(result.sample.draws.count, dtype=bool)
    for row in rows:
        usable &= np.isfinite(row.draws)
    return _random(result, "sets").permutation(np.flatnonzero(usable))[:JOINT_SETS]


def _quantiles(draws: Array, levels: list[float]) -> list[float]:
    defined = draws[np.isfinite(draws)]
    return np.quantile(defined, levels).tolist() if defined.size else [np.nan] * len(levels)


def _random(result: Result, purpose: str) -> np.random.Generator:
    return stream(result.summary.provenance.seed, f"finite-element {purpose}")
