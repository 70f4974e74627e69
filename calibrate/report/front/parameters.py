"""The short table of parameters."""

from collections.abc import Sequence
from dataclasses import dataclass

from scipy.special import ndtr

from ...common.display import NOTHING
from ...results.summary import Summary
from ...study.inputs import used_parameters
from ...study.types import Parameter, Prediction, Study
from ..words.quantities import scale_for

_MAX_ROWS = 16
_FIXED_BY_TESTS = {"yes": "yes", "weakly": "partly", "no": "no", None: NOTHING}


@dataclass(frozen=True)
class ParameterRow:
    """One row of the first page's table of parameters, as text."""

    name: str
    median: str
    interval: str
    fixed_by_tests: str
    least_squares: str
    """Empty where no such fit was made, or the tests do not identify it."""
    in_first_answer: bool


def leading_parameters(study: Study, summary: Summary, most: int) -> list[Parameter]:
    """Return up to `most` parameters in the study's order, only physical ones if there are any.

    If there are too many, those that drive a prediction are kept.
    """
    physical = [each for each in study.parameters if each.physical] or list(study.parameters)
    drivers = [driver for prediction in summary.predictions.values() for driver in prediction.drivers]
    shares = {driver.name: driver.share for driver in sorted(drivers, key=lambda each: each.share)}
    chosen = sorted(physical, key=lambda each: shares.get(each.name, -1), reverse=True)[:most]
    return [each for each in physical if each in chosen]


def parameter_rows(study: Study, summary: Summary, first: Sequence[Prediction]) -> list[ParameterRow]:
    """Return the table's rows, with the parameters that the tests bear on above those that are only assumed.

    Within each group, those of the first prediction come first. `first` holds that prediction, or is empty.
    """
    of_first = {each.name for prediction in first for each in used_parameters(prediction, prediction.output_names)}
    tested = {each.name for test in study.fitted for each in used_parameters(test, test.output_names)}
    tested |= {name for name, each in summary.parameters.items() if each.identified in ("yes", "weakly")}
    rows = []
    for parameter in leading_parameters(study, summary, _MAX_ROWS):
        name, found = parameter.name, summary.parameters[parameter.name]
        scale = scale_for(found, found.unit, parameter.quantity.percent)
        least_squares = ""
        if name in study.best_fit and found.identified == "yes":
            least_squares = scale(float(parameter.prior.quantile(ndtr(study.best_fit[name]))))
        interval, fixed = scale.span(found.q05, found.q95), _FIXED_BY_TESTS[found.identified]
        rows.append(ParameterRow(name, scale(found.q50), interval, fixed, least_squares, name in of_first))
    return sorted(rows, key=lambda each: (each.name not in tested, not each.in_first_answer))
