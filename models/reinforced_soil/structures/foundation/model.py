"""A circular footing on layered soil with fabrics between the layers (after Barvashov and Fedorovsky).

`layered` solves the ground for each wavenumber a; this module integrates over a, which is every array's last axis.
Each integral below runs over a from 0 to infinity. Equation numbers are the paper's, with its misprints repaired.

    b, p, r    footing_radius, pressure and radius
    J0, J1     Bessel functions; j_n is the spherical one
    U, W       the Hankel transforms of the radial and downward displacements under a unit surface pressure
    S_z, S_t   those of the vertical and shear stresses, positive in tension (eq. 12)
    F, F_top   a W at the surface, and (1 - nu_m) / G of the top layer, which is F for large a
    q          the transform of the pressure: p b J1(a b) / a if "uniform", p b sin(a b) / (2 a) if "punch", and
               (p b^2 / 2) sum over n of j_2n(a b) inverse(Z)_n0 / inverse(Z)_00 if "rigid"
    Z_mn       integral of (F - F_top) j_2m(a b) j_2n(a b) da, plus pi F_top / (2 b (4 m + 1)) if m = n; m, n = 0 to 3
    eps_theta  integral of U q J1(a r) (a / r) da, the hoop strain, positive in extension
    eps_r      integral of U q J0(a r) a^2 da, less eps_theta: the radial strain
    J          E_f thickness / (1 - nu_f^2) of the fabric
    G, nu_m    the shear modulus and Poisson's ratio of the layer at the depth asked for
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import j0, j1, spherical_jn

from ...core.cached import cached_property
from ...core.errors import Limit, MissingInput
from ...core.fields import NON_NEGATIVE, POSITIVE, Array, Choice, Input, Interval, Parts, caution, coordinate, output
from ...core.model import Model
from ...core.typical import Header, Per, TypicalTest, Words
from ...materials import typical
from ...materials.coordinates import normal_stress_coordinate
from ...materials.ranges import SOIL_STRESS, STRAIN
from ...materials.reinforcement import Reinforcement
from ...materials.soil import Soil
from .. import error_priors
from .equations import foundation
from .layered import Ground, Stratum, Transformed
from .sketch import section

_MAX_PANELS = 1500
_RIGID_TERMS = 4
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(8)
# The integrals stop where a times the top layer's thickness, or the depth, reaches these. Strains converge more slowly.
_SETTLEMENT_REACH = 15
_STRAIN_REACH = 30
_MIN_PANELS = 15
# The integrand varies fastest near a = 0, so the first panel is halved this many times towards it.
_HALVINGS = 8
_COUNTING = Interval(1, ends="[)")

TOO_THIN = Limit(
    "layer_too_thin",
    "the top layer or the depth is under about 1/150 of the footing's diameter, or of footing_radius plus radius",
)
NO_SUCH_INTERFACE = Limit("no_such_interface", "below_layer must be the number of a layer that has another under it")
NO_SUCH_FABRIC = Limit("no_such_fabric", "fabric must be the number of one of the fabrics")
NO_HALF_SPACE = Limit("no_half_space", "the last of the layers is a half-space, and takes no thickness")


class _Field(NamedTuple):
    """Strains and stresses at one place, positive in tension."""

    radial_strain: Array
    hoop_strain: Array
    vertical_stress: Array
    shear_stress: Array


class _InFabric(NamedTuple):
    radial_force: Array
    hoop_force: Array
    radial_strain: Array


class _InSoil(NamedTuple):
    """Stresses, positive in compression."""

    vertical: Array
    radial: Array
    hoop: Array
    shear: Array


_PRESSURE = Header("pressure", Words("pressure|stress|q", "bearing|contact|footing|plate|vertical"))
_SETTLEMENT = Header("settlement", Words(f"settlement|s|deflection|{typical.MOVEMENT}", "footing|plate|vertical|mean"))
_PLATE = Per("plate's area", "m^2", "0.0707 m^2", Words("area", "plate|footing"))


class Layer(Soil):
    """One soil layer. Its sigma_3 is needed only for a stress_exponent."""

    thickness = Input("m", "thickness of the layer", "t", valid=POSITIVE, usual=(0.01, 200))


class Fabric(Reinforcement):
    """A membrane between two layers."""

    below_layer = Input("-", "number of the layer that lies on it", valid=_COUNTING, default=1.0)
    prestress = Input("kN/m", "prestress", "T_0", valid=NON_NEGATIVE, default=0.0)


class Foundation(Model):
    """A circular footing or plate on layered, reinforced soil."""

    name = "foundation"
    error_prior = error_priors.FOUNDATION
    sketch = staticmethod(section)
    equations = staticmethod(foundation)
    typical_test = TypicalTest(
        "settlement",
        {
            "layers.1.thickness": 0.5,
            "layers.2.nu_m": 0.4,
            "fabrics.1.nu_f": 0.2,
            "footing_radius": [0.15, 0.3, 0.6],
            "pressure": 100,
        },
        suggest=False,
        columns=(
            _PRESSURE,
            Header("pressure", Words(typical.FORCE, "vertical|plate|footing"), "load on the plate", per=_PLATE),
            _SETTLEMENT,
        ),
        axes=(_PRESSURE, _SETTLEMENT),
        lookalikes=("depth", "radius"),
        loads=("pressure",),
        linear_up_to=0.5,
        kinds=typical.REINFORCEMENTS,
    )
    caveat = "The foundation model is linear: it gives working settlements, and does not check bearing failure."

    layers = Parts("the soil layers from the top down; the last is a half-space", Layer)
    fabrics = Parts("the fabrics", Fabric)
    footing_radius = Input("m", "radius of the footing", "b", valid=POSITIVE, usual=(0.02, 100))
    pressure = Input("kPa", "mean pressure under the footing", "p", valid=NON_NEGATIVE, usual=SOIL_STRESS)
    loading = Choice("how the pressure is spread", ("rigid", "uniform", "punch"), "rigid")
    radius = Input("m", "distance from the footing's axis", "r", valid=NON_NEGATIVE, default=0.0)
    depth = replace(Layer.inputs["thickness"], meaning="depth of a soil stress", symbol="z", downward=True)
    fabric = Input("-", "number of the fabric whose force is wanted", valid=_COUNTING, default=1.0)

    normal_level = normal_stress_coordinate(lambda ground: ground.pressure)

    @coordinate("thickness of the top layer relative to the footing")
    def cover(self) -> Array:
        return np.log(self._top_thickness / self.footing_radius)

    @coordinate("distance from the footing's axis")
    def outward(self) -> Array:
        return np.arcsinh(self.radius / self.footing_radius)

    @coordinate("depth under the footing")
    def downward(self) -> Array:
        return np.arcsinh(self.depth / self.footing_radius)

    @output("m", "settlement of the centre", "w", usual=(0, 1), abscissa=True)
    def settlement(self) -> Array:
        """The settlement on uniform soil, and what the layering adds to it, from eq. 11:

        uniform:  w = F_top p b + integral of (F - F_top) q da
        punch:    w = F_top p b pi / 4 + integral of (F - F_top) q da
        rigid:    w = p b^2 / (2 inverse(Z)_00)
        """
        ground, weights = self._ground(self._top_thickness / _SETTLEMENT_REACH)
        b = self.footing_radius
        if self.loading == "rigid":
            return self.pressure * b**2 / 2 / self._rigid_terms[..., 0]
        layering = np.sum(
            (ground.compliance - _add_axis(self._top_compliance)) * self._load(ground.a) * weights, axis=-1
        )
        shape_factor = np.pi / 4 if self.loading == "punch" else 1
        return self._top_compliance * self.pressure * b * shape_factor + layering

    @output("kN/m", "radial force in the fabric, with its prestress", "T_r")
    def force_per_width(self) -> Array:
        """T_r = prestress + J (eps_r + nu_f eps_theta): eq. 6, without its term in the vertical stress."""
        return self._in_fabric.radial_force

    @output("kN/m", "hoop force in the fabric, with its prestress", "T_θ")
    def hoop_force_per_width(self) -> Array:
        """T_theta = prestress + J (eps_theta + nu_f eps_r): eq. 6, without its term in the vertical stress."""
        return self._in_fabric.hoop_force

    @output("-", "radial strain of the fabric under the load", "ε_r", percent=True, usual=STRAIN)
    def strain(self) -> Array:
        """eps_r = du/dr = integral of U q [J0(a r) - J1(a r) / (a r)] a^2 da, at the fabric's depth."""
        return self._in_fabric.radial_strain

    @output("kPa", "added vertical stress, positive in compression", "σ_z")
    def vertical_stress(self) -> Array:
        """sigma_z = -integral of S_z q J0(a r) a da, eq. 11."""
        return self._in_soil.vertical

    @output("kPa", "added radial stress, positive in compression", "σ_r")
    def radial_stress(self) -> Array:
        """sigma_r = [nu_m sigma_z - 2 G (eps_r + nu_m eps_theta)] / (1 - nu_m), by Hooke's law."""
        return self._in_soil.radial

    @output("kPa", "added hoop stress, positive in compression", "σ_θ")
    def hoop_stress(self) -> Array:
        """sigma_theta = [nu_m sigma_z - 2 G (eps_theta + nu_m eps_r)] / (1 - nu_m), by Hooke's law."""
        return self._in_soil.hoop

    @output("kPa", "added shear stress", "τ_rz")
    def shear_stress(self) -> Array:
        """tau_rz = -integral of S_t q J1(a r) a da, eq. 11."""
        return self._in_soil.shear

    @caution(
        "the fabric is in compression at the given radius (under the footing's centre if none is given), where a real "
        "fabric would go slack"
    )
    def fabric_in_compression(self) -> Array:
        return np.minimum(self.force_per_width, self.hoop_force_per_width) < 0

    @cached_property
    def _strata(self) -> list[Stratum]:
        if not self.layers:
            raise MissingInput("layers")
        *upper, half_space = self.layers
        self.refuse(NO_HALF_SPACE, np.asarray(half_space.given("thickness")))
        for fabric in self.fabrics:
            self.refuse(NO_SUCH_INTERFACE, ~np.isin(fabric.below_layer, range(1, len(self.layers))))
        strata = []
        for number, layer in enumerate(upper, start=1):
            J = sum(np.where(fabric.below_layer == number, fabric.membrane_stiffness, 0) for fabric in self.fabrics)
            T = sum(np.where(fabric.below_layer == number, fabric.prestress, 0) for fabric in self.fabrics)
            G, nu, thickness = layer.shear_modulus, layer.nu_m, layer.thickness
            strata.append(Stratum(_add_axis(G), _add_axis(nu), _add_axis(thickness), _add_axis(J), _add_axis(T)))
        return [*strata, Stratum(_add_axis(half_space.shear_modulus), _add_axis(half_space.nu_m), None)]

    @cached_property
    def _top_thickness(self) -> Array:
        return self.layers[0].thickness if len(self._strata) > 1 else self.footing_radius

    @cached_property
    def _top_compliance(self) -> Array:
        return (1 - self.layers[0].nu_m) / self.layers[0].shear_modulus

    def _ground(self, finest: Array, radius: Array | float = 0.0) -> tuple[Ground, Array]:
        """Return the ground at Gauss points up to a = 1/finest, with their weights.

        One grid serves every row and draw.
        """
        span = np.maximum(2 * self.footing_radius, self.footing_radius + radius)
        self.refuse(TOO_THIN, span / (np.pi * finest) > _MAX_PANELS)
        end = 1 / np.min(finest)
        step = min(np.pi / np.max(span), 1 / np.max(self._top_thickness), end / _MIN_PANELS)
        panels = min(int(np.ceil(end / step)), 4 * _MAX_PANELS)
        edges = end / panels * np.concatenate([[0], 2.0 ** np.arange(-_HALVINGS, 0), np.arange(1, panels + 1)])
        half = np.diff(edges)[:, None] / 2
        nodes = edges[:-1, None] + half * (1 + _GAUSS_NODES)
        weights = half * _GAUSS_WEIGHTS
        return Ground(self._strata, nodes.ravel()), weights.ravel()

    def _shapes(self, a: Array) -> Array:
        """Return the transforms of the basis functions of a rigid footing's pressure. The first is the punch's."""
        return spherical_jn(2 * np.arange(_RIGID_TERMS)[:, None], _add_axis(_add_axis(self.footing_radius)) * a)

    @cached_property
    def _rigid_terms(self) -> Array:
        """The coefficients of the basis functions that keep the footing flat, by Galerkin's method."""
        ground, weights = self._ground(self._top_thickness / _SETTLEMENT_REACH)
        shapes = self._shapes(ground.a)
        layering = (ground.compliance - _add_axis(self._top_compliance)) * weights
        flexibility = (shapes * layering[..., None, :]) @ np.swapaxes(shapes, -1, -2)
        alone = _add_axis(_add_axis(np.pi * self._top_compliance / (2 * self.footing_radius)))
        return np.linalg.inv(flexibility + alone * np.diag(1 / (4 * np.arange(_RIGID_TERMS) + 1)))[..., 0]

    def _load(self, a: Array) -> Array:
        """Return q(a), the transform of the pressure."""
        p, b = _add_axis(self.pressure), _add_axis(self.footing_radius)
        if self.loading == "uniform":
            return p * b * j1(a * b) / a
        if self.loading == "punch":
            return p * b * np.sin(a * b) / (2 * a)
        mix = self._rigid_terms / self._rigid_terms[..., :1]
        return p * b**2 / 2 * (mix[..., None, :] @ self._shapes(a))[..., 0, :]

    def _invert(self, state: Transformed, a: Array, weights: Array) -> _Field:
        """Return the inverse transforms at `radius`."""
        ar = a * _add_axis(self.radius)
        load = self._load(a) * a * weights
        j1_over_ar = np.where(ar > 0, j1(ar) / ar, 0.5)
        return _Field(
            radial_strain=np.vecdot(state.aU, (j0(ar) - j1_over_ar) * load),
            hoop_strain=np.vecdot(state.aU, j1_over_ar * load),
            vertical_stress=np.vecdot(state.S_z, j0(ar) * load),
            shear_stress=np.vecdot(state.S_t, j1(ar) * load),
        )

    @cached_property
    def _in_fabric(self) -> _InFabric:
        if not self.fabrics:
            raise MissingInput("fabrics")
        self.refuse(NO_SUCH_FABRIC, ~np.isin(self.fabric, range(1, len(self.fabrics) + 1)))
        ground, weights = self._ground(self._top_thickness / _STRAIN_REACH, self.radius)
        zero = np.zeros(())
        found = _InFabric(zero, zero, zero)
        for index in range(1, len(self.layers)):
            radial, hoop, _, _ = self._invert(ground.within(index, 0.0), ground.a, weights)
            for number, fabric in enumerate(self.fabrics, start=1):
                here = (self.fabric == number) & (fabric.below_layer == index)
                radial_force = fabric.prestress + fabric.membrane_force(radial, hoop)
                hoop_force = fabric.prestress + fabric.membrane_force(hoop, radial)
                found = _InFabric(
                    radial_force=np.where(here, radial_force, found.radial_force),
                    hoop_force=np.where(here, hoop_force, found.hoop_force),
                    radial_strain=np.where(here, radial, found.radial_strain),
                )
        return found

    @cached_property
    def _in_soil(self) -> _InSoil:
        """The stresses in the soil. On an interface, they are those just below it."""
        ground, weights = self._ground(self.depth / _STRAIN_REACH, self.radius)
        zero = np.zeros(())
        found = _InSoil(zero, zero, zero, zero)
        below_top = self.depth
        for index, layer in enumerate(self.layers):
            thickness = layer.thickness if layer.given("thickness") else np.inf
            state = ground.within(index, _add_axis(np.clip(below_top, 0, thickness)))
            radial, hoop, tension, shear = self._invert(state, ground.a, weights)
            vertical = -tension
            # Each layer overwrites the answer for every depth that reaches it, so the deepest such layer is used.
            reached = below_top >= 0
            found = _InSoil(
                vertical=np.where(reached, vertical, found.vertical),
                radial=np.where(reached, layer.horizontal_stress(vertical, radial, hoop), found.radial),
                hoop=np.where(reached, layer.horizontal_stress(vertical, hoop, radial), found.hoop),
                shear=np.where(reached, -shear, found.shear),
            )
            below_top = below_top - thickness
        return found


def _add_axis(value: Array | float) -> Array:
    """Return the value with a last axis to broadcast against the wavenumbers."""
    return np.asarray(value)[..., None]
