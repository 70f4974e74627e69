"""The peak strength of soil alone, in a shear box and in a triaxial cell. Stresses are effective."""

from dataclasses import replace

import numpy as np

from ..core.envelope import Envelope
from ..core.fields import NON_NEGATIVE, Array, Input, Quantity, output
from ..core.model_error import OutputError
from ..core.typical import Header, LoadingCurve, TypicalTest, Words
from ..materials import typical
from ..materials.coordinates import adhesion_shape, normal_stress_coordinate, stress_level
from ..materials.ranges import SOIL_STRESS, STRAIN
from ..materials.strength import STRENGTH_LAW, Frictional
from . import equations, error_priors, sketches

_STRENGTH_ERROR = OutputError(defines=STRENGTH_LAW)

_DEVIATOR = replace(typical.DEVIATOR_STRESS, name="peak_deviator_stress", offset="", channel="deviator_stress")
_AT_FAILURE = f"{typical.CONFINING_STRESSES[0].words.may_say}|at|f|{typical.PEAK}"
_VOLUMETRIC = Header("volumetric_strain", Words("(volumetric|vol|volume) strain|(eps|e) ?(v|vol)"), sign=0)


class StrengthTest(Frictional):
    """The basis functions of model error that the two strength tests share. They are the same as for an interface."""

    normal_level = normal_stress_coordinate(lambda soil: soil._stress)

    @property
    def _stress(self) -> Array:
        raise NotImplementedError

    @property
    def _adhesion_shape(self) -> Array:
        return adhesion_shape(self._stress)

    @property
    def _omitted_adhesion_shape(self) -> Array:
        """A basis function of the model error: most measured envelopes have an intercept."""
        return np.zeros(()) if self.has_curved_envelope else self._adhesion_shape

    @property
    def _omitted_curvature_shape(self) -> Array:
        """A basis function of the model error: measured friction also falls as the stress rises."""
        return np.zeros(()) if self.has_curved_envelope else stress_level(self._stress) - stress_level(50)


class DirectShear(StrengthTest):
    """The peak strength of soil alone in a shear box."""

    name = "direct_shear"
    error_prior = error_priors.DIRECT_SHEAR
    sketch = staticmethod(sketches.direct_shear)
    equations = staticmethod(equations.direct_shear)
    envelope = Envelope(
        form="points", stress="normal_stress", peak="shear_stress", angle="phi_direct_shear", intercept="cohesion"
    )
    typical_test = TypicalTest(
        "shear_stress",
        {"normal_stress": [50, 100, 200], "phi_reduction": (0, 20)},
        columns=typical.BOX_COLUMNS,
        axes=typical.BOX_AXES,
        extras=(Header("slip", typical.SLIP), Header("shear_strain", typical.SLIP)),
    )
    loading_curve = LoadingCurve(
        movements=("slip", "shear_strain"),
        loads=("shear_stress",),
        confinement="normal_stress",
        peak="shear_stress",
        channels={
            "slip": Quantity("m", "shear displacement"),
            "shear_strain": Quantity("-", "shear displacement, relative to the specimen's size"),
        },
    )

    normal_stress = Input("kPa", "normal stress", "σ_n", valid=NON_NEGATIVE, usual=SOIL_STRESS)

    @output("kPa", "peak shear stress", "τ_f", resistance=True, error=_STRENGTH_ERROR)
    def shear_stress(self) -> Array:
        """shear_stress = cohesion + normal_stress tan a, where a is phi_direct_shear at this normal_stress."""
        angle = self.angle_at(self.phi_direct_shear, self.normal_stress)
        return self.cohesion + self.normal_stress * np.tan(np.radians(angle))

    @property
    def _stress(self) -> Array:
        return self.normal_stress


class TriaxialStrength(StrengthTest):
    """The peak strength of soil alone in a triaxial test, drained or undrained, in effective stresses."""

    name = "triaxial_strength"
    error_prior = error_priors.TRIAXIAL_STRENGTH
    sketch = staticmethod(sketches.triaxial_strength)
    equations = staticmethod(equations.triaxial_strength)
    envelope = Envelope(
        form="circles", stress="sigma_3", peak="peak_deviator_stress", angle="phi_triaxial", intercept="cohesion"
    )
    typical_test = TypicalTest(
        "peak_deviator_stress",
        {"sigma_3": [50, 100, 200], "cohesion": (0, 50)},
        columns=(
            *(replace(each, words=replace(each.words, may_say=_AT_FAILURE)) for each in typical.CONFINING_STRESSES[:1]),
            *typical.CONFINING_STRESSES,
            typical.FAILURE_DEVIATOR,
            _DEVIATOR,
            replace(typical.RAM_LOAD, name="peak_deviator_stress"),
        ),
        axes=(typical.CONFINING_STRESSES[0], _DEVIATOR),
        windows=(typical.STAGE,),
        extras=(
            *(each for each in typical.AXIAL_STRAINS if not each.per),
            typical.RAM_TRAVEL,
            typical.VOLUME_CHANGE,
            _VOLUMETRIC,
            typical.MEAN_STRESS,
            *typical.PORE_PRESSURES,
        ),
    )
    loading_curve = replace(
        typical.CELL_CURVE,
        loads=("deviator_stress", "peak_deviator_stress", "stress_ratio"),
        peak="peak_deviator_stress",
        channels={
            **typical.CELL_CURVE.channels,
            "axial_strain": Quantity("-", "axial strain", percent=True, usual=STRAIN),
            "volumetric_strain": Quantity("-", "volumetric strain", percent=True, usual=STRAIN, by_header="axial_load"),
            "deviator_stress": Quantity("kPa", "deviator stress"),
            "stress_ratio": Quantity("-", "effective principal stress ratio", by_header=False),
        },
    )

    sigma_3 = Input("kPa", "effective confining stress at failure", "σ_3", valid=NON_NEGATIVE, usual=SOIL_STRESS)

    @output("kPa", "peak deviator stress", "q_f", resistance=True, error=_STRENGTH_ERROR)
    def peak_deviator_stress(self) -> Array:
        """q_f = 2 (sigma_3 sin a + cohesion cos a) / (1 - sin a), where a is phi_triaxial at this sigma_3."""
        return self.deviator_at_failure(self.angle_at(self.phi_triaxial, self.sigma_3), self.sigma_3)

    @property
    def _stress(self) -> Array:
        return self.sigma_3
