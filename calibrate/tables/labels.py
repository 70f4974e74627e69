"""How a row's label stands out from those of the readings above it."""

import re
from dataclasses import dataclass, field
from enum import IntEnum

from .numbers import Cell, is_missing, is_number

# These can hardly name a specimen.
_PLAIN_WORDS = (
    r"mean|average|avg|median[ae]?|st(an)?d(ard)?[. _-]*(dev(iation)?|err(or)?)|stdev([._]?[sp])?|variance"
    r"|coef\w*\.? of var\w*|mittelwert|durchschnitt|standardabw\w*|variationskoeff\w*|summe|[ée]cart[ -]type|promedio"
    r"|desviaci[oó]n( est[aá]ndar| t[ií]pica)?|desvio[ -]padr[aã]o|deviazione standard|gemiddelde|medelvärde"
    r"|gjennomsnitt|gennemsnit|keskiarvo|ortalama|průměr|átlag|среднее|平均[值値]?|평균|标准差|標準偏差|合计|合計"
)
# These can: "Media" is also a density, and "SD" a dense sand.
_OTHER_WORDS = (
    r"(sub)?total[e]?|sum|count|range|min(imum)?|max(imum)?|m[ií]nimo|m[aá]ximo|s\.? ?d|std|c\.?o\.?v|c\.?v|ave?"
    r"|mittel|moyenne|m[eé]dia|[śs]rednia|somme|suma|gesamt|anzahl|итого|сумма|x̄|ø|σ"
)
_WORD = re.compile(rf"(?<![^\W_])({_PLAIN_WORDS}|{_OTHER_WORDS})(?![^\W_])", re.I)
_PLAIN = re.compile(rf"({_PLAIN_WORDS})(?![^\W_])", re.I)
_TRIMMINGS = re.compile(r"\(.*\)|\[.*\]|\b(values?|grand|overall|arithmetic|of (all|\d+))\b", re.I)
_LONGEST = 80


class Standing(IntEnum):
    NEXT = 0
    """The next of a series, as C is after A and B."""
    USUAL = 1
    NEW = 2
    """One more name among names of no pattern."""
    ODD = 3
    """It breaks a pattern."""
    HINTED = 4
    """It has a word for a statistic in it."""
    NAMED = 5
    """It is such a word."""


def starts_with_statistic(label: str) -> bool:
    """Whether it opens with a word that can hardly be anything else."""
    return bool(_PLAIN.match(_trimmed(label)))


def _trimmed(label: str) -> str:
    return _TRIMMINGS.sub("", label[:_LONGEST]).strip(" .:=%*")


def _wording(label: str) -> Standing:
    if _WORD.fullmatch(_trimmed(label)):
        return Standing.NAMED
    return Standing.HINTED if _WORD.search(label[:_LONGEST]) else Standing.USUAL


def _shape(label: str) -> str:
    lettered = re.sub(r"(?<![A-Za-z])([A-Z]|[IVX]+)(?![A-Za-z])", "A", label[:_LONGEST])
    return re.sub(r"\d+", "0", re.sub(r"\b[a-z]\b", "a", lettered))


@dataclass
class LabelsAbove:
    """What one column has held so far."""

    is_first: bool
    """Whether the rows start with this column."""
    labels: set[str] = field(default_factory=set)
    shapes: set[str] = field(default_factory=set)
    wording: Standing = Standing.USUAL
    has_numbers: bool = False
    has_gaps: bool = False

    def add(self, cell: Cell) -> None:
        if is_missing(cell):
            self.has_gaps = True
        elif is_number(cell):
            self.has_numbers = True
        elif (label := str(cell)) not in self.labels:
            self.labels.add(label)
            self.shapes.add(_shape(label))
            self.wording = max(self.wording, _wording(label))

    def standing(self, cell: Cell, below: Cell) -> Standing:
        if is_missing(cell):
            return Standing.ODD if self.is_first and not self.has_gaps else Standing.USUAL
        label = str(cell)
        if label in self.labels or is_number(cell):
            return Standing.USUAL
        if (wording := _wording(label)) > Standing.USUAL:
            # Among labels such as "Min density", one more of the kind is no summary.
            return wording if wording > self.wording else Standing.NEXT
        if _shape(label) in self.shapes or cell == below:
            return Standing.NEXT
        if self.has_numbers and not self.labels:
            return Standing.ODD if self.is_first and not label[0].isdigit() else Standing.USUAL
        return Standing.ODD if len(self.shapes) == 1 < len(self.labels) else Standing.NEW
