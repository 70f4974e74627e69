"""What tests and predictions share: a model, its materials and its model error."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from reinforced_soil import ErrorPrior, Model, get_model, models
from reinforced_soil.core.fields import Output
from reinforced_soil.core.registry import unique_name

from ..common.problems import Problems, at
from .error_models import INFERRED, NONE, published_names, read_model_error, states_a_size, with_own_error
from .inputs import read_inputs
from .model_error.source import source_model
from .schema import CaseEntry
from .source import Source
from .types import Materials, ModelError, Value


@dataclass(frozen=True)
class Context:
    """The study-wide data needed to read a test or prediction."""

    materials: Materials
    source: Source
    problems: Problems
    model_error: Any
    """The study-wide setting, as written."""
    planning: bool = False
    """Tests need no readings, only the outputs that their noise names, and no row is thinned away."""
    error_priors: Mapping[str, ErrorPrior] | None = None
    """A stored run's priors, or empty to use the current ones. None for a run stored before models declared them."""

    def error_prior(self, model: type[Model], output: Output) -> ErrorPrior:
        """Return the prior of this output's model error: a stored run's if there is one, or else the model's."""
        source = source_model(model, output)
        return (
            Model.error_prior
            if self.error_priors is None
            else self.error_priors.get(unique_name(source), source.error_prior)
        )

    def inputs(self, name: str, entry: CaseEntry) -> tuple[type[Model], dict[str, Value], dict[str, Value]]:
        """Return the model, the inputs from the materials, and the case's own."""
        with at("model"):
            model = get_model(entry.model)
        faults = Problems(warnings=self.problems.warnings)
        with faults.at():
            own = read_inputs(model, entry.inputs, self.materials, name, faults, type(entry).model_fields)
        with faults.at():
            supplied = self.materials.supply(model, entry.soil, entry.reinforcement)
        faults.stop_if_any()
        return model, supplied, own

    def read_model_error(
        self, name: str, entry: CaseEntry, outputs: list[Output], by_default: bool
    ) -> ModelError | None:
        """Return the model error from the case's setting, or else the study's, or else inferred if `by_default`.

        A structure also has its own error, unless the setting is "none" or states a size. Outputs that share another
        model's error have an inferred one by default. Exact outputs have one only if the case states its size.
        """
        model = get_model(entry.model)
        if all(each.exact for each in outputs) and entry.model_error in (None, INFERRED):
            return None
        by_default = by_default or any(model.outputs[each.kind].error.shared_with for each in outputs)
        written, owner = entry.model_error, f"{name}.model_error"
        # Published statistics reach only the predictions that they cover, and those are not read here.
        study_wide = None if str(self.model_error) in published_names() else self.model_error
        if written is None or (written == INFERRED and study_wide in (None, INFERRED)):
            owner = "model_error"
        if written is None:
            written = INFERRED if study_wide is None and by_default else study_wide
        named = [model] if entry.model_error is not None else models().values()
        coordinates = {name for each in named for name in each.coordinates or each.inputs}
        error = read_model_error(written, outputs, owner, sorted(coordinates), self.problems)
        return error if written == NONE or states_a_size(written) else with_own_error(error, model, outputs)
