"""Default priors for the properties that a case needs, that a study left out, and that are not known exactly."""

from dataclasses import replace
from typing import TypeVar

from reinforced_soil import Input

from .inputs import used_inputs
from .priors import Uniform
from .types import Case, Materials, Parameter, Value

AnyCase = TypeVar("AnyCase", bound=Case)


def with_assumed_priors(case: AnyCase, materials: Materials) -> AnyCase:
    """Return the case with a default prior for each property that it needs and the study left out.

    The priors are also added to `materials`, so that all cases with the same materials share them.
    """
    offered, inputs = default_priors(case, materials), dict(case.inputs)
    if not offered:
        return case
    for name in sorted(used_inputs(case.model, case.output_names, inputs | offered) & offered.keys()):
        _, table = _owner(case, case.model.inputs[name], materials)
        inputs[name] = table.setdefault(name, offered[name])
    return replace(case, inputs=inputs)


def default_priors(case: Case, materials: Materials) -> dict[str, Parameter]:
    """Return a parameter for each input that has a default prior and that the case leaves out, needed or not."""
    left_out = {name: each for name, each in case.model.inputs.items() if each.assumed and name not in case.inputs}
    return {name: _parameter(case, each, materials) for name, each in left_out.items()}


def _parameter(case: Case, declared: Input, materials: Materials) -> Parameter:
    assert declared.assumed
    low, high = declared.assumed
    owner, _ = _owner(case, declared, materials)
    return Parameter(f"{owner}.{declared.name}", Uniform(low=low, high=high), declared, assumed=True)


def _owner(case: Case, declared: Input, materials: Materials) -> tuple[str, dict[str, Value]]:
    """Return the name and properties of the material that holds this input, or of the case if there is none."""
    if declared.material == "soil" and case.soil:
        return case.soil, materials.soils[case.soil]
    if declared.material == "reinforcement" and case.reinforcement:
        return case.reinforcement, materials.reinforcements[case.reinforcement]
    return case.name, {}
