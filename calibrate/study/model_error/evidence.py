"""What a fitted study can tell a new case about its model error: the function that it shares, and the tested range."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from reinforced_soil import Array
from reinforced_soil.core.fields import Output

from ...common.errors import InputError
from ..types import Case, ErrorFunction, Observed, Parameter, Study, Test
from .best_fit import describes_its_error
from .coordinates import Locator, Place
from .exact_tests import conditioned_function
from .functions import prior_function
from .source import error_prior, error_source, function_name, subject


@dataclass(frozen=True)
class Range:
    """An interval of one coordinate."""

    low: float
    high: float

    def nearest(self, values: Array) -> Array:
        """Return the point of the interval nearest to each value."""
        return np.clip(values, self.low, self.high)


@dataclass(frozen=True)
class Evidence:
    """The fitted tests of a study, as they bear on a case that has a model error."""

    study: Study
    _places: dict[str, Place] = field(default_factory=dict)
    _unsampled: dict[str, ErrorFunction] = field(default_factory=dict)

    @cached_property
    def locator(self) -> Locator:
        """The locator at the study's best fit."""
        return Locator.of(self.study)

    def place_of(self, test: Test) -> Place:
        """Return the coordinates of the rows of a fitted test."""
        if test.name not in self._places:
            self._places[test.name] = self.locator.place(test)
        return self._places[test.name]

    def readings_sharing(self, case: Case, output: Output) -> list[tuple[Test, Observed]]:
        """Return the fitted readings that were sampled with the same error function."""
        return self._sampled.get(function_name(case, output), [])

    def readings_informing(self, case: Case, output: Output) -> list[tuple[Test, Observed]]:
        """Return the readings that share the case's error function, or else those that would if not fitted as exact."""
        if sharing := self.readings_sharing(case, output):
            return sharing
        error = case.model_error
        if not (error and error.prior and error.own is None and isinstance(error.cov, Parameter) and error.cov.assumed):
            return []
        name = function_name(case, output)
        exact = [test for test in self.study.fitted if test.model_error is None and describes_its_error(test)]
        tests = [replace(test, model_error=error) for test in sorted(exact, key=lambda each: each.name)]
        return [(test, each) for test in tests for each in test.observed if function_name(test, each.output) == name]

    def function(self, case: Case, output: Output) -> tuple[str, ErrorFunction]:
        """Return the name of the weights of the output's error function, and the function itself."""
        if sharing := self.readings_sharing(case, output):
            test, observed = sharing[0]
            key = observed.shapes.function if observed.shapes else None
            if key is None or key not in self.study.error_functions:
                raise InputError(f"the run has lost the model error of tests.{test.name}; run the study again")
            return key, self.study.error_functions[key]
        name = function_name(case, output)
        if name not in self._unsampled:
            if readings := self.readings_informing(case, output):
                self._unsampled[name] = conditioned_function(readings, self.study, self.locator)
            else:
                self._unsampled[name] = prior_function(case, output, [])
        return name, self._unsampled[name]

    def tested_ranges(self, case: Case, output: Output) -> dict[str, Range]:
        """Return, for each coordinate, the range of the tests that are most like the case.

        Those that share its function come first, then those of its model and materials, then any of its materials.
        Only measurements on a structure count for a structure, whose own error stands for the rest.
        """
        assert case.model_error
        of_materials = [test for test in self.study.fitted if _share_a_material(test, case)]
        found = {} if case.model_error.own else self._ranges(of_materials)
        found |= self._ranges(self._of_the_same_subject(case, output))
        found |= self._ranges([test for test, _ in self.readings_sharing(case, output)])
        return dict(sorted(found.items()))

    def ranges_without_drift(self, case: Case, output: Output) -> dict[str, Range]:
        """Return each coordinate's range with no drift: the model's checked range widened by its tests, if it has one.

        Otherwise it is the tested range.
        """
        found, tested = self.tested_ranges(case, output), self._ranges(self._of_the_same_subject(case, output))
        for name, trend in error_prior(case).trends.items():
            if trend.checked:
                own = tested.get(name, Range(*trend.checked))
                found[name] = Range(min(trend.checked[0], own.low), max(trend.checked[1], own.high))
        return dict(sorted(found.items()))

    @cached_property
    def _sampled(self) -> dict[str, list[tuple[Test, Observed]]]:
        """The fitted readings, by the name of their error function. In run format 1, each test had its own error."""
        found: dict[str, list[tuple[Test, Observed]]] = {}
        for test in self.study.fitted:
            for observed in test.observed:
                if observed.shapes and observed.shapes.function:
                    found.setdefault(function_name(test, observed.output), []).append((test, observed))
        return found

    def _of_the_same_subject(self, case: Case, output: Output) -> list[Test]:
        wanted = subject(error_source(case, output)[0])
        return [test for test in self.study.fitted if subject(test) == wanted]

    def _ranges(self, tests: list[Test]) -> dict[str, Range]:
        places, found = [self.place_of(test) for test in tests], {}
        for name in {name for each in places for name in each}:
            values = np.concatenate([each[name] for each in places if name in each])
            found[name] = Range(float(values.min()), float(values.max()))
        return found


def _share_a_material(test: Test, case: Case) -> bool:
    same_soil = test.soil is not None and test.soil == case.soil
    return same_soil or (test.reinforcement is not None and test.reinforcement == case.reinforcement)
