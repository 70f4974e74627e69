"""Sliding resistance of a soil on a reinforcement (Abramento 1993). The symbols are the names of the inputs."""

import numpy as np

from ..core.envelope import Envelope
from ..core.fields import NON_NEGATIVE, Array, Input, output
from ..core.model_error import OutputError
from ..core.typical import LoadingCurve, TypicalTest, Window
from ..materials import typical
from ..materials.coordinates import adhesion_shape, normal_stress_coordinate, stress_level
from ..materials.interface import INTERFACE_LAW, Interface
from ..materials.ranges import SOIL_STRESS
from ..materials.strength import Frictional
from . import equations, error_priors, sketches


class InterfaceShear(Interface, Frictional):
    """Soil sliding on the reinforcement in a shear box."""

    name = "interface_shear"
    error_prior = error_priors.INTERFACE_SHEAR
    sketch = staticmethod(sketches.interface_shear)
    equations = staticmethod(equations.interface_shear)
    envelope = Envelope(
        form="points", stress="normal_stress", peak="shear_stress", angle="delta", intercept="adhesion", along="slip",
        curve="shear_stress",
    )  # fmt: skip
    loading_curve = LoadingCurve(movements=("slip",), loads=("shear_stress",), confinement="normal_stress")
    typical_test = TypicalTest(
        "shear_stress",
        {"normal_stress": [25, 50, 100]},
        columns=typical.BOX_COLUMNS,
        axes=typical.BOX_AXES,
        windows=(
            Window(
                typical.SLIP,
                "keep the peak or the plateau, or give peak_slip and columns.slip",
                (0.5, 1),
            ),
        ),
    )

    normal_stress = Input("kPa", "normal stress", "σ_n", valid=NON_NEGATIVE, usual=SOIL_STRESS)
    slip = Input("m", "slip", "s", valid=NON_NEGATIVE, usual=(1e-5, 1), by_header="peak_slip")

    normal_level = normal_stress_coordinate(lambda box: box.normal_stress)

    @output("kPa", "sliding resistance", "τ", resistance=True, error=OutputError(defines=INTERFACE_LAW))
    def shear_stress(self) -> Array:
        """With no slip given it is the peak, tau_p. With r = slip / peak_slip:

        tau_p = adhesion + normal_stress tan(delta) (normal_stress / 100 kPa)^(-friction_exponent)
        up to the peak:  shear_stress = tau_p 4 r / (1 + 3 r)
        after it:        shear_stress = tau_p [R + (1 - R) exp(-(slip - peak_slip) / softening_slip)]

        R is the residual_ratio.
        """
        peak = self.sliding_resistance(self.normal_stress)
        return peak * self.slip_curve.share(self.slip) if self.has_slip_curve and self.given("slip") else peak

    @output("kPa", "residual shear stress", "τ_r", multiple_of="shear_stress", by_header="residual_ratio")
    def residual_shear_stress(self) -> Array:
        """residual_shear_stress = residual_ratio tau_p."""
        return self.residual_ratio * self.sliding_resistance(self.normal_stress)

    @output("-", "interaction coefficient", "C_i", multiple_of="shear_stress", by_header=False)
    def interaction_coefficient(self) -> Array:
        """C_i = tau_p / (normal_stress tan phi)."""
        return self.sliding_resistance(self.normal_stress) / (self.normal_stress * np.tan(np.radians(self.phi)))

    @property
    def _adhesion_shape(self) -> Array:
        return adhesion_shape(self.normal_stress)

    @property
    def _omitted_adhesion_shape(self) -> Array:
        """A basis function of the model error: most measured envelopes have an intercept."""
        return np.zeros(()) if self.given("adhesion") else self._adhesion_shape

    @property
    def _omitted_curvature_shape(self) -> Array:
        """A basis function of the model error: measured friction also falls as the stress rises."""
        is_curved = self.given("adhesion") or self.given("friction_exponent")
        return np.zeros(()) if is_curved else stress_level(self.normal_stress) - stress_level(50)
