"""An error function at some rows of a case, as matrices of shapes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reinforced_soil import Array
from reinforced_soil.core.fields import Output

from ..kernel import correlation
from ..types import Case, ErrorFunction, ErrorShapes, ErrorTrend, Observed, Test
from .best_fit import Linearised, linearised
from .coordinates import Locator, Place, over_the_priors
from .source import error_sign, own_description


@dataclass(frozen=True)
class Rows:
    """One output of a case at some of its rows."""

    case: Case
    output: Output
    indices: Array
    place: Place
    floor: Array | None
    locator: Locator

    @classmethod
    def of_readings(cls, test: Test, observed: Observed, place: Place, locator: Locator, crosses_zero: bool) -> "Rows":
        """`place` is of all the test's rows."""
        own = {name: values[observed.rows] for name, values in place.items()}
        floor = declared_floor(test, observed.output, locator)
        floor = _floor_of_curves(observed, crosses_zero) if floor is None else floor[observed.rows]
        is_added = test.model_error and test.model_error.sd is not None
        return cls(test, observed.output, observed.rows, own, None if is_added else floor, locator)

    @property
    def count(self) -> int:
        return len(self.indices)

    @cached_property
    def factor(self) -> Array:
        """What the error function is multiplied by, as a column: its sign, and the share of the output in doubt."""
        share = own_description(self.case, self.output).share
        is_relative = share is not None and self.floor is not None
        values = self.locator.evaluate(self.case, share, 1.0) if share and is_relative else np.ones(self.case.size)
        return error_sign(self.case, self.output) * values[self.indices, None]

    def points(self, coordinates: tuple[str, ...], centre: Array) -> Array:
        """As (rows, coordinates). Rows that lack a coordinate lie at the `centre` in it."""
        points = np.tile(centre, (self.count, 1))
        for index, name in enumerate(coordinates):
            if name in self.place:
                points[:, index] = self.place[name]
        return points

    def model(self, parameters: tuple[str, ...]) -> Linearised:
        """At the best fit."""
        found = linearised(self.case, self.output, self.locator.best_fit, parameters)
        return Linearised(found.values[self.indices], found.gradient[self.indices])

    def magnitude(self, values: Array) -> Array:
        """What one unit of a relative error adds to the model's `values`."""
        return np.hypot(values, 0 if self.floor is None else self.floor)

    def smooth(self, function: ErrorFunction) -> Array:
        """The smooth shapes that the tests inform, with no taper or factor."""
        return correlation(self.points(function.coordinates, function.centre), function.anchors) @ function.projection

    def taper(self, function: ErrorFunction) -> Array | None:
        """The standard deviation of the smooth part, given that it is zero where the output defines a parameter."""
        if not function.exact_along:
            return None
        gaps = self.points(function.coordinates, function.centre) - function.centre
        return np.sqrt(-np.expm1(-(gaps[:, function.coordinates.index(function.exact_along)] ** 2)))

    def terms(self, function: ErrorFunction) -> Array:
        """Of the function's trend, as (rows, terms), in the order in which `ErrorTrend` lists them."""
        trend = function.trend
        gaps = self.points(function.coordinates, function.centre) - function.centre
        columns = [gaps[:, [function.coordinates.index(name) for name in trend.slopes]]]
        columns += [self.locator.evaluate(self.case, name, 0.0)[self.indices, None] for name in trend.basis]
        if trend.holds_smooth:
            taper = self.taper(function)
            columns.append(self.smooth(function) * (1 if taper is None else taper[:, None]))
        return np.hstack([self.factor * np.hstack(columns), self._relative_gradient(trend.parameters)])

    def _relative_gradient(self, parameters: tuple[str, ...]) -> Array:
        if not parameters:
            return np.empty((self.count, 0))
        model = self.model(parameters)
        magnitude = self.magnitude(model.values)[:, None]
        return np.divide(model.gradient, magnitude, out=np.zeros(model.gradient.shape), where=magnitude > 0)


def shapes_of(rows: Rows, name: str, function: ErrorFunction, smooth: dict[str, Array], terms: Array) -> ErrorShapes:
    """From the `smooth` shapes and the trend's `terms` at these rows, for the function that has this `name`."""
    trend = function.trend
    if trend.holds_smooth:
        smooth = {key: matrix for key, matrix in smooth.items() if key != smooth_name(name)}
    mean = terms @ trend.mean
    return ErrorShapes(
        {key: rows.factor * matrix for key, matrix in smooth.items()},
        _trend_shapes(name, trend, terms),
        rows.floor,
        rows.taper(function),
        rows.output.error.separate_size,
        mean=mean if mean.any() else None,
        function=name,
    )


def fitted_shapes(rows: Rows, name: str, function: ErrorFunction) -> ErrorShapes:
    """At the readings that the function was made from, which have only the weights that they inform."""
    shapes = shapes_of(rows, name, function, {smooth_name(name): rows.smooth(function)}, rows.terms(function))
    return replace(shapes, sloping={key: matrix for key, matrix in shapes.sloping.items() if key == f"{name}: trend"})


def smooth_name(function: str) -> str:
    return f"{function}: smooth"


def declared_floor(case: Case, output: Output, locator: Locator) -> Array | None:
    floor = own_description(case, output).floor
    return np.abs(locator.evaluate(case, floor, 0.0)) if floor else None


def can_cross_zero(case: Case, output: Output) -> bool:
    """Whether the output is declared so, or the model gives both signs over the case's rows and the priors."""
    if output.error.crosses_zero:
        return True
    outcome = case.model.attempt([output.name], over_the_priors(case))
    values = outcome.answers(output.name)
    return bool((values > 0).any() and (values < 0).any())


def _trend_shapes(name: str, trend: ErrorTrend, terms: Array) -> dict[str, Array]:
    shapes = terms @ trend.mixing
    parts = {f"{name}: trend": shapes[:, : trend.tested], f"{name}: untested trend": shapes[:, trend.tested :]}
    return {key: matrix for key, matrix in parts.items() if matrix.size}


def _floor_of_curves(observed: Observed, crosses_zero: bool) -> Array:
    """A model is not exact where it crosses zero, and taking it so would let that one point fix the parameters.

    So on such a curve the error is nowhere less than about its share of the curve's root mean square.
    """
    floor = np.zeros(len(observed.rows))
    if not crosses_zero:
        return floor
    for series in np.unique(observed.series):
        own = observed.series == series
        squares = observed.middle[own] ** 2
        floor[own] = np.sqrt(max(squares.mean() - squares.min(), 0))
    return floor
