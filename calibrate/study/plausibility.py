"""Warnings about a test or prediction that was read without fault, but may not be what was meant."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from reinforced_soil import Array, MissingInput

from ..common.problems import Problems
from .inputs import used_inputs
from .materials import same_value
from .model_error.coordinates import errs_along, over_the_priors
from .readings.columns import PER_CENT_ADVICE, largest_fraction
from .readings.curves import CURVE_POINTS, deliberate
from .types import Case, Observed, Test
from .values import with_unit

_PROBED_ROWS = 4


def warn_about_sweep(observed: Observed, inputs: Mapping[str, Array], place: str, problems: Problems) -> None:
    """Warn if readings vary smoothly over a wide range at constant inputs: they follow a variable that was not read."""
    for rows in _stretches(observed, inputs):
        if len(rows) < CURVE_POINTS or not observed.exact[rows].all():
            continue
        readings = observed.low[rows]
        wide = np.ptp(readings) > 0.3 * np.abs(readings).max()
        # For independent noise, the mean square of successive differences is twice the variance.
        smooth = np.mean(np.diff(readings) ** 2) < 0.5 * readings.var()
        if wide and smooth and not deliberate({name: each[observed.rows[rows]] for name, each in inputs.items()}):
            span = f"{readings.min():.4g} to {with_unit(float(f'{readings.max():.4g}'), observed.output.unit)}"
            problems.warn(
                "readings_sweep",
                f"{place}: {observed.output.name} sweeps from {span} while no input changes, so the model takes the "
                "whole curve for repeats of one value. Keep the rows that it describes, such as the plateau, with "
                "rows.where on the displacement or time column; rows.until_peak drops those after a peak.",
            )
            return


def _stretches(observed: Observed, inputs: Mapping[str, Array]) -> Iterator[Array]:
    """Yield each series, split where an input steps to another level. A logged normal stress never repeats exactly."""
    series = pd.Series(observed.series)
    for rows in series.groupby(series).indices.values():
        steps = np.zeros(len(rows) - 1, dtype=bool)
        for values in deliberate({name: each[observed.rows[rows]] for name, each in inputs.items()}).values():
            steps |= np.abs(np.diff(values)) > 0.1 * np.ptp(values)
        yield from np.split(rows, np.flatnonzero(steps) + 1)


def warn_about_plain_numbers(test: Test, unitless: Collection[str], problems: Problems) -> None:
    """Warn if a strain with no unit, read as a fraction, is plausible under the priors only as a percentage."""
    for observed in test.observed:
        name, largest = observed.output.name, int(np.abs(observed.middle).argmax())
        reading = abs(observed.middle[largest])
        # A value too large to be a fraction has already been warned about.
        if name not in unitless or not observed.output.percent or reading > largest_fraction(observed.output):
            continue
        outcome = test.model.attempt([name], over_the_priors(test.at_rows(observed.rows[[largest]])))
        modelled = np.abs(outcome.answers(name))
        modelled = modelled[np.isfinite(modelled)]
        if modelled.size and reading > 5 * modelled.max() and reading / 100 < 5 * modelled.max():
            problems.warn(
                "implausible_value",
                f"tests.{test.name}: {name} has no unit, so {reading:.4g} was read as {100 * reading:.4g} %, where the "
                f"priors give up to about {100 * modelled.max():.2g} %. {PER_CENT_ADVICE}",
            )


def warn_about_unused(
    case: Case, stated: Collection[str], place: str, problems: Problems, outputs: Collection[str] = ()
) -> None:
    """Warn of each `stated` input that changes nothing. A material's properties describe it, used or not."""
    _warn_about_ignored_properties(case, outputs or case.output_names, place, problems)
    names = [name for name in stated if not _is_property(case, name)]
    if not names:
        return
    inputs = {name: _middle(value) for name, value in over_the_priors(case.at_some_rows(_PROBED_ROWS)).items()}
    tracked = _TrackedInputs(inputs)
    for name in outputs or case.output_names:
        output = case.model.outputs[name]
        for shown in (name, *output.beside, *output.governed_by):
            with suppress(MissingInput):
                case.model.attempt([shown], tracked)
    if set(names) - tracked.seen:
        case.model.flags(tracked)
    for name in names:
        if name not in tracked.seen and not _locates_the_error(case, inputs, name):
            problems.warn(
                "input_unused",
                f"{place}: {name} has no effect on {' or '.join(case.output_names)} in the {case.model.name} model. "
                "Remove it, or check that this is the output that you mean.",
            )


def _warn_about_ignored_properties(case: Case, outputs: Collection[str], place: str, problems: Problems) -> None:
    """Warn of a property that the case ignores, as it may a cohesion, if it uses the angle that goes with it."""
    modifiers = {name: each.modifies for name, each in case.model.inputs.items() if each.modifies}
    stated = [name for name in modifiers if name in case.inputs and not same_value(case.inputs[name], np.zeros(()))]
    used = used_inputs(case.model, list(outputs), case.inputs) if stated else frozenset()
    for name in stated:
        if name not in used and not used.isdisjoint(modifiers[name]):
            message = f"{place}: the {case.model.name} model ignores the soil's {name} here, and uses its angle alone."
            problems.warn("strength_ignored", message)


class _TrackedInputs(dict[str, Any]):
    """Inputs that record which of them a model looked up."""

    def __init__(self, inputs: Mapping[str, Any]) -> None:
        super().__init__(inputs)
        self.seen: set[object] = set()

    def __contains__(self, name: object) -> bool:
        self.seen.add(name)
        return super().__contains__(name)


def _is_property(case: Case, name: str) -> bool:
    return case.model.declaration(name).material is not None


def _middle(value: Any) -> Any:
    """Return the median of a parameter's column of values. Any other value is returned unchanged."""
    return np.median(value, axis=0) if np.ndim(value) == 2 else value


def _locates_the_error(case: Case, inputs: Mapping[str, Any], name: str) -> bool:
    """Return whether a coordinate of these outputs' model error needs the input `name`."""
    model = case.model
    without = {key: value for key, value in inputs.items() if key != name}
    lost = model.locate(inputs).keys() - model.locate(without).keys()
    return any(errs_along(case, coordinate) for coordinate in lost)
