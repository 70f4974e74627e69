"""Evaluates an error function at some rows of a case, as matrices of basis functions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import helmert

from reinforced_soil import Array
from reinforced_soil.core.fields import Output

from ..types import Case, ErrorBasis, ErrorFunction, ErrorTrend, Observed, Parameter, Test
from .best_fit import Linearised, linearised
from .coordinates import Locator, Place, over_the_priors
from .kernel import correlation
from .source import error_prior, error_sign, own_description
from .trends import has_trend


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
        """Return the rows at which `observed` has readings. `place` covers all the test's rows."""
        own = {name: values[observed.rows] for name, values in place.items()}
        floor = declared_floor(test, observed.output, locator)
        floor = _floor_of_curves(observed, crosses_zero) if floor is None else floor[observed.rows]
        is_added = test.model_error and test.model_error.sd is not None
        return cls(test, observed.output, observed.rows, own, None if is_added else floor, locator)

    @property
    def count(self) -> int:
        """The number of rows."""
        return len(self.indices)

    @cached_property
    def factor(self) -> Array:
        """A column that multiplies the error function: its sign, times the share of the output that is uncertain."""
        share = own_description(self.case, self.output).share
        is_relative = share is not None and self.floor is not None
        values = self.locator.evaluate(self.case, share, 1.0) if share and is_relative else np.ones(self.case.size)
        return error_sign(self.case, self.output) * values[self.indices, None]

    def points(self, coordinates: tuple[str, ...], centre: Array) -> Array:
        """Return the rows' positions as (rows, coordinates). A missing coordinate takes the value of the `centre`."""
        points = np.tile(centre, (self.count, 1))
        for index, name in enumerate(coordinates):
            if name in self.place:
                points[:, index] = self.place[name]
        return points

    def model(self, parameters: tuple[str, ...]) -> Linearised:
        """Return the model's values at the best fit, and its gradient in these `parameters`."""
        found = linearised(self.case, self.output, self.locator.best_fit, parameters)
        return Linearised(found.values[self.indices], found.gradient[self.indices])

    def magnitude(self, values: Array) -> Array:
        """Return what one unit of relative error adds to the model's `values`."""
        return np.hypot(values, 0 if self.floor is None else self.floor)

    def smooth(self, function: ErrorFunction) -> Array:
        """Return the smooth basis functions that the tests inform, with no taper or factor."""
        return (
            correlation(self.points(function.coordinates, function.centre), function.inducing_points)
            @ function.projection
        )

    def taper(self, function: ErrorFunction) -> Array:
        """Return the smooth part's sd as a column, conditional on its being zero where readings define a parameter."""
        if not function.exact_along:
            return np.ones((self.count, 1))
        gaps = self.points(function.coordinates, function.centre) - function.centre
        return np.sqrt(-np.expm1(-(gaps[:, [function.coordinates.index(function.exact_along)]] ** 2)))

    def terms(self, function: ErrorFunction) -> Array:
        """Return the terms of the function's trend as (rows, terms), in the order in which `ErrorTrend` lists them."""
        trend = function.trend
        gaps = self.points(function.coordinates, function.centre) - function.centre
        columns = [gaps[:, [function.coordinates.index(name) for name in trend.slopes]]]
        columns += [self.locator.evaluate(self.case, name, 0.0)[self.indices, None] for name in trend.basis]
        if trend.holds_smooth:
            columns.append(self.smooth(function) * self.taper(function))
        return np.hstack([self.factor * np.hstack(columns), self._relative_gradient(trend.parameters)])

    def _relative_gradient(self, parameters: tuple[str, ...]) -> Array:
        if not parameters:
            return np.empty((self.count, 0))
        model = self.model(parameters)
        magnitude = self.magnitude(model.values)[:, None]
        return np.divide(model.gradient, magnitude, out=np.zeros(model.gradient.shape), where=magnitude > 0)


def shapes_of(rows: Rows, name: str, function: ErrorFunction, smooth: dict[str, Array], terms: Array) -> ErrorBasis:
    """Return the error basis of the function `name` at these rows, from its `smooth` basis and its trend's `terms`."""
    trend = function.trend
    smooth = {key: rows.factor * rows.taper(function) * matrix for key, matrix in smooth.items()}
    if trend.holds_smooth:
        del smooth[smooth_name(name)]
    elif function.response is not None:
        smooth[smooth_name(name)] -= terms[:, -len(trend.parameters) :] @ function.response
    mean = terms @ trend.mean
    return ErrorBasis(
        smooth,
        _trend_shapes(name, trend, terms),
        rows.floor,
        rough=rows.output.error.separate_size,
        mean=mean if mean.any() else None,
        function=name,
        of_specimens=_specimen_shapes(rows, *_new_specimens(rows)),
    )


def fitted_shapes(rows: Rows, name: str, function: ErrorFunction, specimens: Sequence[tuple[str, int]]) -> ErrorBasis:
    """Return the error basis at the readings that the function was built from, with only the weights they inform.

    `specimens` lists each test's name and specimen's number, over all those readings. Their differences add up to
    zero, so that the parameters are those of the mean specimen.
    """
    shapes = shapes_of(rows, name, function, {smooth_name(name): rows.smooth(function)}, rows.terms(function))
    sloping = {key: matrix for key, matrix in shapes.sloping.items() if key == f"{name}: trend"}
    if not isinstance(rows.case, Test) or len(specimens) == 1:
        return replace(shapes, sloping=sloping, of_specimens={})
    numbers = [specimens.index((rows.case.name, each)) for each in rows.case.specimen[rows.indices]]
    return replace(
        shapes, sloping=sloping, of_specimens=_specimen_shapes(rows, name, helmert(len(specimens)).T[numbers])
    )


def smooth_name(function: str) -> str:
    """Return the name of the weights of this error function's smooth part."""
    return f"{function}: smooth"


def declared_floor(case: Case, output: Output, locator: Locator) -> Array | None:
    """Return, for each row, the floor that the model declares for the output's relative error, or None."""
    floor = own_description(case, output).floor
    return np.abs(locator.evaluate(case, floor, 0.0)) if floor else None


def can_cross_zero(case: Case, output: Output) -> bool:
    """Return whether the output is declared to cross zero, or takes both signs over the case's rows and the priors."""
    if output.error.crosses_zero:
        return True
    outcome = case.model.attempt([output.name], over_the_priors(case))
    values = outcome.answers(output.name)
    return bool((values > 0).any() and (values < 0).any())


def _trend_shapes(name: str, trend: ErrorTrend, terms: Array) -> dict[str, Array]:
    shapes = terms @ trend.mixing
    parts = {f"{name}: trend": shapes[:, : trend.tested], f"{name}: untested trend": shapes[:, trend.tested :]}
    return {key: matrix for key, matrix in parts.items() if matrix.size}


def _new_specimens(rows: Rows) -> tuple[str, Array]:
    """Return the specimens' owner, and an indicator column for each. All rows of a prediction are one specimen."""
    case = rows.case
    if isinstance(case, Test):
        return f"test {case.name}", case.specimen[rows.indices, None] == np.arange(len(case.specimens))
    return f"prediction {case.name}", np.ones((rows.count, 1))


def _specimen_shapes(rows: Rows, owner: str, specimen: Array) -> dict[str, Array]:
    """Return the basis functions in which specimens differ. `specimen`, as (rows, weights), maps rows to weights."""
    case, shapes = rows.case, {}
    if not (isinstance(case.scatter, Parameter) and case.scatter.assumed and has_trend(case)) or rows.floor is None:
        return {}
    for each in error_prior(case).specimen_basis:
        if not each.outputs or rows.output.kind in each.outputs:
            values = rows.locator.evaluate(case, each.attribute, 0.0)[rows.indices, None]
            shapes[f"specimens of {owner}: {each.attribute}"] = each.sd * values * specimen
    return shapes


def _floor_of_curves(observed: Observed, crosses_zero: bool) -> Array:
    """Return a floor for the relative error, so that it does not vanish where a curve crosses zero.

    The model is not exact there, and assuming so would let that one point fix the parameters. The floor is about the
    curve's root mean square.
    """
    floor = np.zeros(len(observed.rows))
    if not crosses_zero:
        return floor
    for series in np.unique(observed.series):
        own = observed.series == series
        squares = observed.middle[own] ** 2
        floor[own] = np.sqrt(max(squares.mean() - squares.min(), 0))
    return floor
