"""The characteristic value of each uncertain input of a prediction: the end of its 90 % interval that is unsafe."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from reinforced_soil import Array, MissingInput

from ..likelihood.forward import forward
from ..study.types import Draws, Parameter, Prediction

_LEVELS = np.array([0.05, 0.5, 0.95])
_NO_EFFECT = 1e-9


def cautious_values(designs: Sequence[Prediction], posterior: Draws) -> dict[str, float]:
    """Return one value for each uncertain input of some alternative designs, by the parameter's name.

    A strength is at its 5 % point. Anything else is at whichever of its 5 and 95 % points does harm, or at its median
    if it has no effect, or helps one check and harms another, as a unit weight can.
    """
    parameters = {each.name: each for design in designs for each in design.parameters}
    points = {name: _quantiles(each, posterior) for name, each in parameters.items()}
    # Two draws for each parameter, at its ends, with the others at their medians.
    values = {name: np.full(2 * len(points), each[1]) for name, each in points.items()}
    for place, name in enumerate(points):
        values[name][2 * place : 2 * place + 2] = points[name][[0, 2]]
    if not points:
        return {}
    safety = np.hstack([_safety(design, Draws(values, 2 * len(points))) for design in designs])
    gains = np.nan_to_num(safety[1::2] - safety[::2])
    tolerance = _NO_EFFECT * np.nan_to_num(np.abs(safety[::2]))
    helps, harms = (gains > tolerance).any(axis=1), (gains < -tolerance).any(axis=1)
    strengths = {name for design in designs for name in _strengths(design)}
    found = {}
    for name, is_helpful, is_harmful in zip(points, helps, harms, strict=True):
        low, median, high = points[name].tolist()
        if is_harmful and not is_helpful:
            found[name] = high
        else:
            found[name] = low if name in strengths or (is_helpful and not is_harmful) else median
    return found


def _quantiles(parameter: Parameter, posterior: Draws) -> Array:
    if parameter.name in posterior.values:
        return np.quantile(posterior.values[parameter.name], _LEVELS)
    return parameter.prior.quantile(_LEVELS)


def _strengths(design: Prediction) -> list[str]:
    uncertain = {key: each for key, each in design.inputs.items() if isinstance(each, Parameter)}
    return [each.name for key, each in uncertain.items() if design.model.numeric(key).measures == "strength"]


def _safety(design: Prediction, draws: Draws) -> Array:
    """Return figures that rise with safety, as (draws, figures): for the output, its limit, and its separate checks."""
    sign = 1 if design.fails == "below" else -1
    own = forward(design, design.output_names, draws).values[design.output.name]
    if design.limit_output:
        (limit,) = forward(design, design.limit_output.output_names, draws).values.values()
    else:
        limit = np.zeros(()) if design.limit is None else draws.of(design.limit)
    with np.errstate(all="ignore"):
        figures = [sign * np.where(limit > 0, own / limit, own - limit)]
    for name in design.output.governed_by if design.output.resistance else ():
        with suppress(MissingInput):
            figures.append(sign * forward(design, [name], draws).values[name])
    return np.hstack(figures)
