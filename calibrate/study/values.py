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
from .pooling import argument_quantity, marginal_prior
from .priors import FAMILIES, Prior, checked_prior, family
from .types import Number, Parameter, Pooling


@dataclass(frozen=True, repr=False)
class Reference:
    """A placeholder where a study refers to an uncertain entry of its `[parameters]`."""

    name: str
    use: Callable[[Quantity, str, bool], Parameter]
    """Returns the parameter, given its quantity, its place, and whether it is a model's input there."""

    def __repr__(self) -> str:
        return f"the parameter {self.name}"


def named_parameter(written: Any) -> str | None:
    """Return the name in `{ parameter = "NAME" }`, if that is what was written."""
    is_reference = isinstance(written, dict) and len(written) == 1 and isinstance(written.get("parameter"), str)
    return written["parameter"] if is_reference else None


def valid_range(quantity: Quantity) -> Interval:
    """Return the values that a quantity may take: an input's declared range, or else any finite number."""
    return quantity.valid if isinstance(quantity, Input) else FINITE


def with_unit(value: float, unit: str) -> str:
    """Return the value and its unit as text."""
    return f"{value:.6g}" if unit == "-" else f"{value:.6g} {unit}"


def out_of_range(value: float, quantity: Quantity) -> str:
    """Return the part of a message that says that a value is outside the quantity's range."""
    unit = "" if quantity.unit == "-" else f" {quantity.unit}"
    return f"must be {valid_range(quantity)}{unit}, not {with_unit(value, quantity.unit)}"


def constant(written: Any, quantity: Quantity, place: str, problems: Problems) -> float:
    """Return a known value in the quantity's unit. Raise an `InputError` if it is out of range."""
    if isinstance(written, Reference):
        raise InputError(f"parameters.{written.name} has a prior, and only a known value may stand here")
    value = units.parse(written, quantity.unit)
    if not valid_range(quantity).contains(value):
        raise InputError(out_of_range(value, quantity))
    warn_about_unit(str(written), np.asarray(value), quantity, place, problems)
    return value


def number(written: Any, quantity: Quantity, name: str, problems: Problems, *, physical: bool = True) -> Number:
    """Return a constant, a shared parameter, or the parameter called `name` if a prior was written."""
    if isinstance(written, Reference):
        return written.use(quantity, name, physical)
    if not isinstance(written, dict):
        return np.asarray(constant(written, quantity, name, problems))
    return uncertain(written, quantity, name, problems, physical=physical)


def uncertain(written: dict[str, Any], quantity: Quantity, name: str, problems: Problems, physical: bool) -> Parameter:
    """Return the parameter with this prior."""
    prior, arguments = _prior(written, quantity, name, physical)
    warn_about_unit(" ".join(map(str, written.values())), np.asarray(prior.middle), quantity, name, problems)
    if not arguments:
        return Parameter(name, prior, quantity, physical)
    pooling = Pooling(prior, tuple(arguments.items()))
    return Parameter(name, marginal_prior(pooling), quantity, physical, pooling=pooling)


def warn_about_unit(written: str, values: Array, quantity: Quantity, place: str, problems: Problems) -> None:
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


def _prior(
    written: dict[str, Any], quantity: Quantity, owner: str, physical: bool
) -> tuple[Prior, dict[str, Parameter]]:
    """Return the prior, and those of its arguments that are parameters. It holds a representative value of each."""
    if "parameter" in written:
        raise InputError('a shared parameter is written { parameter = "NAME" }, with its prior under [parameters]')
    if written.get("prior") is None:
        *most, last = (f'"{name}"' for name in FAMILIES)
        raise InputError(f"a table here is a prior, and needs prior = {', '.join(most)} or {last}")
    kind = family(written["prior"])
    allowed, given = dict.fromkeys([*kind.keys, "low", "high"]), {}
    arguments: dict[str, Parameter] = {}
    for name in (each for each in written if each != "prior"):
        if name not in allowed:
            raise InputError(unknown("key", name, allowed) + f" (a {kind.name} prior takes {' and '.join(kind.keys)})")
        with at(name):
            if isinstance(reference := written[name], Reference):
                if name in ("low", "high") or not kind.can_be_pooled:
                    raise InputError(f"{reference} has a prior, and only a known value may stand here in a {kind.name}")
                arguments[name] = reference.use(argument_quantity(kind, name, quantity), f"{owner}.{name}", physical)
                given[name] = float(arguments[name].prior.quantile(np.asarray(0.5)))
                continue
            given[name] = units.parse(written[name], "-" if name in kind.unitless else quantity.unit)
            if math.isinf(given[name]):
                raise InputError("must be finite")
    if missing := [name for name in kind.keys if name not in given]:
        raise InputError(f"a {kind.name} prior needs {' and '.join(missing)}")
    ends = _truncation(given, valid_range(quantity), positive=kind.logarithmic)
    return checked_prior(kind, given, *ends), arguments


def _truncation(given: dict[str, float], valid: Interval, positive: bool) -> tuple[float, float]:
    """Return the ends of a prior: those that are `given`, within the values that the quantity can take."""
    low, high = given.get("low", -math.inf), given.get("high", math.inf)
    if low >= high:
        raise InputError(f"low ({low:g}) must be below high ({high:g})")
    low, high = max(low, valid.low, 0 if positive else -math.inf), min(high, valid.high)
    if low >= high:
        raise InputError(f"the prior lies wholly outside the possible range: the value must be {valid}")
    return low, high
