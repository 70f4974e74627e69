"""A circular footing on layered soil with fabrics between the layers (after Barvashov and Fedorovsky).

`layered` solves the ground for each wavenumber a; this module integrates over a, which is every array's last axis.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.special import j0, j1, spherical_jn

from ..core.errors import Limit, MissingInput
from ..core.fields import NON_NEGATIVE, POSITIVE, Array, Choice, Input, Interval, Parts, caution, output
from ..core.model import Model, TypicalTest
from ..materials import SOIL_STRESS, Reinforcement, Soil
from .layered import Ground, Stratum, Transformed

_MOST_PANELS = 1500
_RIGID_TERMS = 4
_GAUSS = np.polynomial.legendre.leggauss(8)
_COUNTING = Interval(1, ends="[)")

TOO_THIN = Limit("layer_too_thin", "the top layer or the depth is under about 1/150 of footing_radius plus radius")
NO_SUCH_INTERFACE = Limit("no_such_interface", "below_layer must be the number of a layer that has another under it")
NO_SUCH_FABRIC = Limit("no_such_fabric", "fabric must be the number of one of the fabrics")
NO_HALF_SPACE = Limit("no_half_space", "the last of the layers is a half-space, and takes no thickness")


class Layer(Soil):
    """One soil layer. Its sigma_3 is needed only for a stress_exponent."""

    thickness = Input("m", "thickness of the layer", "t", valid=POSITIVE, usual=(0.01, 200))


class Fabric(Reinforcement):
    """A membrane between two layers."""

    below_layer = Input("-", "number of the layer that lies on it", valid=_COUNTING, default=1.0)
    prestress = Input("kN/m", "prestress", "T_0", valid=NON_NEGATIVE, default=0.0)

    @property
    def J(self) -> Array:
        return self.thickness / self.compliance


class Foundation(Model):
    """A circular footing or plate on layered, reinforced soil."""

    name = "foundation"
    typical_test = TypicalTest(
        "settlement",
        {
            "layers.1.thickness": 0.5,
            "layers.2.nu_m": 0.4,
            "fabrics.1.nu_f": 0.2,
            "footing_radius": [0.15, 0.3, 0.6],
            "pressure": 100,
        },
        {"pressure": "pressure|stress", "settlement": "settle|displ"},
        suggest=False,
    )
    caveat = "The foundation model is linear: it gives working settlements, and knows nothing of bearing failure."

    layers = Parts("the soil layers from the top down; the last is a half-space", Layer)
    fabrics = Parts("the fabrics", Fabric)
    footing_radius = Input("m", "radius of the footing", "b", valid=POSITIVE, usual=(0.02, 100))
    pressure = Input("kPa", "mean pressure under the footing", "p", valid=NON_NEGATIVE, usual=SOIL_STRESS)
    loading = Choice("how the pressure is spread", ("rigid", "uniform", "punch"), "rigid")
    radius = Input("m", "distance from the footing's axis", "r", valid=NON_NEGATIVE, default=0.0)
    depth = replace(Layer.inputs["thickness"], meaning="depth of a soil stress", symbol="z", downward=True)
    fabric = Input("-", "number of the fabric whose force is wanted", valid=_COUNTING, default=1.0)

    @output("m", "settlement of the centre", "w", usual=(0, 1), abscissa=True)
    def settlement(self) -> Array:
        ground, weights = self._ground(self._top_thickness / 15)
        b = self.footing_radius
        if self.loading == "rigid":
            return self.pressure * b**2 / 2 / self._rigid_terms[..., 0]
        layering = np.sum((ground.compliance - _wide(self._top_compliance)) * self._load(ground.a) * weights, axis=-1)
        return self._top_compliance * self.pressure * b * (np.pi / 4 if self.loading == "punch" else 1) + layering

    @output("kN/m", "radial force in the fabric, with its prestress", "T_r")
    def force_per_width(self) -> Array:
        return self._in_fabric[0]

    @output("kN/m", "hoop force in the fabric, with its prestress", "T_θ")
    def hoop_force_per_width(self) -> Array:
        return self._in_fabric[1]

    @output("-", "radial strain of the fabric under the load", "ε_r", percent=True, usual=(0, 0.3))
    def strain(self) -> Array:
        return self._in_fabric[2]

    @output("kPa", "added vertical stress, positive in compression", "σ_z")
    def vertical_stress(self) -> Array:
        return self._in_soil[0]

    @output("kPa", "added radial stress, positive in compression", "σ_r")
    def radial_stress(self) -> Array:
        return self._in_soil[1]

    @output("kPa", "added hoop stress, positive in compression", "σ_θ")
    def hoop_stress(self) -> Array:
        return self._in_soil[2]

    @output("kPa", "added shear stress", "τ_rz")
    def shear_stress(self) -> Array:
        return self._in_soil[3]

    @caution("the fabric is in compression at this radius, where a real one would go slack")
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
            J = sum(fabric.J * (fabric.below_layer == number) for fabric in self.fabrics)
            T = sum(fabric.prestress * (fabric.below_layer == number) for fabric in self.fabrics)
            strata.append(Stratum(*map(_wide, (layer.shear_modulus, layer.nu_m, layer.thickness, J, T))))
        return [*strata, Stratum(_wide(half_space.shear_modulus), _wide(half_space.nu_m), None)]

    @cached_property
    def _top_thickness(self) -> Array:
        return self.layers[0].thickness if len(self._strata) > 1 else self.footing_radius

    @cached_property
    def _top_compliance(self) -> Array:
        return (1 - self.layers[0].nu_m) / self.layers[0].shear_modulus

    def _ground(self, finest: Array, radius: Array | float = 0.0) -> tuple[Ground, Array]:
        """The ground at Gauss points up to a = 1/finest, with their weights. One grid serves every row and draw."""
        span = np.maximum(2 * self.footing_radius, self.footing_radius + radius)
        self.refuse(TOO_THIN, span / (np.pi * finest) > _MOST_PANELS)
        end = 1 / np.min(finest)
        step = min(np.pi / np.max(span), 1 / np.max(self._top_thickness), end / 15)
        panels = min(int(np.ceil(end / step)), 4 * _MOST_PANELS)
        edges = end / panels * np.concatenate([[0], 2.0 ** np.arange(-8, 0), np.arange(1, panels + 1)])
        half = np.diff(edges)[:, None] / 2
        return Ground(self._strata, (edges[:-1, None] + half * (1 + _GAUSS[0])).ravel()), (half * _GAUSS[1]).ravel()

    def _shapes(self, a: Array) -> Array:
        """Transforms of the pressures that a rigid footing's is made of. The first is the punch's."""
        return spherical_jn(2 * np.arange(_RIGID_TERMS)[:, None], _wide(_wide(self.footing_radius)) * a)

    @cached_property
    def _rigid_terms(self) -> Array:
        """The mix of shapes that keeps the footing flat, by Galerkin's method."""
        ground, weights = self._ground(self._top_thickness / 15)
        shapes, layering = self._shapes(ground.a), (ground.compliance - _wide(self._top_compliance)) * weights
        flexibility = (shapes * layering[..., None, :]) @ np.swapaxes(shapes, -1, -2)
        alone = _wide(_wide(np.pi * self._top_compliance / (2 * self.footing_radius)))
        return np.linalg.inv(flexibility + alone * np.diag(1 / (4 * np.arange(_RIGID_TERMS) + 1)))[..., 0]

    def _load(self, a: Array) -> Array:
        """q(a), the transform of the pressure."""
        p, b = _wide(self.pressure), _wide(self.footing_radius)
        if self.loading == "uniform":
            return p * b * j1(a * b) / a
        if self.loading == "punch":
            return p * b * np.sin(a * b) / (2 * a)
        mix = self._rigid_terms / self._rigid_terms[..., :1]
        return p * b**2 / 2 * (mix[..., None, :] @ self._shapes(a))[..., 0, :]

    def _invert(self, state: Transformed, a: Array, weights: Array) -> tuple[Array, Array, Array, Array]:
        """Radial strain, hoop strain, sigma_z and tau at `radius`, positive in tension."""
        ar, load = a * _wide(self.radius), self._load(a) * a * weights
        j1_over_ar = np.where(ar > 0, j1(ar) / ar, 0.5)
        terms = (state.aU, j0(ar) - j1_over_ar), (state.aU, j1_over_ar), (state.S_z, j0(ar)), (state.S_t, j1(ar))
        radial, hoop, normal, shear = (np.vecdot(part, bessel * load) for part, bessel in terms)
        return radial, hoop, normal, shear

    @cached_property
    def _in_fabric(self) -> list[Array]:
        if not self.fabrics:
            raise MissingInput("fabrics")
        self.refuse(NO_SUCH_FABRIC, ~np.isin(self.fabric, range(1, len(self.fabrics) + 1)))
        ground, weights = self._ground(self._top_thickness / 30, self.radius)
        found: list[Array] = [np.zeros(())] * 3
        for index in range(1, len(self.layers)):
            radial, hoop, _, _ = self._invert(ground.within(index, 0.0), ground.a, weights)
            for number, fabric in enumerate(self.fabrics, start=1):
                forces = [
                    fabric.prestress + fabric.J * (one + fabric.nu_f * other) for one, other in _swap(radial, hoop)
                ]
                found = _where((self.fabric == number) & (fabric.below_layer == index), [*forces, radial], found)
        return found

    @cached_property
    def _in_soil(self) -> list[Array]:
        """On an interface, the stresses just below it."""
        ground, weights = self._ground(self.depth / 30, self.radius)
        found: list[Array] = [np.zeros(())] * 4
        below_top = self.depth
        for index, layer in enumerate(self.layers):
            thickness = layer.thickness if layer.given("thickness") else np.inf
            state = ground.within(index, _wide(np.clip(below_top, 0, thickness)))
            radial, hoop, normal, shear = self._invert(state, ground.a, weights)
            G, nu = layer.shear_modulus, layer.nu_m
            lateral = [-(nu * normal + 2 * G * (one + nu * other)) / (1 - nu) for one, other in _swap(radial, hoop)]
            found = _where(below_top >= 0, [-normal, *lateral, -shear], found)
            below_top = below_top - thickness
        return found


def _wide(value: Array | float) -> Array:
    return np.asarray(value)[..., None]


def _swap(one: Array, other: Array) -> list[tuple[Array, Array]]:
    return [(one, other), (other, one)]


def _where(condition: Array, new: list[Array], old: list[Array]) -> list[Array]:
    return [np.where(condition, *pair) for pair in zip(new, old, strict=True)]
