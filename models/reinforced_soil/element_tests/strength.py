"""The peak strength of soil alone, in a shear box and in a triaxial cell. Stresses are effective."""

import numpy as np

from ..core.envelope import Envelope
from ..core.fields import NON_NEGATIVE, Array, Input, output
from ..core.model_error import OutputError
from ..core.typical import TypicalTest
from ..materials.coordinates import adhesion_shape, normal_stress_coordinate, stress_level
from ..materials.ranges import SOIL_STRESS
from ..materials.strength import STRENGTH_LAW, Frictional
from . import equations, error_priors, sketches

_STRENGTH_ERROR = OutputError(defines=STRENGTH_LAW)


class StrengthTest(Frictional):
    """The shapes of model error that the two tests share. They are those of an interface's envelope."""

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
        """A basis function of the model error: their friction also falls as the stress rises."""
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
    typical_test = TypicalTest("shear_stress", {"normal_stress": [50, 100, 200], "cohesion": (0, 50)})

    normal_stress = Input("kPa", "normal stress", "σ_n", valid=NON_NEGATIVE, usual=SOIL_STRESS)

    @output("kPa", "peak shear stress", "τ_f", error=_STRENGTH_ERROR)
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
    typical_test = TypicalTest("peak_deviator_stress", {"sigma_3": [50, 100, 200], "cohesion": (0, 50)})

    sigma_3 = Input("kPa", "effective confining stress at failure", "σ_3", valid=NON_NEGATIVE, usual=SOIL_STRESS)

    @output("kPa", "peak deviator stress", "q_f", error=_STRENGTH_ERROR)
    def peak_deviator_stress(self) -> Array:
        """q_f = 2 (sigma_3 sin a + cohesion cos a) / (1 - sin a), where a is phi_triaxial at this sigma_3."""
        return self.deviator_at_failure(self.angle_at(self.phi_triaxial, self.sigma_3), self.sigma_3)

    @property
    def _stress(self) -> Array:
        return self.sigma_3
