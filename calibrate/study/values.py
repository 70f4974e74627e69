"""One value of a study file: a number with its unit, a prior, or the name of a shared parameter."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from reinforced_soil import Array, Input
from reinforced_soil.core.errors import unknown
from reinforced_soil.core.fields import FINITE, Interval, Quantity

from ..common import units
from ..common.errors import InputError
from ..common.problems import Problems, at
from .types import Number, Parameter, Prior

_PRIOR_KEYS = {
    "normal": ("mean", "sd"),
    "lognormal": ("median", "gsd"),
    "uniform": ("low", "high"),
    "loguniform": ("low", "high"),
}


@dataclass(frozen=True, repr=False)
class Reference:
    """Stands where a study names one of the unknowns of its `[parameters]`."""

    name: str
    use: Callable[[Quantity, str, bool], Parameter]
    """Gives the parameter as this quantity, at this place, and whether it is a model's input there."""

    def __repr__(self) -> str:
        return f"the parameter {self.name}"


def named_parameter(written: Any) -> str | None:
    """The name in `{ parameter = "NAME" }`, if that is what was written."""
    is_reference = isinstance(written, dict) and len(written) == 1 and isinstance(written.get("parameter"), str)
    return written["parameter"] if is_reference else None


def valid_range(quantity: Quantity) -> Interval:
    return quantity.valid if isinstance(quantity, Input) else FINITE


def with_unit(value: float, unit: str) -> str:
    return f"{value:.6g}" if unit == "-" else f"{value:.6g} {unit}"


def out_of_range(value: float, quantity: Quantity) -> str:
    unit = "" if quantity.unit == "-" else f" {quantity.unit}"
    return f"must be {valid_range(quantity)}{unit}, not {with_unit(value, quantity.unit)}"


def constant(written: Any, quantity: Quantity, place: str, problems: Problems) -> float:
    """A number within the quantity's range."""
    if isinstance(written, Reference):
        raise InputError(f"parameters.{written.name} has a prior, and only a known value may stand here")
    value = units.parse(written, quantity.unit)
    if not valid_range(quantity).contains(value):
        raise InputError(out_of_range(value, quantity))
    question_unit(str(written), np.asarray(value), quantity, place, problems)
    return value


def number(written: Any, quantity: Quantity, name: str, problems: Problems, *, physical: bool = True) -> Number:
    """A constant, a shared parameter, or the parameter called `name` if a prior was written."""
    if isinstance(written, Reference):
        return written.use(quantity, name, physical)
    if not isinstance(written, dict):
        return np.asarray(constant(written, quantity, name, problems))
    return uncertain(written, quantity, name, problems, physical=physical)


def uncertain(written: dict[str, Any], quantity: Quantity, name: str, problems: Problems, physical: bool) -> Parameter:
    """The parameter with this prior."""
    prior = _prior(written, quantity)
    question_unit(" ".join(map(str, written.values())), np.asarray(prior.middle), quantity, name, problems)
    return Parameter(name, prior, quantity, physical)


def question_unit(written: str, values: Array, quantity: Quantity, place: str, problems: Problems) -> None:
    """Warn of a unit that could be read two ways, or of a size that is plausible only in another unit."""
    if doubt := units.doubt(written):
        problems.warn("unit_assumed", f"{place}: {doubt}.")
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not sizes.size:
        return
    size = float(np.median(sizes))
    if not quantity.usual[0] <= size <= quantity.usual[1]:
        usual = f"{quantity.usual[0]:g} to {with_unit(quantity.usual[1], quantity.unit)}"
        problems.warn(
            "implausible_value",
            f"{place}: {with_unit(size, quantity.unit)} is unusual for the {quantity.meaning} (usually {usual}). "
            + ("Check its unit: a number in per cent needs its % sign." if quantity.percent else "Check its unit."),
        )


def _prior(written: dict[str, Any], quantity: Quantity) -> Prior:
    kind = written.get("prior")
    if "parameter" in written:
        raise InputError('a shared parameter is written { parameter = "NAME" }, with its prior under [parameters]')
    if kind is None:
        raise InputError('a table here is a prior, and needs prior = "normal", "lognormal", "uniform" or "loguniform"')
    if not isinstance(kind, str) or kind not in _PRIOR_KEYS:
        raise InputError(unknown("prior", str(kind), _PRIOR_KEYS))
    allowed = dict.fromkeys([*_PRIOR_KEYS[kind], "low", "high"])
    given = {}
    for name in written:
        if name == "prior":
            continue
        if name not in allowed:
            raise InputError(
                unknown("key", name, allowed) + f" (a {kind} prior takes {' and '.join(_PRIOR_KEYS[kind])})"
            )
        with at(name):
            given[name] = units.parse(written[name], "-" if name == "gsd" else quantity.unit)
            if math.isinf(given[name]):
                raise InputError("must be finite")
    if missing := [name for name in _PRIOR_KEYS[kind] if name not in given]:
        raise InputError(f"a {kind} prior needs {' and '.join(missing)}")
    return _cut(kind, given, quantity)


def _cut(kind: Any, given: dict[str, float], quantity: Quantity) -> Prior:
    """The prior, cut to the values that the quantity can take."""
    floors = {"sd": 0, "median": 0, "gsd": 1}
    if kind == "loguniform":
        floors["low"] = 0
    for name, floor in floors.items():
        if given.get(name, math.inf) <= floor:
            hint = " (it is a factor, such as 1.5)" if name == "gsd" else ""
            raise InputError(f"{name} must be above {floor}{hint}, not {given[name]:g}")
    if given.get("gsd", 1) > 1000:
        raise InputError("gsd is a factor, such as 1.5, and must be at most 1000")
    low, high, valid = given.get("low", -math.inf), given.get("high", math.inf), valid_range(quantity)
    if low >= high:
        raise InputError(f"low ({low:g}) must be below high ({high:g})")
    low, high = max(low, valid.low), min(high, valid.high)
    if kind.startswith("log"):
        low = max(low, 0)
    if low >= high:
        raise InputError(f"the prior lies wholly outside the possible range: the value must be {valid}")
    if kind.endswith("uniform"):
        return Prior(kind, low=low, high=high)
    centre, spread = (given[name] for name in _PRIOR_KEYS[kind])
    if not low <= centre <= high:
        raise InputError(f"the prior's centre, {centre:g}, is outside the possible range, {low:g} to {high:g}")
    return Prior(kind, centre, spread, low, high)
