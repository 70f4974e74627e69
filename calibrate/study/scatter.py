"""Scatter between specimens belongs to the materials: replicates share it, and a prediction has it too."""

from collections.abc import Sequence
from dataclasses import replace

from .inputs import used_inputs
from .model_error import error_source, subject
from .types import Case, Number, Parameter, Prediction, Test


def share_scatter(tests: list[Test]) -> tuple[list[Test], dict[str, str]]:
    """Return the tests with one scatter for replicates in separate tests, and aliases for the names replaced.

    This holds where the scatter is left to its default, and there is a model error for the replicates to share.
    """
    first: dict[object, Parameter] = {}
    shared, aliases = [], {}
    for test in sorted(tests, key=lambda each: each.role != "fit"):
        if test.model_error and isinstance(test.scatter, Parameter) and test.scatter.assumed:
            kinds = frozenset(each.output.kind for each in test.observed)
            scatter = first.setdefault((subject(test), kinds), test.scatter)
            if scatter != test.scatter:
                aliases[test.scatter.name] = scatter.name
            test = replace(test, scatter=scatter)
        shared.append(test)
    order = [each.name for each in tests]
    return sorted(shared, key=lambda each: order.index(each.name)), aliases


def measured_scatters(prediction: Prediction, fitted: Sequence[Test]) -> list[Number]:
    """Return the scatters of the tests most like the prediction, in an order independent of the tests' order.

    A test of another model counts only if it has several specimens of the prediction's very materials, and measures
    something that the prediction's output depends on.
    """
    if prediction.output.exact:
        return []
    source, output = error_source(prediction, prediction.output)
    scattered = [test for test in fitted if test.scatter is not None]
    if source.model is not prediction.model:
        # The scatter of a structure's loads says nothing of a resistance that another model works out.
        scattered = [test for test in scattered if test.model is not prediction.model]
    same_model = [test for test in scattered if subject(test) == subject(source)]
    same_kind = [test for test in same_model if output.kind in {each.output.kind for each in test.observed}]
    alike = same_kind or same_model or _of_the_same_materials(prediction, scattered, fitted)
    scatters = {_sort_key(test.scatter): test.scatter for test in alike if test.scatter is not None}
    stated = sorted(key for key in scatters if not key[0])
    return [scatters[key] for key in (*sorted(scatters.keys() - stated), *stated[-1:])]


def _of_the_same_materials(prediction: Prediction, tests: Sequence[Test], fitted: Sequence[Test]) -> list[Test]:
    materials = prediction.soil, prediction.reinforcement
    tests = [test for test in tests if any(materials) and (test.soil, test.reinforcement) == materials]
    tests = [test for test in tests if _specimens(test, fitted) > 1]
    return [test for test in tests if _properties_read(test) & _properties_read(prediction)]


def _properties_read(case: Case) -> set[str]:
    """Return the uncertain properties that its outputs depend on, or the known ones if none is uncertain."""
    used = used_inputs(case.model, case.output_names, case.inputs)
    properties = {name for name in used if case.model.declaration(name).material}
    uncertain = {name for name in properties if isinstance(case.inputs[name], Parameter)}
    return uncertain if uncertain and isinstance(case, Test) else properties


def _sort_key(scatter: Number) -> tuple[str, float]:
    return (scatter.name, 0.0) if isinstance(scatter, Parameter) else ("", float(scatter))


def _specimens(test: Test, fitted: Sequence[Test]) -> int:
    """Return the number of specimens in all the tests that share this test's scatter."""
    return sum(len(each.specimens) for each in fitted if each.scatter is test.scatter)
