"""A result's stored sentences, in the units that its report shows."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from ...common import units
from ...common.display import Scale, UnitSystem, shown_in
from ...results.result import Result
from ...results.summary import Summary
from ...study.types import Study

_STORED_AS = {
    "kN/m^3": "kN/m^3", "kN/m³": "kN/m^3", "kN/m3": "kN/m^3", "kN/m": "kN/m", "kN": "kN", "N": "kN",
    "kPa": "kPa", "MPa": "kPa", "GPa": "kPa", "m^2": "m^2", "mm^2": "m^2", "m2": "m^2", "mm2": "m^2",
    "m": "m", "cm": "m", "mm": "m",
}  # fmt: skip
_NUMBER = r"[-−]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
_UNIT = "|".join(map(re.escape, _STORED_AS))
_AMOUNT = rf"(?<![\w.])(?:(?P<low>{_NUMBER}) to )?(?P<high>{_NUMBER})[ \u00a0](?P<unit>{_UNIT})(?![\w/^])"
_QUOTED = r"""(?<!\w)'[^']*'|"[^"]*\""""


@dataclass(frozen=True)
class Wording:
    """A callable that converts a sentence written in SI units to the report's unit system."""

    study: Study
    system: UnitSystem
    in_us: Mapping[str, str] = field(default_factory=dict)
    """The sentences that were stored in US units too."""

    @classmethod
    def of(cls, result: Result) -> "Wording":
        """Return the converter for a result's report."""
        return cls(result.study, result.settings.units, result.summary.us_wording)

    def __call__(self, sentence: str) -> str:
        if self.system == "SI":
            return sentence
        return self.in_us.get(sentence) or in_us_units(sentence, self._names)

    def warnings_of(self, summary: Summary) -> Summary:
        """Return the summary with its warnings in the report's units."""
        return replace(summary, warnings=[replace(each, message=self(each.message)) for each in summary.warnings])

    @cached_property
    def _names(self) -> list[str]:
        specimens = [name for test in self.study.tests for name in test.specimens]
        cases, parameters = [each.name for each in self.study.cases], [each.name for each in self.study.parameters]
        return [*cases, *parameters, *specimens, *self.study.files]


def in_us_units(sentence: str, names: list[str]) -> str:
    """Return the sentence with each amount in US customary units.

    Quoted text and the `names` are the user's own, and are not changed.
    """
    like_amounts = sorted((name for name in set(names) if re.search(_AMOUNT, name)), key=len, reverse=True)
    kept = "|".join([_QUOTED, *map(re.escape, like_amounts)])
    with shown_in("US"):
        return re.sub(f"{kept}|{_AMOUNT}", _converted, sentence)


def _converted(match: re.Match[str]) -> str:
    if not match["unit"]:
        return match[0]
    unit = _STORED_AS[match["unit"]]
    written = match["low"] or match["high"], match["high"]
    low, high = (units.factor(match["unit"], unit) * float(each.replace(",", "").replace("−", "-")) for each in written)
    return Scale.of(unit, max(abs(low), abs(high))).span(low, high)
