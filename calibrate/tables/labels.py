"""How a row's label stands out from those of the readings above it."""

import re
from dataclasses import dataclass, field
from enum import IntEnum

from .numbers import Cell, is_missing, is_number

# Words for statistics that are very unlikely to be a specimen's name.
_UNAMBIGUOUS_WORDS = (
    r"mean|average|avg|median[ae]?|st(an)?d(ard)?[. _-]*(dev(iation)?|err(or)?)|stdev([._]?[sp])?|variance"
    r"|coef\w*\.? of var\w*|mittelwert|durchschnitt|standardabw\w*|variationskoeff\w*|summe|[ée]cart[ -]type|promedio"
    r"|desviaci[oó]n( est[aá]ndar| t[ií]pica)?|desvio[ -]padr[aã]o|deviazione standard|gemiddelde|medelvärde"
    r"|gjennomsnitt|gennemsnit|keskiarvo|ortalama|průměr|átlag|среднее|平均[值値]?|평균|标准差|標準偏差|合计|合計"
)
# Words for statistics that may also name a specimen: "Media" is also a density, and "SD" a dense sand.
_AMBIGUOUS_WORDS = (
    r"(sub)?total[e]?|sum|count|range|min(imum)?|max(imum)?|m[ií]nimo|m[aá]ximo|s\.? ?d|std|c\.?o\.?v|c\.?v|ave?"
    r"|mittel|moyenne|m[eé]dia|[śs]rednia|somme|suma|gesamt|anzahl|итого|сумма|x̄|ø|σ"
)
_WORD = re.compile(rf"(?<![^\W_])({_UNAMBIGUOUS_WORDS}|{_AMBIGUOUS_WORDS})(?![^\W_])", re.I)
_UNAMBIGUOUS = re.compile(rf"({_UNAMBIGUOUS_WORDS})(?![^\W_])", re.I)
_QUALIFIERS = re.compile(r"\(.*\)|\[.*\]|\b(values?|grand|overall|arithmetic|of (all|\d+))\b", re.I)
_MAX_LABEL_LENGTH = 80


class Standing(IntEnum):
    """How strongly a row's label suggests a summary row, from least to most."""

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
    """Return whether the label starts with a word that almost certainly names a statistic."""
    return bool(_UNAMBIGUOUS.match(_trimmed(label)))


def _trimmed(label: str) -> str:
    return _QUALIFIERS.sub("", label[:_MAX_LABEL_LENGTH]).strip(" .:=%*")


def _wording(label: str) -> Standing:
    if _WORD.fullmatch(_trimmed(label)):
        return Standing.NAMED
    return Standing.HINTED if _WORD.search(label[:_MAX_LABEL_LENGTH]) else Standing.USUAL


def _shape(label: str) -> str:
    lettered = re.sub(r"(?<![A-Za-z])([A-Z]|[IVX]+)(?![A-Za-z])", "A", label[:_MAX_LABEL_LENGTH])
    return re.sub(r"\d+", "0", re.sub(r"\b[a-z]\b", "a", lettered))


@dataclass
class LabelsAbove:
    """The labels seen so far in one column."""

    is_first: bool
    """Whether the rows start with this column."""
    labels: set[str] = field(default_factory=set)
    shapes: set[str] = field(default_factory=set)
    wording: Standing = Standing.USUAL
    has_numbers: bool = False
    has_gaps: bool = False

    def add(self, cell: Cell) -> None:
        """Record the column's next cell."""
        if is_missing(cell):
            self.has_gaps = True
        elif is_number(cell):
            self.has_numbers = True
        elif (label := str(cell)) not in self.labels:
            self.labels.add(label)
            self.shapes.add(_shape(label))
            self.wording = max(self.wording, _wording(label))

    def standing(self, cell: Cell, below: Cell) -> Standing:
        """Return how far a cell stands out from the labels so far. `below` is the cell under it."""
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
