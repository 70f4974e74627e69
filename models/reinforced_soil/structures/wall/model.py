"""The layers of a reinforced wall. What is in kN/m is for each metre of wall, but for the reinforcement's properties.

f, S       thickness and spacing
H, z, L    height, depth and length
L_a, L_e   active_length and anchored_length
R_c        width / horizontal_spacing, or 1 for a continuous sheet
J          f E_f / (1 - nu_f^2), the stiffness in plane strain, with E_f at this time
a, r       R_c f / S and G / E_f, where G is the soil's shear modulus at the layer's `confinement`
sigma_v    unit_weight depth
sigma_1    max(sigma_v + surcharge, compaction_stress)
sigma_3    facing_ratio sigma_1
Ka         (1 - sin phi) / (1 + sin phi)
"""

from contextlib import suppress
from dataclasses import replace

from ...core.errors import MissingInput
from ...core.fields import Array, Input
from ...core.typical import Header, TypicalTest, Words
from ...embedded.anchorage import Anchorage
from ...materials import typical
from ...materials.soil import LoadedSoil
from .. import error_priors
from .design_code import CodeLayer
from .equations import wall
from .sketch import section

_DEPTH = Header("depth", Words("depth|z", "layer|below|top|crest|wall"))
_LOAD = Header(
    "force_per_width", Words("load|force|tension|t|tmax", f"reinforcement|tensile|{typical.PEAK}|{typical.PER_WIDTH}")
)


class Wall(CodeLayer):
    """Working load in a layer of a reinforced wall, and its resistance to rupture and pullout."""

    name = "wall"
    error_prior = error_priors.WALL
    sketch = staticmethod(section)
    equations = staticmethod(wall)
    typical_test = TypicalTest(
        "force_per_width",
        {"depth": [1, 3, 5], "spacing": 0.6, "unit_weight": 19, "reinforcement_type": "steel_strip"},
        suggest=False,
        columns=(
            _DEPTH,
            _LOAD,
            Header("strain", Words("strain", f"reinforcement|gauge|gage|{typical.PEAK}")),
            Header("spacing", Words("spacing|s ?v", "vertical|layer")),
        ),
        axes=(_LOAD, _DEPTH),
        lookalikes=("stress",),
        kinds=(
            typical.GEOSYNTHETIC.but(reinforcement_type="geosynthetic"),
            replace(typical.STEEL, layout={"horizontal_spacing": 0.75}),
        ),
    )
    caveat = (
        "The wall model extends the laboratory theory, and no instrumented wall has been held against it. "
        "External stability, connections and earthquakes are not checked, and the toe's restraint and the backfill's "
        "thrust are left out. The strength is as stated, with nothing taken off for creep rupture, installation damage "
        "or durability. The design rules come from restatements of FHWA-NHI-10-024 and -025. Compaction and "
        "face_displacement are our own simple assumptions."
    )

    def _conditions(self) -> dict[str, tuple[Input, Array]]:
        """Those that the inputs allow: a resistance needs no spacing, and a load no length."""
        found = {}
        with suppress(MissingInput):
            found["soil_height"] = (self.inputs["soil_height"], self.soil_height)
            found["sigma_1"] = (LoadedSoil.inputs["sigma_1"], self._sigma_1)
            found["stress_ratio"] = (LoadedSoil.inputs["stress_ratio"], 1 / self.facing_ratio)
        with suppress(MissingInput):
            found["length"] = (Anchorage.inputs["length"], self.anchored_length)
            found["normal_stress"] = (Anchorage.inputs["normal_stress"], self._overburden)
        if self.given("time"):
            found["time"] = (self.inputs["time"], self.time)
        return found
