"""How a model declares its error: an `OutputError` for each output, and one `ErrorPrior` for the model.

Model error is the difference between a model and reality that remains with the best parameter values. Its prior, which
is what is assumed about it beforehand, is part of the model and does not depend on the tests. The tests then update it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

OfModel = Callable[[Any], NDArray[Any]]


@dataclass(frozen=True, kw_only=True)
class PublishedError:
    """Published statistics of measured over predicted values, taken as lognormal.

    Attributes:
        median: The median of measured over predicted.
        log_sd: The standard deviation of its logarithm.
        of_output: The output whose predictions were compared with the measurements.
        only_for: A choice of the model, and those of its options that the statistics cover.
        source: The publication, and what it measured.
    """

    median: float
    log_sd: float
    of_output: str
    only_for: tuple[str, tuple[str, ...]]
    source: str


@dataclass(frozen=True, kw_only=True)
class OutputError:
    """How the model error of one output behaves.

    Model error is the difference between the model and reality that remains with the best parameter values. An output
    that is a `multiple_of` another shares that output's error, and needs only `floor`, `share` and `bound`.

    Attributes:
        along: The names of the coordinates that the error depends on. None means all of the model's coordinates.
        shared_with: Another model and the name of its output, if this output is computed from that one. The two then
            have the same error.
        inverse_of: Another output to which this one is inversely proportional, as a stiffness is to a strain. The two
            have the same relative error with opposite signs.
        structural_size: For a structure, the typical size, on a log scale, of an error that no laboratory test can
            reduce. A value of 0.4 is a coefficient of variation of about 40 %.
        separate_size: Whether this output is modelled less well than the others, so that its error and its scatter
            between specimens have their own, larger sizes.
        slope: The standard deviation of the error's slope along every coordinate. It replaces the slopes in the model's
            `ErrorPrior`.
        crosses_zero: Whether the true value may have the opposite sign to the model's value.
        zero_at_end_of: A coordinate at whose end the output defines a parameter, as the peak stress defines a friction
            angle. The smoothly varying part of the error is zero there.
        defines: The inputs that are determined by measuring this output. The error is constrained so that it cannot
            mimic a change in these inputs.
        does_not_inform: Inputs that the output depends on, but that should not be estimated from its readings.
        floor: A function that takes the model and returns a value in the output's unit. The error is proportional to
            the output above this value, and has a constant size below it.
        share: A function that takes the model and returns the fraction of the output that is subject to error. By
            default, all of it is.
        published: Published statistics of measured over predicted values for real structures, keyed by the name that a
            study uses to select them.
        bound: A function that takes the model and returns the largest magnitude of the output that equilibrium allows.
    """

    along: tuple[str, ...] | None = None
    shared_with: tuple[type[Any], str] | None = None
    inverse_of: str = ""
    structural_size: float = 0.0
    separate_size: bool = False
    slope: float | None = None
    crosses_zero: bool = False
    zero_at_end_of: str = ""
    defines: tuple[str, ...] = ()
    does_not_inform: tuple[str, ...] = ()
    floor: OfModel | None = None
    share: OfModel | None = None
    bound: OfModel | None = None
    published: Mapping[str, PublishedError] = field(default_factory=dict)


@dataclass(frozen=True)
class Trend:
    """What is assumed, before any test, about how a model's error changes along one coordinate.

    Attributes:
        slope: How fast the error may change: the standard deviation of the change in its logarithm per unit of the
            coordinate. A value of 0.1 is about 10 % per unit.
        centre: The value of the coordinate at which the slope adds no error. None means the middle of the tested range.
        checked: The range of the coordinate in which the model is known to hold. Outside both this range and the tested
            range, the error grows by the `drift` of the `ErrorPrior`.
    """

    slope: float = 0.5
    centre: float | None = None
    checked: tuple[float, float] | None = None


@dataclass(frozen=True)
class BasisFunction:
    """An effect of known form but unknown size that a model leaves out, such as an adhesion.

    The function is multiplied by a normally distributed weight and added to the logarithm of the output.

    Attributes:
        attribute: The name of the model's attribute that returns the function's value. Stored runs refer to this name,
            so a changed function needs a new name.
        along: The coordinate that the function belongs to. If a study states its own trend for that coordinate, the
            trend replaces the function.
        sd: The standard deviation of the weight.
        mean: The mean of the weight.
        outputs: The outputs that it applies to. By default, it applies to all whose error depends on that coordinate.
    """

    attribute: str
    along: str
    sd: float
    mean: float = 0.0
    outputs: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ErrorPrior:
    """What is assumed about a model's error before any test is fitted. The defaults suit an unvalidated model.

    `size`, `noise` and `scatter` are coefficients of variation, so 0.1 means 10 %. Each is a central (median) estimate,
    which the tests then update.

    Attributes:
        source: Where the numbers come from, as quoted in the report. Describe any number without a source as an
            assumption.
        size: The size of the part of the model error that varies smoothly with the conditions.
        noise: The size of the random error in one reading, used if the study states none.
        scatter: The size of the variation between specimens, used if the study states none.
        drift: How much the error grows per unit of a coordinate, outside both the tested range and the `checked` range
            of its `Trend`.
        heavy_tails: Whether to allow for an occasional very large drift, by using Student's t distribution with 4
            degrees of freedom instead of a normal distribution.
        trends: A `Trend` for each coordinate, by name. A coordinate that is not listed has the default `Trend`.
        basis: The effects that the model leaves out, in addition to the trends.
        specimen_basis: Ways in which specimens differ from each other, in addition to a constant factor. Each `sd` is a
            multiple of the scatter. They apply only if the study uses the default scatter.
        specimen_inputs: Inputs that cannot change during a test, so that each distinct value identifies another
            specimen.
    """

    source: str = "The model declares nothing about its error, so all the error sizes are assumptions."
    size: float = 0.1
    noise: float = 0.05
    scatter: float = 0.05
    drift: float = 0.15
    heavy_tails: bool = False
    trends: Mapping[str, Trend] = field(default_factory=dict)
    basis: tuple[BasisFunction, ...] = ()
    specimen_basis: tuple[BasisFunction, ...] = ()
    specimen_inputs: tuple[str, ...] = ()
