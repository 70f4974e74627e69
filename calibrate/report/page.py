"""report.html: one file, with its figures inside it."""

from dataclasses import dataclass, replace

import numpy as np

from ..common.display import Scale, shown_in
from ..common.intervals import sd_of_band
from ..results.layout import REPORT
from ..results.result import Result
from ..study.inputs import used_parameters
from ..study.types import Parameter
from .equations.listing import Listing
from .figures.gallery import drawing
from .figures.selection import order_figures
from .front.brief import Brief
from .html import template
from .outline import Outline
from .readings import Reading, single_readings
from .sketches.cases import drawings
from .words.quantities import case_inputs
from .words.us_units import Wording


@dataclass(frozen=True)
class _ReadingRow:
    """A row of the table of single readings."""

    test: str
    is_check: bool
    output: str
    where: list[str]
    reading: str
    model: str
    new_reading: str


def report_files(result: Result) -> dict[str, bytes]:
    """Return report.html and its figures, by path.

    After `predict`, the sections on the calibration are left to the original run's report.
    """
    with shown_in(result.settings.units):
        return _files(result)


def _files(result: Result) -> dict[str, bytes]:
    whole, readings, worded = result.questions is None, list(single_readings(result)), Wording.of(result)
    with drawing() as gallery:
        pictures = order_figures(result, readings, gallery)
        gallery.draw_orders()
    page = template("report.html.j2").render(
        summary=worded.warnings_of(result.summary),
        study=result.study,
        predictions=result.predictions,
        designs=list(zip(result.asked, result.predictions, strict=True)),
        calculated=[name for name, each in result.summary.predictions.items() if each.calculation],
        sampled={each.name for test in result.study.fitted for each in used_parameters(test, test.output_names)},
        priors=priors_of(result),
        settings=result.settings,
        brief=Brief.of(result),
        worded=worded,
        outline=Outline(),
        whole=whole,
        pictures=pictures,
        test_sketches=drawings(result.study.tests if whole else (), result),
        prediction_sketches=drawings(result.predictions, result),
        equations=Listing.of(result),
        readings=[_reading_row(each) for each in readings],
    )
    return {REPORT: page.encode(), **gallery.files}


def priors_of(result: Result) -> list[Parameter]:
    """Return every parameter that has a prior: the sampled ones, then those of the checks and the predictions."""
    of_cases = [each for case in (*result.study.tests, *result.asked) for each in case.parameters]
    return list({each.name: each for each in (*result.study.parameters, *of_cases)}.values())


def _reading_row(reading: Reading) -> _ReadingRow:
    test, output = reading.test, reading.observed.output
    low, _, high = reading.new_reading
    scale = Scale.of(output.unit, max(abs(low), abs(high)), sd_of_band(low, high), output.percent)
    ends = [float(end) if np.isfinite(end) else None for end in reading.ends]
    row = reading.observed.rows[reading.index]
    return _ReadingRow(
        test=test.label,
        is_check=test.role == "check",
        output=output.name,
        where=case_inputs(test, row),
        reading=replace(scale, spread=None).span(*ends),
        model=scale(reading.model[1]),
        new_reading=scale.span(low, high),
    )
