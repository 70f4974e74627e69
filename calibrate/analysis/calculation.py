"""A code check at characteristic values, with the figures that a checker needs to follow it."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array, MissingInput
from reinforced_soil.core.design_check import DesignCheck
from reinforced_soil.core.equations import Used
from reinforced_soil.core.fields import ROUNDING

from ..study.types import Prediction

_WORD = re.compile(r"(?<![\w\u00a0])[^\W\d_²][*′]?(?:[^\W\d_²]*)(?:_[^\W_²]+)?")


@dataclass(frozen=True)
class WorkedStep:
    """One line of the calculation, with its numbers in kPa, m, kN, hours and degrees."""

    meaning: str
    symbol: str
    formula: str
    numbers: str
    """The formula, with a number in place of each symbol."""
    value: float | None
    unit: str


@dataclass(frozen=True)
class CheckResult:
    """The least ratio of one of the code's checks."""

    output: str
    ratio: float | None
    row: int
    passes: bool


@dataclass(frozen=True)
class Calculation:
    """The code check of one design."""

    checks: list[CheckResult]
    columns: dict[str, list[float | None]]
    """The table of rows: inputs and outputs, by name."""
    inputs: dict[str, list[float]]
    """The least and greatest value of each numeric input that the check uses, defaults included."""
    worked_row: int
    steps: list[WorkedStep]
    notes: list[str]


def calculation(design: Prediction) -> Calculation | None:
    """Return the calculation behind a prediction with nothing uncertain, or None if it is not of a code's check."""
    check = design.model.design_check
    if check is None or design.output.name not in (check.overall, *check.ratios):
        return None
    wanted = frozenset([design.output.name])
    with np.errstate(all="ignore"):
        read = design.model.attempt(wanted, design.inputs).used
    case, ratios = Used(design.model, design.inputs, design.size, frozenset(), wanted, read), ratios_of(design)
    checks = [_least(name, each) for name, each in ratios.items()]
    row = min(checks, key=lambda each: (each.output not in check.of_each_row, each.ratio or 0)).row
    steps = _worked(design, case, check, row)
    found = {name: case.values(name) for name in (*check.schedule, *check.shown)}
    found |= {name: each for name, each in ratios.items() if name in check.of_each_row}
    columns = {name: list(map(finite_or_none, each)) for name, each in found.items() if each is not None}
    return Calculation(checks, columns, _inputs(design, case, steps), row, steps, list(check.notes(case)))


def ratios_of(design: Prediction) -> dict[str, Array]:
    """Return, for each row, the ratio of every separate check that the prediction makes. It is NaN with no answer."""
    check, found = design.model.design_check, {}
    assert check
    for name in check.ratios if design.output.name == check.overall else design.output_names:
        with suppress(MissingInput):
            found[name] = np.broadcast_to(design.model.attempt([name], design.inputs).answers(name), design.size)
    return found


def finite_or_none(value: float) -> float | None:
    """Return the value as a summary stores it."""
    return float(value) if np.isfinite(value) else None


def _least(name: str, ratios: Array) -> CheckResult:
    row = int(np.nan_to_num(ratios, nan=-np.inf).argmin())
    return CheckResult(name, finite_or_none(ratios[row]), row, bool(ratios[row] >= 1 - ROUNDING))


def _by_symbol(design: Prediction) -> dict[str, str]:
    return {each.symbol: name for name, each in design.model.inputs.items() if each.symbol}


def _worked(design: Prediction, case: Used, check: DesignCheck, row: int) -> list[WorkedStep]:
    attributes, worked = _by_symbol(design) | dict(check.symbols), []

    def value_of(attribute: str) -> float | None:
        values = case.values(attribute)
        return None if values is None else finite_or_none(values[row])

    def number(symbol: re.Match[str]) -> str:
        value = value_of(attributes[symbol[0]]) if symbol[0] in attributes else None
        if value is None:
            return symbol[0]
        return np.format_float_positional(value, precision=4, fractional=False, trim="-")

    for step in check.steps(case):
        numbers = _WORD.sub(number, step.formula)
        worked.append(WorkedStep(step.meaning, step.symbol, step.formula, numbers, value_of(step.attribute), step.unit))
        attributes[step.symbol] = step.attribute
    return worked


def _inputs(design: Prediction, case: Used, steps: list[WorkedStep]) -> dict[str, list[float]]:
    """Return the inputs that the model read, and those whose defaults appear in the steps."""
    symbols = {symbol for step in steps for symbol in _WORD.findall(step.formula)} - {step.symbol for step in steps}
    with_default = {name: each for name, each in design.model.inputs.items() if each.default is not None}
    names = case.read | {name for name, each in with_default.items() if each.symbol in symbols}
    found = {name: case.values(name) for name in design.model.inputs if name in names}
    return {name: [float(each.min()), float(each.max())] for name, each in found.items() if each is not None}
