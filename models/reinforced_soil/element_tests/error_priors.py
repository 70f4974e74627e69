"""What is known of the errors of the element tests' laws. The manual's page on model error gives the evidence."""

from dataclasses import replace

from ..core.model_error import BasisFunction, ErrorPrior, Trend
from ..materials.coordinates import AT_FAILURE, stress_trend, time_trend

ELEMENT_TEST = ErrorPrior(size=0.03, noise=0.025, scatter=0.03, drift=0.04, heavy_tails=True)

INTERFACE_SHEAR = replace(
    ELEMENT_TEST,
    source="Fitted to the peaks of 36 measured interfaces (Razeghi and others) and of 100 shear-box series on sand and "
    "gravel (British Geological Survey), mostly from 20 to 400 kPa. The growth of the error beyond the tested range "
    "is an assumption.",
    size=0.02,
    noise=0.02,
    scatter=0.02,
    trends={"normal_level": stress_trend(0.05, centre=50, checked=(50, 150))},
    basis=(
        BasisFunction("_adhesion_shape", "normal_level", sd=0.15),
        BasisFunction("_omitted_adhesion_shape", "normal_level", sd=0.27, mean=0.33),
        BasisFunction("_omitted_curvature_shape", "normal_level", sd=0.03, mean=-0.08),
    ),
    specimen_inputs=("normal_stress",),
)

# With one peak from each specimen, the data cannot tell noise from scatter. Only scatter affects a prediction, so
# most of the variation is put there.
DIRECT_SHEAR = replace(INTERFACE_SHEAR, noise=0.01, scatter=0.03)

TRIAXIAL_STRENGTH = replace(
    DIRECT_SHEAR,
    source="The error sizes are an assumption: they are those fitted to measured shear-box and interface tests.",
    specimen_inputs=("sigma_3",),
)

TENSION = replace(
    ELEMENT_TEST,
    source="All the error sizes are assumptions. They were tested only on simulated geogrids.",
    trends={"strain_level": Trend(0.5, centre=1.8, checked=(0, 1.8)), "time_level": time_trend(0.03)},
    basis=(
        BasisFunction("_curvature_shape", "strain_level", sd=0.5),
        BasisFunction("_omitted_creep_shape", "time_level", sd=0.5),
    ),
)
_STRESSES = ("deviator_stress", "stress_ratio")

DRAINED = replace(
    ELEMENT_TEST,
    source="Fitted to drained triaxial tests on Karlsruhe sand (Wichtmann and Triantafyllidis 2016) and four other "
    "sands, from 50 to 400 kPa. The growth of the error beyond that range is an assumption.",
    trends={
        "confining_level": stress_trend(0, centre=100, checked=(50, 400)),
        "nearness_to_failure": Trend(0, centre=AT_FAILURE, checked=(0, AT_FAILURE)),
        "relative_stiffness": Trend(0, centre=0, checked=(0, 0)),
    },
    basis=(
        BasisFunction("_confinement_shape", "confining_level", sd=0.1, mean=-0.05, outputs=_STRESSES),
        BasisFunction("_early_shape", "nearness_to_failure", sd=1, outputs=_STRESSES),
        BasisFunction("_bend_shape", "nearness_to_failure", sd=1, outputs=_STRESSES),
        BasisFunction("_omitted_growth_shape", "confining_level", sd=0.5),
    ),
    specimen_basis=(BasisFunction("_stiffness_shape", "nearness_to_failure", sd=6, outputs=_STRESSES),),
)

_ELASTIC_TRENDS = {
    "confining_level": stress_trend(0.1, centre=50, checked=(50, 50)),
    "nearness_to_failure": Trend(0.5, centre=1, checked=(0, 1)),
}
_ELASTIC_SOURCE = "All the error sizes are assumptions, checked on the axial strain of Karlsruhe sand at 50 to 400 kPa."

PLANE_STRAIN = replace(
    ELEMENT_TEST,
    source=_ELASTIC_SOURCE,
    trends=_ELASTIC_TRENDS,
    basis=(
        BasisFunction(
            "_omitted_growth_shape", "confining_level", sd=0.5, outputs=("modulus", "axial_strain", "lateral_strain")
        ),
    ),
)

TRIAXIAL = replace(
    ELEMENT_TEST,
    source=f"{_ELASTIC_SOURCE} The effect of the discs has not been checked against measurements.",
    trends=_ELASTIC_TRENDS | {"closeness": Trend(0.5, centre=0.4, checked=(0, 1.1))},
    basis=(BasisFunction("_omitted_growth_shape", "confining_level", sd=0.5),),
)
