"""What each model says of the cases in a result."""

from collections.abc import Iterable

import numpy as np

from reinforced_soil.core.equations import Equation, Used

from ...results.result import Result
from ...study.types import Case, Draws
from ..sketches.cases import stated


def used(case: Case, outputs: Iterable[str], posterior: Draws) -> Used:
    """Return the inputs that the model reads to compute these outputs, with each uncertain input at its median."""
    given, wanted = stated(case, posterior), frozenset(outputs)
    with np.errstate(all="ignore"):
        read = case.model.attempt(sorted(wanted), given.inputs).used
    return Used(case.model, given.inputs, given.rows, given.uncertain, wanted, read)


def with_outputs(result: Result) -> list[tuple[Case, list[str]]]:
    """Return each case, with the outputs of it that the report shows."""
    found: list[tuple[Case, list[str]]] = [(test, test.output_names) for test in result.study.tests]
    for case in result.predictions:
        given = stated(case, result.sample.draws)
        beside = [name for side in case.sides for name in side.output.beside if given.values(name) is not None]
        found.append((case, [*(side.output.name for side in case.sides), *beside]))
    return found


def equations_of(case: Case, outputs: list[str], posterior: Draws) -> list[Equation]:
    """Return the equations that the case's model gives for these outputs.

    None are inherited, since a subclass may have changed what its base's equations describe.
    """
    if "equations" not in vars(case.model):
        return []
    return [*case.model.equations(used(case, outputs, posterior))]
