"""The test that would narrow a prediction most, in words."""

import math

from ...analysis.best_test import AlreadyTested, BestTest, DirectTest, OtherConditions, StandardTest
from ...analysis.extrapolation import ExtrapolationRange
from ...common.display import listing
from ...study.inputs import materials_taken
from ...study.types import Case, Prediction

_OPENING = "The test likely to narrow it most is"
_MAX_CHANGES = 3


def advice_sentence(best: BestTest, prediction: Prediction) -> str:
    """Return a sentence that names the test, or says that the study has it already."""
    match best:
        case AlreadyTested(test) if test.role == "check":
            return f'To narrow it, fit the test "{test.name}", which covers these conditions but is now only a check.'
        case AlreadyTested(test):
            return f'The test "{test.name}" already covers these conditions, so narrowing it needs better readings.'
        case OtherConditions(like, changes):
            conditions = listing([_change(each) for each in changes[:_MAX_CHANGES]])
            return f'{_OPENING} one like "{like.name}", but with {conditions}.'
        case DirectTest(case) if case.model is prediction.model:
            if prediction.model_error and prediction.model_error.own:
                return "Gauges on a structure like this one would narrow it most."
            return f"{_OPENING} one that measures the {prediction.output.meaning} directly, near these conditions."
        case StandardTest(case) | DirectTest(case):
            return f"{_OPENING} {_test_name(case)}."


def _test_name(case: Case) -> str:
    kind = case.model.name.replace("_", " ")
    materials = listing(list(materials_taken(case.model, case.soil, case.reinforcement).values()))
    return f"{'an' if kind[0] in 'aeiou' else 'a'} {kind} test{f' of {materials}' if materials else ''}"


def _change(condition: ExtrapolationRange) -> str:
    assert condition.tested
    field, tested = (math.inf if high is None else high for _, high in (condition.field, condition.tested))
    return f"a {'greater' if field > tested else 'smaller'} {condition.meaning.split(',')[0]}"
