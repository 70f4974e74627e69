"""The readings of the small tests, which a report shows one by one."""

from collections.abc import Iterator
from dataclasses import dataclass

from reinforced_soil import Array

from ..analysis.predictive import FEW_READINGS
from ..results.result import Result
from ..study.types import Observed, Test


@dataclass(frozen=True)
class Reading:
    """One reading of a test, with its predictive bands."""

    test: Test
    observed: Observed
    index: int
    model: Array
    new_reading: Array
    """Like `model`, its 5, 50 and 95 % points."""

    @property
    def ends(self) -> tuple[float, float]:
        """The lower and upper ends of the reading, which are equal unless it is a range or a bound."""
        return self.observed.low[self.index], self.observed.high[self.index]


def single_readings(result: Result) -> Iterator[Reading]:
    """Yield each reading of the outputs that have few enough to be shown one by one."""
    for test in result.study.tests:
        for observed in test.observed:
            bands = result.bands.get(test.name, {}).get(observed.output.name)
            if bands and len(observed.rows) <= FEW_READINGS:
                for index in range(len(observed.rows)):
                    yield Reading(test, observed, index, bands.model[:, index], bands.new_reading[:, index])
