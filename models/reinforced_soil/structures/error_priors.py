"""What is known of the errors of the models of structures. The manual's page on model error gives the evidence."""

from ..core.model_error import ErrorPrior, Trend
from ..materials.coordinates import stress_trend

WALL = ErrorPrior(
    source="Every size is an assumption. The wall's own error stands for all depths and reinforcements.",
    trends={
        "overburden_level": stress_trend(0, centre=60, checked=(0, 400)),
        "relative_stiffness": Trend(0, centre=0.5, checked=(0, 1)),
        "creep_level": Trend(0, centre=0, checked=(-1, 1)),
    },
)

FOUNDATION = ErrorPrior(
    source="Every size is an assumption. The model has not been checked against measurements.",
    trends={
        "normal_level": stress_trend(0.3, centre=100, checked=(20, 400)),
        "cover": Trend(0.1, centre=0, checked=(-2, 2)),
        "outward": Trend(0.1, centre=0, checked=(0, 2)),
        "downward": Trend(0.1, centre=0, checked=(0, 2)),
    },
)
