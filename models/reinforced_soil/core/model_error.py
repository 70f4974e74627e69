"""How a model declares its error: an `OutputError` for each output, and one `ErrorPrior` for the model.

The prior belongs to the model and is fixed before any test is seen, so that tests can only condition it.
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
    """How the error of one output behaves. A multiple of another output needs only `floor`, `share` and `bound`.

    Attributes:
        along: The names of the only coordinates that it depends on. With None it depends on all of the model's.
        shared_with: Another model and its output, by which this one is worked out, and whose error it has.
        inverse_of: Another output of this model, whose error it has with the opposite sign, as a stiffness has a
            strain's.
        structural_size: For a structure, the typical size, on a log scale, of an error that no laboratory test can
            reduce. 0.4 is a coefficient of variation of about 40 %.
        separate_size: Whether its error and its scatter have sizes of their own, larger than the other outputs'.
        slope: The standard deviation of its slope along every coordinate, in place of those of the model's prior.
        crosses_zero: Whether it can take the output through zero, even where the model gives only one sign.
        zero_at_end_of: A coordinate at whose end the output defines a parameter, as a peak defines a strength. The
            smooth part of the error vanishes there.
        defines: The inputs that readings of this output define. The error's trends cannot imitate a change in them.
        does_not_inform: Inputs that the output depends on, but that its readings should not be used to estimate.
        floor: A function of the model, in the output's unit. Below it the error is additive, not multiplicative.
        share: A function of the model: the share of the output that the error acts on, if not all of it.
        published: Statistics of measured structures, by the name under which a study may ask for them.
        bound: A function of the model: the greatest magnitude that statics allows the output.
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
    """The prior of a model's error along one coordinate.

    Attributes:
        slope: The standard deviation of the slope of the log error, per unit of the coordinate.
        centre: Where that slope adds no error. With None it is the middle of the tests.
        checked: The range in which the model is known to hold. Drift starts beyond both this and the tests.
    """

    slope: float = 0.5
    centre: float | None = None
    checked: tuple[float, float] | None = None


@dataclass(frozen=True)
class BasisFunction:
    """A shape that a model leaves out, such as an adhesion. It enters the logarithm of an output with a normal weight.

    Attributes:
        attribute: The model's attribute that gives the shape. Stored runs name it, so a new shape needs a new name.
        along: The coordinate that it belongs to. A study that states that coordinate's trend replaces it.
        sd: The standard deviation of its weight.
        mean: The mean of its weight.
        outputs: The only outputs that have it, if not all whose error depends on that coordinate.
    """

    attribute: str
    along: str
    sd: float
    mean: float = 0.0
    outputs: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ErrorPrior:
    """What is known of a model's error before any test. The defaults are for a model of which nothing is known.

    Attributes:
        source: Where the numbers come from, for the report. Any that has no source is called an assumption.
        size: The median of the prior for the smooth part's coefficient of variation.
        noise: The same for a reading's noise, where a study states none.
        scatter: The same for the scatter between specimens.
        drift: The scale of the error's growth for each unit of distance beyond the checked range and the tests.
        heavy_tails: Whether the drift is Student's t with 4 degrees of freedom, in place of a normal.
        trends: By the name of a coordinate. One that is left out has a default `Trend`.
        basis: The shapes that the model leaves out, besides the slopes.
        specimen_basis: Shapes in which each specimen differs from the next, besides a plain factor. Their `sd` is a
            multiple of the scatter, and they apply where a study leaves that to its default.
        specimen_inputs: Inputs that cannot change during a test, so that each of their values is another specimen.
    """

    source: str = "The model declares nothing about its error, so every size is an assumption."
    size: float = 0.1
    noise: float = 0.05
    scatter: float = 0.05
    drift: float = 0.15
    heavy_tails: bool = False
    trends: Mapping[str, Trend] = field(default_factory=dict)
    basis: tuple[BasisFunction, ...] = ()
    specimen_basis: tuple[BasisFunction, ...] = ()
    specimen_inputs: tuple[str, ...] = ()
