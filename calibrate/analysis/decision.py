"""Whether a design passes, and which of its alternatives is the first that does.

A design is judged by its reliability index, or by its limit at characteristic values.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from reinforced_soil.core.fields import ROUNDING

from ..likelihood.forward import forward
from ..parallel import Work, parallel_map
from ..study.designs import alternatives, at_values
from ..study.types import Draws, Parameter, Prediction, Study
from .calculation import finite_or_none, ratios_of
from .cautious import cautious_values
from .forecast import Forecast
from .reliability import Reliability, assess
from .streams import stream

_NOTHING_UNCERTAIN = Draws({}, 1)


@dataclass(frozen=True)
class Verdict:
    """How one design fares. Each list has an entry for each row."""

    inputs: dict[str, float]
    """What sets it apart from the other options. An uncertain input is given by its prior's median."""
    margins: list[float | None]
    """The reliability index or, at characteristic values, the capacity over the demand. None if there is no answer."""
    is_bound: list[bool]
    """Whether the index is only a bound."""
    row_passes: list[bool]
    governing_row: int
    passes: bool
    checks: dict[str, float | None] = field(default_factory=dict)
    """For a whole code check, the least ratio of each separate check. The `margins` are then those of a row's own."""


@dataclass(frozen=True)
class Decision:
    """The verdict on each option of a prediction, or on the prediction itself if it has none."""

    target_index: float | None
    values: dict[str, float] | None
    """The characteristic value of each parameter, if the prediction is at those."""
    verdicts: list[Verdict]
    """Empty if there is no limit to meet."""
    chosen: int | None
    """The place of the first option that passes in every row."""
    shown: int
    """That of the option that the prediction's rows describe: the chosen one, or else the nearest to passing."""
    schedule: list[int | None]
    """For each row, the place of the first option that passes there."""


def decide(
    prediction: Prediction, study: Study, posterior: Draws, draws: Draws, seed: int
) -> tuple[Decision | None, Reliability | None]:
    """Return the decision that a prediction asks for, if any, with the reliability of the option that is shown.

    `posterior` is the whole sample, and `draws` come from `forecast_draws`.
    """
    if not (prediction.characteristic or prediction.target_index is not None):
        return None, None
    designs = alternatives(prediction, study)
    values, reliabilities = None, []
    if prediction.characteristic:
        values = cautious_values(designs, posterior)
        verdicts = [_by_limit(at_values(each, values)) for each in designs if each.has_limit]
    else:
        reliability = partial(_reliability, study=study, draws=draws, seed=seed)
        reliabilities = parallel_map(reliability, designs, Work.PYTHON, prediction.thread_safe)
        verdicts = [_by_index(each, prediction.target_index or 0) for each in reliabilities]
    verdicts = [replace(each, inputs=_described(prediction, place)) for place, each in enumerate(verdicts)]
    chosen = _first([each.passes for each in verdicts])
    shown = _nearest_to_passing(verdicts) if chosen is None else chosen
    schedule = [_first(passes) for passes in zip(*(each.row_passes for each in verdicts), strict=True)]
    decision = Decision(prediction.target_index, values, verdicts, chosen, shown, schedule)
    return decision, reliabilities[shown] if reliabilities else None


def _reliability(design: Prediction, study: Study, draws: Draws, seed: int) -> Reliability:
    """Every option has the same random numbers, so that their order is not left to chance."""
    forecast = Forecast.of(design, draws, stream(seed, design.name))
    return assess(forecast, study, stream(seed, f"{design.name}: reliability"))


def _by_index(reliability: Reliability, target: float) -> Verdict:
    rows = reliability.rows
    passes = [each.index >= target and each.bound != "near certain" for each in rows]
    is_bound = [each.bound is not None for each in rows]
    return Verdict({}, [each.index for each in rows], is_bound, passes, reliability.governing_row, all(passes))


def _by_limit(design: Prediction) -> Verdict:
    value, *of_limit = (
        forward(side, side.output_names, _NOTHING_UNCERTAIN).values[side.output.name][0] for side in design.sides
    )
    limit = of_limit[0] if of_limit else np.broadcast_to(np.asarray(design.limit), value.shape)
    capacity, demand = (value, limit) if design.fails == "below" else (limit, value)
    passes = capacity >= demand - ROUNDING * np.abs(demand)
    with np.errstate(all="ignore"):
        ratios = np.where(demand > 0, capacity / demand, np.nan)
    checks = {}
    if (check := design.model.design_check) and design.output.name == check.overall:
        # A check of the whole would otherwise hide the differences between rows, and between options.
        separate = ratios_of(design)
        checks = {name: finite_or_none(each.min()) for name, each in separate.items()}
        ratios = np.min([each for name, each in separate.items() if name in check.of_each_row], axis=0)
    # A row with no ratio comes first if it fails, and last if it passes.
    governing = int(np.where(np.isnan(ratios), np.where(passes, np.inf, -np.inf), ratios).argmin())
    margins = [finite_or_none(each) for each in ratios]
    return Verdict({}, margins, [False] * design.size, passes.tolist(), governing, bool(passes.all()), checks)


def _described(prediction: Prediction, place: int) -> dict[str, float]:
    option = prediction.options[place] if prediction.options else {}
    return {name: each.prior.middle if isinstance(each, Parameter) else float(each) for name, each in option.items()}


def _first(passes: Sequence[bool]) -> int | None:
    return passes.index(True) if True in passes else None


def _nearest_to_passing(verdicts: list[Verdict]) -> int:
    def least_margin(place: int) -> float:
        margins = [*verdicts[place].margins, *verdicts[place].checks.values()]
        return min(-np.inf if each is None else each for each in margins)

    return max(range(len(verdicts)), key=least_margin, default=0)
