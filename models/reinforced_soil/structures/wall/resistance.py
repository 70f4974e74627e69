"""What a layer can hold before it breaks, or before it pulls out of the fill behind the active zone."""

import numpy as np

from ...core.cached import cached_property
from ...core.errors import Limit, MissingInput
from ...core.fields import Array, coordinate, output
from ...core.model_error import OutputError
from ...embedded.anchorage import Anchorage
from ...materials.coordinates import adhesion_shape, normal_stress_coordinate, time_coordinate
from ...materials.interface import Interface
from .layer import Layer

NO_OVERBURDEN = Limit("no_overburden", "pullout_factor is a ratio to the overburden, so it needs a depth above 0")

_OF_ANCHORAGE = tuple(Anchorage.coordinates)
# Where nothing is held, these stand in for the length and the stress, and the anchorage's answer is set aside.
_ANY_LENGTH, _ANY_STRESS = 1.0, 1.0


class ResistingLayer(Layer, Interface):
    """A layer whose anchored length is an `Anchorage`. Resistances in kN/m are for each metre of wall."""

    normal_level = normal_stress_coordinate(lambda layer: layer._overburden)
    time_level = time_coordinate()

    @coordinate("anchored length")
    def anchored_level(self) -> Array:
        return Anchorage.locate(self._anchorage_inputs)["anchored_level"]

    @output("kN/m", "rupture resistance per length of wall", "T_r", exact=True, by_header=False)
    def rupture_resistance(self) -> Array:
        """T_r = R_c strength, at any time: nothing is taken off for creep rupture, damage or durability."""
        return self._resisting_coverage * self.strength

    @output(
        "kN/m",
        "pullout resistance per length of wall",
        "P",
        beside=("fhwa_pullout_resistance",),
        error=OutputError(shared_with=(Anchorage, "peak_force_per_width"), along=_OF_ANCHORAGE),
        by_header=False,
    )
    def pullout_resistance(self) -> Array:
        """P = R_c T_peak = 2 F* alpha sigma_v L_e R_c, from an anchorage of length L_e under sigma_v."""
        return self._resisting_coverage * np.where(self._is_held, self._of_anchorage("peak_force_per_width"), 0)

    @output("-", "pullout resistance factor", "F*", beside=("fhwa_pullout_factor",), multiple_of="pullout_resistance")
    def pullout_factor(self) -> Array:
        """F* = tau_p / sigma_v, where tau_p is the interface's peak under sigma_v."""
        self.refuse(NO_OVERBURDEN, self._overburden == 0)
        return self.sliding_resistance(self._overburden) / self._overburden

    @output(
        "-",
        "scale factor, for progressive failure",
        "α",
        beside=("fhwa_scale_factor",),
        error=OutputError(shared_with=(Anchorage, "scale_factor"), along=_OF_ANCHORAGE),
    )
    def scale_factor(self) -> Array:
        """alpha = P / (2 F* sigma_v L_e R_c). It tends to 1 as L_e or the grip vanishes."""
        return np.where(self._is_held, self._of_anchorage("scale_factor"), 1)

    @property
    def _adhesion_shape(self) -> Array:
        return adhesion_shape(self._overburden)

    @property
    def _resisting_coverage(self) -> Array:
        """R_c. Strips that were taken for a sheet would get many times their real resistance."""
        if self._is_one_of("steel_strip") and not self.given("horizontal_spacing"):
            reason = "strips cover only part of the wall. For a continuous sheet, make it equal to the width"
            raise MissingInput("horizontal_spacing", reason=reason)
        return self._coverage

    @cached_property
    def _is_held(self) -> Array:
        return (self.anchored_length > 0) & (self.sliding_resistance(self._overburden) > 0)

    @cached_property
    def _anchorage_inputs(self) -> dict[str, Array]:
        shared = [name for name, declared in Anchorage.inputs.items() if declared.material]
        if self.given("creep_exponent"):
            shared.append("time")
        # They are not read here, since only those that the anchorage reads count as used.
        inputs = {name: self._given[name] for name in shared if self.given(name)}
        inputs["length"] = np.where(self.anchored_length > 0, self.anchored_length, _ANY_LENGTH)
        inputs["normal_stress"] = np.where(self._is_held, self._overburden, _ANY_STRESS)
        return inputs

    def _of_anchorage(self, name: str) -> Array:
        outcome = Anchorage.attempt([name], self._anchorage_inputs)
        self._used.update(filter(self.given, outcome.used))
        for limit, where in outcome.refused.items():
            self.refuse(limit, where & self._is_held)
        return outcome.values[name]
