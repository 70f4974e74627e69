"""What is known of the errors of the models of structures. The manual's page on model error gives the evidence."""

from ..core.model_error import ErrorPrior, PublishedError, Trend
from ..materials.coordinates import stress_trend

WALL = ErrorPrior(
    source="All the error sizes are assumptions. One error applies to all depths and reinforcements of a wall.",
    trends={
        "overburden_level": stress_trend(0, centre=60, checked=(0, 400)),
        "relative_stiffness": Trend(0, centre=0.5, checked=(0, 1)),
        "creep_level": Trend(0, centre=0, checked=(-1, 1)),
    },
)

# Predicted over measured had a mean of 2.9 and a COV of 86 %. The values below describe its reciprocal, as a lognormal.
WALL_STATISTICS = {
    "allen-bathurst-2001": PublishedError(
        median=0.455,
        log_sd=0.744,
        of_output="aashto_force_per_width",
        only_for=("reinforcement_type", ("geosynthetic", "geogrid", "geotextile")),
        source="Allen and Bathurst (2001), WSDOT report WA-RD 522.1, as its abstract gives them: the peak loads in 30 "
        "geosynthetic walls, against the Simplified method",
    )
}

FOUNDATION = ErrorPrior(
    source="All the error sizes are assumptions. The model has not been checked against measurements.",
    trends={
        "normal_level": stress_trend(0.3, centre=100, checked=(20, 400)),
        "cover": Trend(0.1, centre=0, checked=(-2, 2)),
        "outward": Trend(0.1, centre=0, checked=(0, 2)),
        "downward": Trend(0.1, centre=0, checked=(0, 2)),
    },
)
