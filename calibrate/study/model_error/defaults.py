"""Gives each case the prior that its model declares, and one inferred size for each model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from reinforced_soil import ErrorPrior, Model
from reinforced_soil.core.registry import built_in_models, unique_name

from ..error_models import DEFAULT_MODEL_ERROR
from ..types import Case, Parameter, Prediction, Test
from .source import source_model

AnyCase = TypeVar("AnyCase", bound=Case)

MAIN_SIZE = "model_error.cov"


def declared_priors(cases: Sequence[Case]) -> dict[str, ErrorPrior]:
    """Return the error priors of these cases' models, and of the built-in ones, which a stored run may need later."""
    wanted = [*built_in_models().values(), *(each.model for each in cases)]
    return {unique_name(model): model.error_prior for model in wanted}


def model_of(case: Case) -> type[Model]:
    """Return the model whose prior the case's error has."""
    return source_model(case.model, case.model.outputs[case.output_names[0]])


def with_prior(case: AnyCase, priors: Mapping[str, ErrorPrior]) -> AnyCase:
    """Return the case with its model's error prior from `priors`. A model that is not among them uses its own."""
    if case.model_error is None:
        return case
    model = model_of(case)
    return replace(case, model_error=replace(case.model_error, prior=priors.get(unique_name(model), model.error_prior)))


def with_default_sizes(
    tests: Sequence[Test], predictions: Sequence[Prediction], priors: Mapping[str, ErrorPrior], stored: Sequence[Test]
) -> tuple[list[Test], list[Prediction]]:
    """Return the cases with their error priors and default sizes, shared with any tests of a `stored` run."""
    tests = [with_prior(each, priors) for each in tests]
    names = {model_of(each).name: size.name for each in stored if (size := _study_wide_size(each))}
    if not stored:
        names = _main_size(tests)

    def sized(case: AnyCase) -> AnyCase:
        error = case.model_error
        if not (error and error.prior and isinstance(error.cov, Parameter) and error.cov.assumed):
            return case
        cov, model = (
            replace(error.cov, prior=replace(DEFAULT_MODEL_ERROR, centre=error.prior.size)),
            model_of(case).name,
        )
        if _study_wide_size(case):
            quantity = replace(cov.quantity, meaning=f"relative error of the {model} model")
            cov = replace(cov, name=names.get(model, f"model_error.{model}_cov"), quantity=quantity)
        return replace(case, model_error=replace(error, cov=cov))

    def with_both_sides_sized(prediction: Prediction) -> Prediction:
        limit = prediction.limit_output and sized(with_prior(prediction.limit_output, priors))
        return replace(sized(with_prior(prediction, priors)), limit_output=limit)

    return [sized(each) for each in tests], [with_both_sides_sized(each) for each in predictions]


def _main_size(tests: Sequence[Test]) -> dict[str, str]:
    """Return {model name: `MAIN_SIZE`} for the fitted model whose prior error is largest, if that name is free."""
    if any(each.name == MAIN_SIZE and not each.assumed for test in tests for each in test.parameters):
        return {}
    models_fitted = [model_of(test) for test in tests if test.role == "fit" and _study_wide_size(test)]
    ranked = sorted(models_fitted, key=lambda model: (-model.error_prior.size, model.name))
    return {model.name: MAIN_SIZE for model in ranked[:1]}


def _study_wide_size(case: Case) -> Parameter | None:
    cov = case.model_error.cov if case.model_error else None
    return cov if isinstance(cov, Parameter) and cov.assumed and cov.name.startswith("model_error.") else None
