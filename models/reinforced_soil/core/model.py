"""The interface of every model: named inputs to named outputs, broadcast over arrays."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from .design_check import DesignCheck
from .envelope import Envelope
from .equations import Equation, Used
from .errors import Limit, MissingInput, ModelInputError, OutsideModel, unknown
from .fields import Array, Caution, Choice, Coordinate, Input, Output, Parts
from .model_error import ErrorPrior, OfModel
from .sketch import Sketch
from .stated import Stated
from .typical import CurveStart, LoadingCurve, TypicalTest

Part = TypeVar("Part", bound="Model")

NOT_FINITE = Limit("not_finite", "the equations have no finite answer for these inputs")
_INPUT_OF_PART = re.compile(r"(?P<group>[^.]+)\.[1-9][0-9]*\.(?P<inner>.+)")


@dataclass(frozen=True)
class Outcome:
    """The result of `Model.attempt`: the outputs, and where each limit made them impossible and so meaningless."""

    values: dict[str, Array]
    refused: dict[Limit, Array]
    used: frozenset[str]

    @property
    def impossible(self) -> Array:
        """True where any hard limit was hit."""
        anywhere = np.asarray(False)
        for where in self.refused.values():
            anywhere = anywhere | where
        return anywhere

    def answers(self, output: str) -> Array:
        """Return an output's values, with NaN where a hard limit was hit.

        Args:
            output: The name of one of the outputs that were attempted.
        """
        return np.where(self.impossible, np.nan, self.values[output])


class Model:
    """The base class of all models. To write a model, subclass it and declare `Input`s and `@output` methods.

    A direct call, such as `Compression(G_m=6000, ...).stress`, checks the inputs and raises an error if they are
    impossible. Calibration uses `attempt` instead, which tries many sets of inputs at once and marks the impossible
    ones without stopping.

    Attributes:
        name: The name by which a study refers to the model.
        caveat: A sentence on the model's limitations, which reports print with each of its predictions.
        typical_test: A typical test, from which `calibrate init` drafts a new study.
        curve_start: How to treat a curve whose first reading is not at the origin, as after a seating load.
        loading_curve: Which quantities make up the loading curve of one specimen, if the test has such a curve.
        design_check: For a structure, the design code's checks that are among the outputs.
        envelope: For a strength test, which inputs and outputs define the Mohr-Coulomb envelope.
        error_prior: What is assumed about the model's error before any test is fitted. A subclass does not inherit
            this, because it may change the equations.
        is_soil_alone: Whether the model is a plane-strain test on unreinforced soil. Reports use such a model to plot
            the soil's secant elastic constants.
        draws_at_once: The largest number of parameter sets that are evaluated in one call. A larger number is faster
            but uses more memory.
        inputs: The numeric inputs by name. This and the following attributes are collected automatically from the class
            and its bases.
        choices: The `Choice` declarations by name.
        parts: The `Parts` declarations by name.
        outputs: The outputs by name. For a built-in model, the module's docstring defines the symbols in their
            equations.
        cautions: The `@caution` methods by name.
        coordinates: The `@coordinate` methods by name.
    """

    name: ClassVar[str] = ""
    caveat: ClassVar[str] = ""
    typical_test: ClassVar[TypicalTest | None] = None
    curve_start: ClassVar[CurveStart | None] = None
    loading_curve: ClassVar[LoadingCurve | None] = None
    design_check: ClassVar[DesignCheck | None] = None
    envelope: ClassVar[Envelope | None] = None
    error_prior: ClassVar[ErrorPrior] = ErrorPrior()
    is_soil_alone: ClassVar[bool] = False
    draws_at_once: ClassVar[int] = 1024

    inputs: ClassVar[dict[str, Input]] = {}
    choices: ClassVar[dict[str, Choice]] = {}
    parts: ClassVar[dict[str, Parts[Any]]] = {}
    outputs: ClassVar[dict[str, Output]] = {}
    cautions: ClassVar[dict[str, Caution]] = {}
    coordinates: ClassVar[dict[str, Coordinate]] = {}

    _given: Mapping[str, Any]
    _prefix: str
    _used: set[str]
    _refused: dict[Limit, Array] | None  # None where a refusal raises; `attempt` collects them here instead
    _shape: tuple[int, ...] = ()

    def __init_subclass__(cls) -> None:
        members: dict[str, Any] = {}
        for base in reversed(cls.__mro__):
            members.update(vars(base))

        def declared(kind: type) -> dict[str, Any]:
            return {name: member for name, member in members.items() if isinstance(member, kind)}

        cls.error_prior = vars(cls).get("error_prior", Model.error_prior)
        cls.inputs = declared(Input)
        cls.choices = declared(Choice)
        cls.parts = declared(Parts)
        cls.outputs = declared(Output)
        cls.cautions = declared(Caution)
        cls.coordinates = declared(Coordinate)

    def __init__(self, **inputs: Any) -> None:
        """Set up one case, or an array of them. Each output is an attribute, computed when it is first read.

        Args:
            **inputs: Any of the model's `inputs`, as numbers or arrays in kPa, m, kN and degrees that broadcast against
                each other, and any of its `choices`, as words. Only those that an output needs must be given.

        Raises:
            ModelInputError: An input is unknown, impossible or given in two forms, or the shapes do not broadcast.
        """
        self._given = {name: self.checked(name, value) for name, value in inputs.items()}
        self._prefix = ""
        self._used = set()
        self._refused = None
        self.check_spellings(inputs)
        try:
            self._shape = np.broadcast_shapes(*map(np.shape, self._given.values()))
        except ValueError:
            shapes = ", ".join(f"{name} {np.shape(value)}" for name, value in self._given.items() if np.ndim(value))
            raise ModelInputError(f"the inputs' shapes do not broadcast: {shapes}") from None

    @classmethod
    def attempt(cls, outputs: Iterable[str], inputs: Mapping[str, Any]) -> Outcome:
        """Compute outputs, and mark impossible states instead of raising an error.

        Args:
            outputs: The names of the outputs.
            inputs: The inputs by name: arrays for numeric inputs, and strings for choices. They are not checked, so
                each must lie within its valid range.

        Returns:
            An object with three attributes. `values` holds the outputs by name. `refused` maps each `Limit` that was
            reached to an array that is true where it applies. `used` holds the names of the inputs that were read.

        Raises:
            MissingInput: An output needs an input that was not given.
        """
        model = cls._unchecked(inputs)
        values = {name: getattr(model, name) for name in outputs}
        return Outcome(values, model._refused or {}, frozenset(model._used))

    @classmethod
    def flags(cls, inputs: Mapping[str, Any]) -> dict[Limit, Array | MissingInput]:
        """Find where each of the model's cautions applies.

        Args:
            inputs: The inputs by name, as for `attempt`.

        Returns:
            For each caution, an array that is true where it applies. If a caution needs an input that was not given,
            its value is the `MissingInput` error instead.
        """
        model = cls._unchecked(inputs)
        found: dict[Limit, Array | MissingInput] = {}
        for caution in cls.cautions.values():
            try:
                with np.errstate(all="ignore"):
                    found[caution.limit] = np.asarray(caution.applies(model))
            except MissingInput as missing:
                found[caution.limit] = missing
        return found

    @classmethod
    def locate(cls, inputs: Mapping[str, Any]) -> dict[str, Array]:
        """Evaluate the coordinates of the model's error.

        Args:
            inputs: The inputs by name, as for `attempt`.

        Returns:
            The value of each coordinate by name. A coordinate is omitted if it needs an input that was not given.
        """
        model, found = cls._unchecked(inputs), {}
        for name, declared in cls.coordinates.items():
            with suppress(MissingInput), np.errstate(all="ignore"):
                found[name] = np.asarray(declared.compute(model))
        return found

    @classmethod
    def inspect(cls, name: str | OfModel, inputs: Mapping[str, Any]) -> Any:
        """Read an attribute that is not an output, without raising where the state is impossible.

        Args:
            name: The attribute's name, or a function that takes the model.
            inputs: The inputs by name, as for `attempt`.

        Returns:
            The attribute's value, which is meaningless where the state is impossible.
        """
        with np.errstate(all="ignore"):
            model = cls._unchecked(inputs)
            return name(model) if callable(name) else getattr(model, name)

    @classmethod
    def conditions(cls, inputs: Mapping[str, Any]) -> dict[str, tuple[Input, Array]]:
        """Return the geometry and loading, for comparing a field case with the tests.

        Args:
            inputs: The inputs by name, as for `attempt`.

        Returns:
            The declaration and value of each quantity, under names that are common to all models.
        """
        with np.errstate(all="ignore"):
            return cls._unchecked(inputs)._conditions()

    @staticmethod
    def sketch(case: Stated) -> Sketch | None:
        """Return a sketch of a test or prediction for the report. Overriding this method is optional.

        Args:
            case: The inputs that were given.

        Returns:
            A `Sketch`, or None if the report should show no sketch.
        """
        return None

    @staticmethod
    def equations(case: Used) -> Iterable[Equation]:
        """Return the equations that a test or prediction uses, for the report.

        Overriding this method is optional. A subclass does not inherit the equations of its base class.

        Args:
            case: The inputs that were given, the outputs that were requested, and the inputs that those outputs read.

        Returns:
            The `Equation`s, ordered so that each comes after those that define its symbols.
        """
        return ()

    @classmethod
    def declaration(cls, name: str) -> Input | Choice:
        """Look up an input or a choice.

        Args:
            name: The name of the input or choice. It may belong to a part, as in `layers.1.G_m`.

        Returns:
            Its declaration.

        Raises:
            ModelInputError: The model has no input or choice with that name.
        """
        of_part = _INPUT_OF_PART.fullmatch(name)
        if of_part and of_part["group"] in cls.parts:
            return cls.parts[of_part["group"]].part.declaration(of_part["inner"])
        found = cls.inputs.get(name) or cls.choices.get(name)
        if found is None:
            raise ModelInputError(unknown("input", name, [*cls.inputs, *cls.choices]))
        return found

    @classmethod
    def numeric(cls, name: str) -> Input:
        """Look up an input that is a number.

        Args:
            name: The input's name, as for `declaration`.

        Returns:
            Its declaration.

        Raises:
            ModelInputError: The name is unknown, or is that of a choice.
        """
        if isinstance(found := cls.declaration(name), Choice):
            raise ModelInputError(f"{name} is one of {', '.join(found.options)}, not a number")
        return found

    @classmethod
    def checked(cls, name: str, value: Any) -> Array | str:
        """Check one value against its declaration.

        Args:
            name: The input's name, as for `declaration`.
            value: A number or an array, or a word for a choice.

        Returns:
            The value as the model takes it: an array of floats, or the word.

        Raises:
            ModelInputError: The name is unknown, or the value is not allowed. The message names the input.
        """
        declared = cls.declaration(name)
        if isinstance(declared, Choice):
            if not isinstance(value, str) or value not in declared.options:
                raise ModelInputError(unknown(name, str(value), declared.options))
            return value
        try:
            numbers = np.asarray(value, dtype=float)
        except (TypeError, ValueError):
            raise ModelInputError(f"{name} must be a number or an array of numbers, in {declared.unit}") from None
        outside = numbers[~declared.valid.contains(numbers)]
        if outside.size:
            unit = "" if declared.unit == "-" else f" {declared.unit}"
            raise ModelInputError(f"{name} must be {declared.valid}{unit}, not {outside[0]:g}{unit}")
        return numbers

    @classmethod
    def spellings(cls, name: str) -> list[str]:
        """Return the equivalent forms of an input, of which only one may be given.

        Args:
            name: The name of any one of the forms.

        Returns:
            Their names, the main one first.
        """
        replaced = cls.inputs[name].stands_for if name in cls.inputs else None
        main = replaced[0] if replaced else name
        others = [key for key, each in cls.inputs.items() if each.stands_for and each.stands_for[0] == main]
        return [main, *others]

    @classmethod
    def check_spellings(cls, names: Iterable[str]) -> None:
        """Check that no input is given in two equivalent forms.

        Args:
            names: The names of the inputs given.

        Raises:
            ModelInputError: Two of the names are forms of the same input, such as `length` and `half_length`.
        """
        seen: dict[tuple[str, str], str] = {}
        for name in names:
            part, _, inner = name.rpartition(".")
            owner = cls.parts[part.split(".")[0]].part if part else cls
            main = owner.spellings(inner)[0]
            first = seen.setdefault((part, main), name)
            if first != name:
                raise ModelInputError(f"{first} and {name} say the same thing; give only one")

    def given(self, name: str) -> bool:
        """Return whether an input was given under exactly this name.

        Args:
            name: The name of an input or a choice.

        Returns:
            True if it was given under this name. An equivalent form does not count.
        """
        return self._prefix + name in self._given

    def has(self, name: str) -> bool:
        """Return whether an input was given in any of its equivalent forms.

        Args:
            name: The name of an input or a choice.

        Returns:
            True if this input was given, or another from which it is computed (see `stands_for` and `follows`).
        """
        sources = self.inputs[name].follows_from if name in self.inputs else ()
        return any(map(self.given, (*self.spellings(name), *sources)))

    def refuse(self, limit: Limit, where: Array) -> None:
        """Declare that some states have no solution. Within `attempt`, they are marked and the calculation continues.

        Args:
            limit: The reason why there is no solution.
            where: An array that is true for each state with no solution.

        Raises:
            OutsideModel: At least one state has no solution, and the model was called directly.
        """
        if not np.asarray(where).any():
            return
        if self._refused is None:
            raise OutsideModel(limit)
        self._refused[limit] = self._refused.get(limit, False) | where

    def _conditions(self) -> dict[str, tuple[Input, Array]]:
        found = {}
        for name, declared in self.inputs.items():
            if not (declared.material or declared.stands_for) and self.has(name):
                found[name] = (declared, getattr(self, name))
        return found

    @classmethod
    def _unchecked(cls, inputs: Mapping[str, Any]) -> Self:
        model = object.__new__(cls)
        model._given = inputs
        model._prefix = ""
        model._used = set()
        model._refused = {}
        return model

    def _input_value(self, declared: Input) -> Array:
        if self.given(declared.name):
            return self._read(declared.name)
        spellings = self.spellings(declared.name)
        for other in spellings:
            stands_for = self.inputs[other].stands_for if self.given(other) else None
            if stands_for:
                _, convert = stands_for
                return convert(self)
        if declared.follows and any(map(self.given, declared.follows_from)):
            _, work_out = declared.follows
            return work_out(self)
        if declared.default is None:
            raise MissingInput(*(self._prefix + name for name in spellings), reason=self._why_needed(declared))
        return declared.default(self) if callable(declared.default) else np.asarray(declared.default)

    def _why_needed(self, declared: Input) -> str:
        return ""

    def _choice_value(self, declared: Choice) -> str:
        if self.given(declared.name):
            return self._read(declared.name)
        if declared.default is None:
            raise MissingInput(self._prefix + declared.name)
        return declared.default

    def _read(self, name: str) -> Any:
        self._used.add(self._prefix + name)
        return self._given[self._prefix + name]

    def _parts(self, group: str, kind: type[Part]) -> list[Part]:
        numbers = {int(name.split(".")[1]) for name in self._given if name.startswith(f"{group}.")}
        if numbers != set(range(1, len(numbers) + 1)):
            raise ModelInputError(f"{group} must be numbered from 1 with no gap")
        parts = [kind._unchecked(self._given) for _ in numbers]
        for number, part in enumerate(parts, start=1):
            part._prefix = f"{group}.{number}."
            # Shared, so that the whole model knows what its parts read and refuse.
            part._used = self._used
            part._refused = self._refused
        return parts

    def _finish(self, value: Array) -> Array:
        unexplained = ~np.isfinite(value)
        for where in (self._refused or {}).values():
            unexplained = unexplained & ~where
        self.refuse(NOT_FINITE, unexplained)
        if self._refused is not None:
            return value
        # A direct caller gets a fresh array of floats in the shape of all the inputs, whichever this output reads.
        return value + np.zeros(self._shape)
