"""What a model of a strength test declares, so that a report can draw the classical envelope beside the posterior."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Envelope:
    """The names of the model's inputs and outputs that define a Mohr-Coulomb envelope.

    Attributes:
        form: "points" of shear stress against normal stress, or Mohr's "circles" from a minor and a deviator stress.
        stress: The input that is the normal stress, or the minor principal stress.
        peak: The output that gives the peak shear or deviator stress when the input `along` is not given.
        angle: The input that is the friction angle in this kind of test.
        intercept: The input that is the cohesion or the adhesion.
        along: The input that is the strain or displacement, if the test can record a whole curve.
        curve: The output that is the stress on that curve.
        ratio: An output that gives that curve as a principal stress ratio.
        volume: The output that is the volumetric strain, positive in compression.
        shape: The input that sets how soon the curve reaches its peak. Its `typical` range is a prior for it.
    """

    form: Literal["points", "circles"]
    stress: str
    peak: str
    angle: str
    intercept: str
    along: str = ""
    curve: str = ""
    ratio: str = ""
    volume: str = ""
    shape: str = ""
