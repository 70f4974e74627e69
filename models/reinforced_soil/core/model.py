"""The interface of every model: named inputs to named outputs, broadcast over arrays."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

import numpy as np

from .errors import Limit, MissingInput, ModelInputError, OutsideModel, unknown
from .fields import Array, Caution, Choice, Input, Output, Part, Parts

NOT_FINITE = Limit("not_finite", "the equations have no finite answer for these inputs")


@dataclass(frozen=True)
class Outcome:
    """Outputs, and where each hard limit was hit. Values there mean nothing."""

    values: dict[str, Array]
    refused: dict[Limit, Array]
    used: frozenset[str]

    @property
    def impossible(self) -> Array:
        anywhere = np.asarray(False)
        for where in self.refused.values():
            anywhere = anywhere | where
        return anywhere


@dataclass(frozen=True)
class TypicalTest:
    """An ordinary case, which `calibrate init` starts from."""

    output: str
    inputs: Mapping[str, Any] = field(default_factory=dict)
    headers: Mapping[str, str] = field(default_factory=dict)
    """For an input or output, a pattern that finds it among a laboratory's headers. The first to match wins."""
    suggest: bool = True
    """Whether `calibrate next-test` offers it."""


class Model:
    """Subclass this, and declare `Input`s and `@output` methods.

    `Compression(G_m=6000, ...).stress` checks its inputs and raises on an impossible one. `attempt` is the same
    calculation for a sampler, which needs to know where it is impossible and to go on.
    """

    name: ClassVar[str] = ""
    caveat: ClassVar[str] = ""
    """A sentence that goes with every prediction from this model."""
    typical_test: ClassVar[TypicalTest | None] = None

    inputs: ClassVar[dict[str, Input]] = {}
    choices: ClassVar[dict[str, Choice]] = {}
    parts: ClassVar[dict[str, Parts[Any]]] = {}
    outputs: ClassVar[dict[str, Output]] = {}
    cautions: ClassVar[dict[str, Caution]] = {}

    _given: Mapping[str, Any]
    _prefix: str
    _used: set[str]
    _refused: dict[Limit, Array] | None
    _shape: tuple[int, ...] = ()

    def __init_subclass__(cls) -> None:
        members = {name: member for base in reversed(cls.__mro__) for name, member in vars(base).items()}

        def declared(kind: type) -> dict[str, Any]:
            return {name: member for name, member in members.items() if isinstance(member, kind)}

        cls.inputs, cls.choices, cls.parts = declared(Input), declared(Choice), declared(Parts)
        cls.outputs, cls.cautions = declared(Output), declared(Caution)

    def __init__(self, **inputs: Any) -> None:
        self._given = {name: self.checked(name, value) for name, value in inputs.items()}
        self._prefix, self._used, self._refused = "", set(), None
        self.check_spellings(inputs)
        try:
            self._shape = np.broadcast_shapes(*map(np.shape, self._given.values()))
        except ValueError:
            shapes = ", ".join(f"{name} {np.shape(value)}" for name, value in self._given.items() if np.ndim(value))
            raise ModelInputError(f"the inputs' shapes do not broadcast: {shapes}") from None

    @classmethod
    def attempt(cls, outputs: Iterable[str], inputs: Mapping[str, Any]) -> Outcome:
        """Compute outputs from arrays that are each within their range, and mark impossible states."""
        model = cls._unchecked(inputs)
        values = {name: getattr(model, name) for name in outputs}
        return Outcome(values, model._refused or {}, frozenset(model._used))

    @classmethod
    def flags(cls, inputs: Mapping[str, Any]) -> dict[Limit, Array | MissingInput]:
        """Where each caution applies, or the input that it would take to tell."""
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
    def conditions(cls, inputs: Mapping[str, Any]) -> dict[str, tuple[Input, Array]]:
        """The geometry and loading, under names that models share, to hold a field case against the tests."""
        with np.errstate(all="ignore"):
            return cls._unchecked(inputs)._conditions()

    @classmethod
    def declaration(cls, name: str) -> Input | Choice:
        """The input called `name`, which may be a part's, as in `layers.1.G_m`."""
        group, number, inner = [*name.split(".", 2), "", ""][:3]
        if group in cls.parts and inner and number.isascii() and number.isdigit() and number[0] != "0":
            return cls.parts[group].part.declaration(inner)
        found = cls.inputs.get(name) or cls.choices.get(name)
        if found is None:
            raise ModelInputError(unknown("input", name, [*cls.inputs, *cls.choices]))
        return found

    @classmethod
    def numeric(cls, name: str) -> Input:
        """The same, for an input that is a number."""
        if isinstance(found := cls.declaration(name), Choice):
            raise ModelInputError(f"{name} is one of {', '.join(found.options)}, not a number")
        return found

    @classmethod
    def checked(cls, name: str, value: Any) -> Array | str:
        """The value as the model takes it, or an error that names the input."""
        declared = cls.declaration(name)
        if isinstance(declared, Choice):
            if not isinstance(value, str) or value not in declared.options:
                raise ModelInputError(unknown(name, str(value), declared.options))
            return value
        try:
            numbers = np.asarray(value, dtype=float)
        except (TypeError, ValueError):
            raise ModelInputError(f"{name} must be a number or an array of numbers, in {declared.unit}") from None
        if (outside := numbers[~declared.valid.contains(numbers)]).size:
            unit = "" if declared.unit == "-" else f" {declared.unit}"
            raise ModelInputError(f"{name} must be {declared.valid}{unit}, not {outside[0]:g}{unit}")
        return numbers

    @classmethod
    def spellings(cls, name: str) -> list[str]:
        """The inputs that say the same thing as `name`, of which one may be given. The main one is first."""
        replaced = cls.inputs[name].stands_for if name in cls.inputs else None
        main = replaced[0] if replaced else name
        return [main, *(key for key, each in cls.inputs.items() if each.stands_for and each.stands_for[0] == main)]

    @classmethod
    def check_spellings(cls, names: Iterable[str]) -> None:
        """Refuse two inputs that say the same thing."""
        seen: dict[tuple[str, str], str] = {}
        for name in names:
            part, _, inner = name.rpartition(".")
            owner = cls.parts[part.split(".")[0]].part if part else cls
            if (other := seen.setdefault((part, owner.spellings(inner)[0]), name)) != name:
                raise ModelInputError(f"{other} and {name} say the same thing; give only one")

    def given(self, name: str) -> bool:
        """Whether this very input was supplied."""
        return self._prefix + name in self._given

    def has(self, name: str) -> bool:
        """Whether this input, or one that stands for it, was supplied."""
        return any(map(self.given, self.spellings(name)))

    def refuse(self, limit: Limit, where: Array) -> None:
        """Declare that there is no answer where `where` is true."""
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
        model._given, model._prefix, model._used, model._refused = inputs, "", set(), {}
        return model

    def _read(self, name: str) -> Any:
        self._used.add(self._prefix + name)
        return self._given[self._prefix + name]

    def _parts(self, group: str, kind: type[Part]) -> list[Part]:
        numbers = {int(name.split(".")[1]) for name in self._given if name.startswith(f"{group}.")}
        if numbers != set(range(1, len(numbers) + 1)):
            raise ModelInputError(f"{group} must be numbered from 1 with no gap")
        parts = [kind._unchecked(self._given) for _ in numbers]
        for number, part in enumerate(parts, start=1):
            part._prefix, part._used, part._refused = f"{group}.{number}.", self._used, self._refused
        return parts

    def _finish(self, value: Array) -> Array:
        unexplained = ~np.isfinite(value)
        for where in (self._refused or {}).values():
            unexplained = unexplained & ~where
        self.refuse(NOT_FINITE, unexplained)
        return value if self._refused is not None else value + np.zeros(self._shape)
