"""How a report sets out a wall's code check."""

from ...core.design_check import DesignCheck
from . import draft, workings
from .code_check import FACTORS, OF_EACH_LAYER, OF_LAYOUT, OF_STABILITY

CHECK = DesignCheck(
    overall="least_cdr",
    row_name="layer",
    of_each_row=OF_EACH_LAYER,
    of_the_whole=(*OF_STABILITY, *OF_LAYOUT),
    schedule=("depth", "spacing", "length", "strength"),
    shown=("aashto_force_per_width", "long_term_strength", "anchored_length"),
    factors=FACTORS,
    source="FHWA-NHI-10-024, from restatements of it and not from the manual",
    steps=workings.steps,
    symbols=workings.SYMBOLS,
    notes=workings.notes,
    passes_with_low_index="The code's factors were fitted to older factors of safety, not to a reliability index. The "
    "index allows for a large error in the load, and takes no credit for the conservatism of the code's method.",
    fails_with_high_index="The code factors the load, caps the friction angle, and includes checks that the "
    "reliability index does not cover. A design must still meet the code.",
    questions={"height": "6 m", "reinforcement_type": "geogrid"},
    draft=draft.design,
)
