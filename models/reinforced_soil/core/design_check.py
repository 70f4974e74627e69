"""What the model of a structure declares, so that a report can set out its code check for a checker to follow."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from .equations import Used


@dataclass(frozen=True)
class Step:
    """One line of a hand calculation.

    Attributes:
        meaning: A short description of what the step gives.
        symbol: The left side of the equation.
        formula: The right side, in the notation of `Equation`, with × for every product. It may use only the symbols of
            inputs and of earlier steps.
        attribute: The model's attribute that holds the result.
        unit: The unit of the result.
    """

    meaning: str
    symbol: str
    formula: str
    attribute: str
    unit: str = "-"


@dataclass(frozen=True)
class DraftedDesign:
    """The contents of a first study of a structure. Numbers are in the package's units, and a pair is a prior's range.

    Attributes:
        properties: The properties of the materials.
        inputs: The inputs that all the predictions share.
        options: The alternative designs.
        predictions: The remaining keys of each prediction, by its name. Its key `inputs`, if present, lists which of
            the shared inputs it takes.
    """

    properties: Mapping[str, Any]
    inputs: Mapping[str, Any]
    options: Mapping[str, Any]
    predictions: Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True, kw_only=True)
class DesignCheck:
    """A design code's checks on a structure, each an output that is a capacity-to-demand ratio.

    Attributes:
        overall: The output that is the least of all the ratios.
        row_name: What one row of a prediction is, such as "layer".
        of_each_row: The ratios that each row has.
        of_the_whole: The ratios of the whole structure.
        schedule: The inputs that describe a row.
        shown: Other outputs for the table of rows.
        factors: The inputs that are the code's factors and limits, which a study may override.
        source: The source of those factors and limits.
        steps: A function that returns the hand calculation of a case's outputs.
        symbols: The attribute that each symbol in the steps stands for, unless it is an input's declared symbol.
        notes: A function that returns a sentence for each assumption that a case makes.
        passes_with_low_index: Why a structure may pass and still have a low reliability index.
        fails_with_high_index: Why a structure may fail the check and still have a high reliability index.
        questions: The inputs and choices that a first design needs, each with a placeholder.
        draft: A function that returns a first design, given the user's answers and the names of the known properties.
    """

    overall: str
    row_name: str
    of_each_row: tuple[str, ...]
    of_the_whole: tuple[str, ...]
    schedule: tuple[str, ...]
    shown: tuple[str, ...]
    factors: tuple[str, ...]
    source: str
    steps: Callable[[Used], Iterable[Step]]
    symbols: Mapping[str, str]
    notes: Callable[[Used], Iterable[str]]
    passes_with_low_index: str
    fails_with_high_index: str
    questions: Mapping[str, str]
    draft: Callable[[Mapping[str, Any], Collection[str]], DraftedDesign]

    @property
    def ratios(self) -> tuple[str, ...]:
        """All the separate checks."""
        return (*self.of_each_row, *self.of_the_whole)
