"""What the included studies bring to the one that includes them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...common.display import listing
from ...common.errors import Notice
from ..schema import Origin
from ..types import Materials, Parameter, Study, Test
from .substitution import substituted

HERE = "this study"
_STUDY_WIDE = "model_error."


@dataclass(frozen=True)
class Part:
    """One included study, with no predictions, and with tests whose model error is still to be shaped."""

    place: str
    """As a message names it."""
    study: Study

    @classmethod
    def of(cls, written: str, study: Study, model_error: Any) -> "Part":
        """`model_error` is the including study's setting."""
        study = study.without_predictions()
        tests = tuple(_unshaped(each) for each in study.tests)
        study = replace(study, tests=tests, materials=_without_idle_defaults(study))
        if _stated(study.model_error) != _stated(model_error):
            study = _with_its_own_model_error(study)
        return cls(f"the included {written!r}", study)


@dataclass(frozen=True)
class Included:
    """All of them together. A study with no `include` has no parts."""

    parts: Sequence[Part] = ()

    @property
    def tests(self) -> list[Test]:
        return [test for part in self.parts for test in part.study.tests]

    @property
    def parameters(self) -> dict[str, Parameter]:
        """Where two have one name, the first's."""
        return {name: each for part in reversed(self.parts) for name, each in part.study.tested_parameters.items()}

    @property
    def shared(self) -> dict[str, Any]:
        return {name: written for part in self.parts for name, written in part.study.shared.items()}

    @property
    def defaults(self) -> dict[str, Parameter]:
        """The default priors that any study would make under the same name. Each is one unknown for all."""
        of_materials = {each.name for part in self.parts for each in part.study.materials.parameters}
        assumed = {name: each for name, each in self.parameters.items() if each.assumed}
        return {name: each for name, each in assumed.items() if name in of_materials or name.startswith(_STUDY_WIDE)}

    @property
    def material_names(self) -> Materials:
        """With no properties."""
        return Materials(
            {name: {} for part in self.parts for name in part.study.materials.soils},
            {name: {} for part in self.parts for name in part.study.materials.reinforcements},
        )

    def aliases(self, new: Mapping[str, str]) -> dict[str, str]:
        """Theirs, and the `new` ones that came of joining their tests."""
        theirs = {alias: name for part in self.parts for alias, name in part.study.aliases.items()}
        return {alias: new.get(name, name) for alias, name in theirs.items()} | dict(new)

    def truth(self, parameters: Sequence[Parameter]) -> dict[str, float]:
        """Of those of their parameters that are still there."""
        names = {each.name for each in parameters} & {*self.parameters, *self.shared}
        return {name: value for part in self.parts for name, value in part.study.truth.items() if name in names}

    def origin(self, own: Origin | None, has_tests: bool) -> Origin | None:
        """Simulated if any part is, and not stated if that of any test is not."""
        if own == "simulated" or any(part.study.origin == "simulated" for part in self.parts):
            return "simulated"
        origins = {part.study.origin for part in self.parts if part.study.tests}
        if has_tests or not origins:
            origins.add(own)
        if None in origins:
            return None
        return origins.pop() if len(origins) == 1 else "measured"

    def notes(self) -> Iterator[str]:
        for study in (part.study for part in self.parts):
            tests = f"its tests ({listing([each.name for each in study.tests])})" if study.tests else "no tests"
            origin = f"Its data are {study.origin}." if study.origin else "Its origin is not stated."
            yield f'The study {study.name}, "{study.title}", is included, with its materials and {tests}. {origin}'
            yield from (f"From {study.name}: {note}" for note in study.notes)

    def warnings(self) -> Iterator[Notice]:
        for study in (part.study for part in self.parts):
            yield from (
                replace(each, message=f"In the included {study.name}: {each.message}") for each in study.warnings
            )


def _unshaped(test: Test) -> Test:
    return replace(test, observed=tuple(replace(each, shapes=None) for each in test.observed))


def _without_idle_defaults(study: Study) -> Materials:
    """A default prior that only a prediction needed would keep the including study from stating its own."""
    needed = {each for test in study.tests for each in test.parameters}
    idle = {each for each in study.materials.parameters if each.assumed and each not in needed}

    def kept(tables: Mapping[Any, Mapping[str, Any]]) -> dict[Any, dict[str, Any]]:
        return {
            name: {key: value for key, value in table.items() if not (isinstance(value, Parameter) and value in idle)}
            for name, table in tables.items()
        }

    materials = study.materials
    return Materials(kept(materials.soils), kept(materials.reinforcements), kept(materials.interfaces))


def _stated(model_error: Any) -> Any:
    """Without a table, whatever is inferred has the default prior, and so may be shared."""
    return model_error if isinstance(model_error, dict) else None


def _with_its_own_model_error(study: Study) -> Study:
    """Its study-wide sizes are renamed, since the including study means something else by those names."""
    known = study.tested_parameters
    names = {f"{_STUDY_WIDE}{size}": f"{_STUDY_WIDE}{study.name}.{size}" for size in ("sd", "cov")}
    renamed = {old: replace(known[old], name=new) for old, new in names.items() if old in known}
    parameters, tests = substituted((study.parameters, study.tests), renamed)
    truth = {names.get(name, name): value for name, value in study.truth.items()}
    return replace(study, parameters=parameters, tests=tests, truth=truth)
