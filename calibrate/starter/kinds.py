"""Which kind of material the default priors are for. The readings choose between kinds, and never narrow a prior."""

import re
from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array, Model, TypicalTest
from reinforced_soil.core.errors import unknown
from reinforced_soil.core.typical import Kind

from ..common import units
from ..common.errors import InputError
from .curves import Curve
from .data_lines import divisor
from .inputs import lab_inputs
from .matching import Match, measured
from .placeholders import respelt, trial

_DECISIVE_MISFIT = 1.0  # in powers of ten
_MAX_ROWS = 200
_ELASTIC_FRACTION = 0.6  # of the peak load; below it, steel has not yet yielded


@dataclass(frozen=True)
class Clues:
    """What tells the kind of material, besides the readings."""

    asked: Kind | None
    text: str
    """The files' names and preambles."""


def named_kind(model: type[Model], typical: TypicalTest, name: str) -> Kind:
    """Return the kind of material that the user named."""
    kinds = {each.name: each for each in typical.kinds}
    if name not in kinds:
        none = f"{model.name} has the same priors for every material; leave it out"
        raise InputError(unknown("material", name, kinds) if kinds else f"material: {none}")
    return kinds[name]


def choose_kind(model: type[Model], typical: TypicalTest, curves: list[Curve], clues: Clues) -> tuple[Kind | None, str]:
    """Return the kind of material, and the reason for choosing it."""
    kinds = {each.name: each for each in typical.kinds}
    if clues.asked:
        return clues.asked, "as you asked"
    if not kinds:
        return None, ""
    if curves and len(kinds) > 1:
        misfits = {name: _log_misfit(model, typical, kind, curves[0]) for name, kind in kinds.items()}
        best, second, *_ = sorted(misfits, key=lambda name: misfits[name])
        if misfits[second] - misfits[best] > _DECISIVE_MISFIT:
            return kinds[best], "judged by the order of magnitude of the readings"
    mentioned = [each for each in typical.kinds if re.search(each.pattern, clues.text, re.IGNORECASE)]
    if len(mentioned) == 1:
        return mentioned[0], "as the file's words suggest"
    return typical.kinds[0], "by default"


def _log_misfit(model: type[Model], typical: TypicalTest, kind: Kind, curve: Curve) -> float:
    """Return the orders of magnitude between the readings and the prediction at the middle of this kind's priors.

    It is NaN if that cannot be computed.
    """
    outputs = measured(model, curve.matches)
    if outputs[0] not in curve.matches or any(each.lacks_unit for each in curve.matches.values()):
        return np.nan
    inputs = respelt(model, lab_inputs(model, typical, [curve], kind), kind)
    columns = {name: _converted(curve, each) for name, each in curve.matches.items()}
    for name, each in curve.matches.items():
        if each.header.offset:
            columns[name] = columns[name] + (inputs | columns)[each.header.offset]
    usable = np.isfinite(list(columns.values())).all(axis=0)
    for name in columns.keys() & model.inputs.keys():
        usable &= model.inputs[name].valid.contains(columns[name])
    for name in columns.keys() & set(typical.loads):
        so_far = np.fmax.accumulate(columns[name])
        early = usable & (so_far <= _ELASTIC_FRACTION * so_far[-1]) & (columns[outputs[0]] > 0)
        usable = early if early.any() else usable
    rows = np.flatnonzero(usable)
    rows = rows[:: len(rows) // _MAX_ROWS + 1]
    if not rows.size:
        return np.nan
    given = {name: values[rows] for name, values in columns.items() if name in model.inputs}
    expected = trial(model, outputs[:1], inputs, given).values[outputs[0]]
    with np.errstate(all="ignore"):
        powers = np.log10(np.abs(columns[outputs[0]][rows] / expected))
    powers = powers[np.isfinite(powers)]
    return float(abs(np.median(powers))) if powers.size else np.nan


def _converted(curve: Curve, match: Match) -> Array:
    per, numbers = match.header.per, match.numbers
    if match.header.zero_first:
        numbers = numbers - numbers[0]
    return numbers / units.parse(divisor(curve, per)[0], per.unit) if per else numbers
