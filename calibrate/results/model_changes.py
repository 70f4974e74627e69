"""Whether the models that a stored run was made with are here, and are still the same."""

from collections.abc import Iterable, Mapping

from reinforced_soil import get_model, models
from reinforced_soil.core.registry import is_built_in

from ..common.errors import InputError, Notice
from ..common.problems import at
from ..study.inputs import used_inputs
from ..study.provenance import ModelFingerprint
from ..study.types import Study


def require_model(name: str, was_built_in: bool, outputs: Iterable[str] = ()) -> None:
    """Raise `InputError` unless the named model has these outputs and is, as in the run, built in or the user's."""
    is_ours = name in models() and is_built_in(get_model(name))
    if was_built_in and not is_ours:
        raise InputError(
            f"this run was made with the built-in model {name!r}, and a model of your own now has that name. "
            "Leave out --models, or give yours another name"
        )
    if not was_built_in and (is_ours or name not in models()):
        later = " The built-in model of that name came later, and is another one." if is_ours else ""
        raise InputError(
            f"this run was made with a model of your own, {name!r}, which is not loaded.{later} Put --models FILE.py "
            "before the command, with the file that defines it; in Python, import that file first"
        )
    for output in outputs:
        if output not in get_model(name).outputs:
            raise InputError(f"{_changed(name)}: it has no output {output}")


def require_usable(study: Study) -> None:
    """Raise `InputError` unless each model still accepts its stored inputs, and needs no others."""
    for case in study.cases:
        with at(_changed(case.model.name)):
            for name in case.inputs:
                case.model.declaration(name)
            used_inputs(case.model, case.output_names, case.inputs)


def changed_models(stored: Mapping[str, ModelFingerprint]) -> tuple[Notice, ...]:
    """Return a warning for each model that no longer matches its stored fingerprint."""
    return tuple(model_changed(name) for name, each in stored.items() if not each.matches(get_model(name)))


def model_changed(name: str) -> Notice:
    """Return the warning that the named model has changed since the run."""
    return Notice(
        "model_changed",
        f"The model {name} has changed since this run was made. The posterior belongs to the old model, so do not "
        "trust anything newly computed from it. Load the model as it was, or run the study again.",
    )


def _changed(name: str) -> str:
    return f"the model {name} has changed since this run was made, so load it as it was or run the study again"
