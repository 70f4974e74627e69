"""Values that a file states outside its columns: above the table, or in the name of a curve or a sheet."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from reinforced_soil import Model, TypicalTest
from reinforced_soil.core.typical import Sum, Words

from ..common import units
from ..tables.headers import in_ascii_forms
from .headings import Heading
from .words import names, plain_words, split_unit

_NUMBER = re.compile(r"(?<![\w.])(-?\d+(?:\.\d+|,\d{1,2})?)(?!\d|[.,]\d)(?=[\s,;\"]*([^\s,;\"]*))")
_BREAKS = (r"[;|]", r"\t|,(?!\d)")
_LONGEST_LINE = 300
_CONSTANT_WITHIN = 0.1


@dataclass(frozen=True)
class Phrase:
    """One number, and the words around it."""

    words: str
    number: float
    unit: str | None
    text: str


@dataclass(frozen=True)
class Stated:
    """An input's value as a file states it, with where it was found."""

    value: float
    """The value, in the package's units."""
    source: str
    unit_assumed: bool = False
    may_be_total: bool = False
    """Whether it is a named value that the file does not call effective."""


def phrases(text: str, breaks: tuple[str, ...] = _BREAKS) -> Iterator[Phrase]:
    """Yield the phrases in a line such as "Width (mm),200" or "0.5 m wide; 1 m embedded"."""
    text = in_ascii_forms(text[:_LONGEST_LINE]).strip('# \t,;"')
    found = list(_NUMBER.finditer(text))
    if len(found) > 1 and breaks:
        for part in re.split(breaks[0], text):
            yield from phrases(part, breaks[1:])
    elif len(found) == 1:
        (number,) = found
        has_unit = units.is_unit(number[2].strip("[]()"))
        rest = text[: number.start()] + " " + text[number.end(2 if has_unit else 1) :]
        name, unit = split_unit(rest.strip(' \t,;:="'))
        written = number[2].strip("[]()") if has_unit else unit
        yield Phrase(plain_words(name), float(number[1].replace(",", ".")), written, " ".join(text.split()))


def find(words: Words, unit: str, among: Iterable[Phrase]) -> Phrase | None:
    """Return the phrase that gives this quantity with a unit, unless several disagree."""
    found = [each for each in among if each.unit and units.is_like(each.unit, unit) and names(words, each.words)]
    return found[0] if len({(each.number, each.unit) for each in found}) == 1 else None


def above_table(model: type[Model], typical: TypicalTest, preamble: list[Phrase]) -> dict[str, Stated]:
    """Return the inputs that the lines above a table state."""
    stated: dict[str, Stated] = {}
    for name, words in _settings(model, typical):
        if name not in stated and (phrase := find(words, model.inputs[name].unit, preamble)):
            stated |= _if_valid(model, name, phrase)
    return stated


def in_name(model: type[Model], typical: TypicalTest, name_of_curve: str) -> dict[str, Stated]:
    """Return the inputs stated in a name such as "NS=50".

    A bare "50 kPa" is the first declared input in such a unit.
    """
    stated: dict[str, Stated] = {}
    for phrase in phrases(name_of_curve):
        for name, words in _settings(model, typical):
            unit = model.inputs[name].unit
            is_named = names(words, phrase.words) and units.is_like(phrase.unit or unit, unit)
            is_bare = not phrase.words and units.is_like(phrase.unit or "-", unit) and unit not in ("-", "m")
            if is_named or is_bare:
                stated |= _if_valid(model, name, phrase)
                break
    return stated


def place_of(model: type[Model], name: str, header: str) -> dict[str, Stated]:
    """Return the position stated in a gauge's header, such as "Strain at 0.1 m", as the input `name`."""
    found = [each for each in phrases(header) if each.unit and units.is_like(each.unit, model.inputs[name].unit)]
    return _if_valid(model, name, found[0]) if len(found) == 1 else {}


def summed(model: type[Model], declared: Sum, headings: list[Heading]) -> dict[str, Stated]:
    """Return the input that is a weighted sum of columns, if the file has every term and the sum is constant."""
    unit = model.inputs[declared.name].unit
    total, is_effective = np.zeros(()), False
    for words, weight in declared.terms.items():
        found = [each for each in headings if names(words, each.words)]
        if len(found) != 1 or not found[0].unit or not units.is_like(found[0].unit, unit):
            return {}
        total = total + weight * found[0].numbers * units.factor(found[0].unit, unit)
        is_effective |= found[0].words.startswith("eff")
    total = total[np.isfinite(total)]
    if not total.size:
        return {}
    low, middle, high = np.quantile(total, [0.05, 0.5, 0.95])
    if high - low >= _CONSTANT_WITHIN * middle:
        return {}
    return {
        declared.name: Stated(
            float(f"{middle:.3g}"), f"the median of {declared.formula}", may_be_total=not is_effective
        )
    }


def _settings(model: type[Model], typical: TypicalTest) -> list[tuple[str, Words]]:
    """Return the inputs that may be set for a whole curve, and their words."""
    plain = [each for each in typical.columns if not (each.per or each.offset or each.doubt)]
    return [(each.name, each.words) for each in plain if each.name in model.inputs and each.name not in typical.loads]


def _if_valid(model: type[Model], name: str, phrase: Phrase) -> dict[str, Stated]:
    declared = model.inputs[name]
    value = phrase.number * units.factor(phrase.unit or declared.unit, declared.unit)
    if not declared.valid.contains(value):
        return {}
    may_be_total = bool(phrase.words) and not phrase.words.startswith("eff")
    return {name: Stated(value, f"the file says {phrase.text!r}", phrase.unit is None, may_be_total)}
