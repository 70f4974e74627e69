"""What is known of the errors of the models of a sheet in soil. The manual's page on model error gives the evidence."""

from dataclasses import replace

from ..core.model_error import BasisFunction, ErrorPrior, Trend
from ..element_tests.error_priors import ELEMENT_TEST
from ..materials.coordinates import stress_trend, time_trend

_STEEL_IN_THE_CELL = 0.9  # the relative_stiffness of the steel sheet in the APSR cell
_SHEAR_LAG_TRENDS = {
    "confining_level": stress_trend(0.05, centre=31, checked=(10, 70)),
    "nearness_to_failure": Trend(0.12, centre=1.5, checked=(0, 3)),
    "relative_stiffness": Trend(0.15, centre=_STEEL_IN_THE_CELL, checked=(0.8, 1)),
    "off_centre": Trend(0.1, centre=0, checked=(0, 1.2)),
}
_SOFT_SHEET_SHAPES = (
    BasisFunction("_soft_sheet_shape", "relative_stiffness", sd=0.5),
    BasisFunction("_soft_sheet_growth_shape", "confining_level", sd=0.5),
)

COMPRESSION = ErrorPrior(
    source="Shear lag was checked against a steel sheet in the APSR cell, whose load was proportional to the stress "
    "ratio from 1.4 to 8, and against finite elements (Abramento 1993). The extra load of a short sheet is fitted to "
    "finite elements. The error size of 10 % and its trends are assumptions that are consistent with those checks.",
    trends=_SHEAR_LAG_TRENDS | {"transfer": Trend(0, centre=0, checked=(-0.4, 0))},
    basis=(
        BasisFunction("_short_sheet_shape", "transfer", sd=0.45, mean=0.8),
        BasisFunction("_incomplete_transfer_shape", "transfer", sd=0.25),
        BasisFunction("_stiff_sheet_shape", "relative_stiffness", sd=0.3),
        *_SOFT_SHEET_SHAPES,
    ),
)

_TILTED_TRENDS = {"transfer": Trend(0.5, centre=0, checked=(-1, 0)), "tilt": Trend(0.3, centre=0, checked=(-2, 2))}

INCLINED = ErrorPrior(
    source="All the error sizes are assumptions. No load in an inclined sheet was measured, and the model gives only a "
    "third of the gain in strength that was measured in Jewell's shear box (Abramento 1993).",
    size=0.2,
    trends=_SHEAR_LAG_TRENDS | _TILTED_TRENDS,
    basis=_SOFT_SHEET_SHAPES,
)

UNIT_CELL = ErrorPrior(
    source="All the error sizes are assumptions. The error applies to the strength that the sheet adds, and to a tenth "
    "of the soil's own strength, since McGown and others (1978) found that a steep sheet weakens the soil slightly.",
    size=0.2,
    trends={name: _SHEAR_LAG_TRENDS[name] for name in ("confining_level", "relative_stiffness")} | _TILTED_TRENDS,
)

PULLOUT = ErrorPrior(
    source="All the error sizes are assumptions. The model was checked on sheets of about 0.4 m, from 25 to 100 kPa "
    "(Abramento 1993).",
    trends={
        "normal_level": stress_trend(0.15, centre=50, checked=(25, 100)),
        "relative_stiffness": Trend(0.2, centre=0.5, checked=(0, 1)),
        "length_level": Trend(0.3, centre=-0.4, checked=(-0.5, -0.3)),
        "from_the_clamp": Trend(0.25, centre=0, checked=(0, 2)),
        "pull_level": Trend(0.15, centre=2, checked=(0, 2)),
    },
)

ANCHORAGE = replace(
    ELEMENT_TEST,
    source="The trend with normal stress is that of measured interfaces and shear boxes. The rest is an assumption, "
    "tested only on simulated pullout tests.",
    trends={
        "normal_level": stress_trend(0.1, centre=50, checked=(50, 150)),
        "time_level": time_trend(0.05),
        "anchored_level": Trend(0.5, centre=0, checked=(-0.25, 0.1)),
    },
    basis=(BasisFunction("_adhesion_shape", "normal_level", sd=0.25),),
    specimen_inputs=("normal_stress", "length"),
)

BUCKLING = ErrorPrior(
    source="All the error sizes are assumptions. The model has not been checked against measurements.",
    trends={
        "confining_level": stress_trend(0.1, centre=100, checked=(10, 400)),
        "spacing_level": Trend(0.1, centre=2, checked=(1, 3.5)),
        "modulus_level": Trend(0.1, centre=4, checked=(2, 5)),
    },
    basis=(BasisFunction("_omitted_growth_shape", "confining_level", sd=0.25),),
)
