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
    """One included study, without its predictions or the basis functions of its tests' model error."""

    place: str
    """Its name in messages."""
    study: Study

    @classmethod
    def of(cls, written: str, study: Study, model_error: Any) -> "Part":
        """Return `study` prepared for inclusion. `model_error` is the including study's setting."""
        study = study.without_predictions()
        tests = tuple(_without_error_basis(each) for each in study.tests)
        study = replace(study, tests=tests, materials=_without_unused_defaults(study))
        if _stated(study.model_error) != _stated(model_error):
            study = _with_its_own_model_error(study)
        return cls(f"the included {written!r}", study)


@dataclass(frozen=True)
class Included:
    """All the studies that one study includes. A study with no `include` has no parts."""

    parts: Sequence[Part] = ()

    @property
    def tests(self) -> list[Test]:
        """The tests of all the included studies."""
        return [test for part in self.parts for test in part.study.tests]

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The parameters of their materials and tests, by name. If two share a name, the first is kept."""
        return {name: each for part in reversed(self.parts) for name, each in part.study.tested_parameters.items()}

    @property
    def shared(self) -> dict[str, Any]:
        """Their `[parameters]`, as written."""
        return {name: written for part in self.parts for name, written in part.study.shared.items()}

    @property
    def defaults(self) -> dict[str, Parameter]:
        """The parameters with default priors that any study would give the same name. All the studies share them."""
        of_materials = {each.name for part in self.parts for each in part.study.materials.parameters}
        assumed = {name: each for name, each in self.parameters.items() if each.assumed}
        return {name: each for name, each in assumed.items() if name in of_materials or name.startswith(_STUDY_WIDE)}

    @property
    def material_names(self) -> Materials:
        """Their soils and reinforcements, with names but no properties."""
        return Materials(
            {name: {} for part in self.parts for name in part.study.materials.soils},
            {name: {} for part in self.parts for name in part.study.materials.reinforcements},
        )

    def aliases(self, new: Mapping[str, str]) -> dict[str, str]:
        """Return their parameter aliases, merged with the `new` ones that arose from joining their tests."""
        theirs = {alias: name for part in self.parts for alias, name in part.study.aliases.items()}
        return {alias: new.get(name, name) for alias, name in theirs.items()} | dict(new)

    def truth(self, parameters: Sequence[Parameter]) -> dict[str, float]:
        """Return the true values that they state, for those of their parameters that are among `parameters`."""
        names = {each.name for each in parameters} & {*self.parameters, *self.shared}
        return {name: value for part in self.parts for name, value in part.study.truth.items() if name in names}

    def origin(self, own: Origin | None, has_tests: bool) -> Origin | None:
        """Return the combined origin: "simulated" if any part is, or else None if any test's is not stated."""
        if own == "simulated" or any(part.study.origin == "simulated" for part in self.parts):
            return "simulated"
        origins = {part.study.origin for part in self.parts if part.study.tests}
        if has_tests or not origins:
            origins.add(own)
        if None in origins:
            return None
        return origins.pop() if len(origins) == 1 else "measured"

    def notes(self) -> Iterator[str]:
        """Yield a note that describes each included study, followed by that study's own notes."""
        for study in (part.study for part in self.parts):
            tests = f"its tests ({listing([each.name for each in study.tests])})" if study.tests else "no tests"
            origin = f"Its data are {study.origin}." if study.origin else "Its origin is not stated."
            yield f'The study {study.name}, "{study.title}", is included, with its materials and {tests}. {origin}'
            yield from (f"From {study.name}: {note}" for note in study.notes)

    def warnings(self) -> Iterator[Notice]:
        """Yield the warnings of each included study, prefixed with its name."""
        for study in (part.study for part in self.parts):
            yield from (
                replace(each, message=f"In the included {study.name}: {each.message}") for each in study.warnings
            )


def _without_error_basis(test: Test) -> Test:
    return replace(test, observed=tuple(replace(each, shapes=None) for each in test.observed))


def _without_unused_defaults(study: Study) -> Materials:
    """Drop default priors that only a prediction needed: they would stop the including study from stating its own."""
    needed = {each for test in study.tests for each in test.parameters}
    unused = {each for each in study.materials.parameters if each.assumed and each not in needed}

    def kept(tables: Mapping[Any, Mapping[str, Any]]) -> dict[Any, dict[str, Any]]:
        return {
            name: {key: value for key, value in table.items() if not (isinstance(value, Parameter) and value in unused)}
            for name, table in tables.items()
        }

    materials = study.materials
    return Materials(kept(materials.soils), kept(materials.reinforcements), kept(materials.interfaces))


def _stated(model_error: Any) -> Any:
    """Return the setting if it is a table. Otherwise any inferred size has the default prior, and may be shared."""
    return model_error if isinstance(model_error, dict) else None


def _with_its_own_model_error(study: Study) -> Study:
    """Rename the study-wide error sizes, since the including study uses those names for different parameters."""
    known = study.tested_parameters
    names = {f"{_STUDY_WIDE}{size}": f"{_STUDY_WIDE}{study.name}.{size}" for size in ("sd", "cov")}
    renamed = {old: replace(known[old], name=new) for old, new in names.items() if old in known}
    parameters, tests = substituted((study.parameters, study.tests), renamed)
    truth = {names.get(name, name): value for name, value in study.truth.items()}
    return replace(study, parameters=parameters, tests=tests, truth=truth)
