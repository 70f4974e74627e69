"""The few warnings that bear most on the first answer, each as two short sentences."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from ...common.catalogue import entry_of
from ...common.errors import Notice
from ...results.summary import Summary
from ..words.quantities import counted
from ..words.status import predictions_named
from .ranking import ranked_warnings

MAX_CAUTIONS = 5
MAX_WORDS = 32
"""The length of the longest sentence in a caution."""
_SHOWN_ELSEWHERE = ("simulated", "model_caveat")
_FIRST_SENTENCE = re.compile(r"""(?:(?<!\w)'[^']*'|"[^"]*"|.)*?(?:[.?](?= )|$)""", re.DOTALL)
_PLACE = re.compile(r"((?:\S+ ){0,6}?\S+): ")


@dataclass(frozen=True)
class Caution:
    """One warning as the first page gives it. The report's appendix has its full message."""

    subject: str
    """The predictions that it is about, or "" if it is about the study."""
    problem: str
    remedy: str
    notices: list[Notice]
    """The warnings that it stands for, which all give the same two sentences."""


def cautions(summary: Summary, relevance: Mapping[str, float]) -> list[Caution]:
    """Return the most important warning of each kind, and all that must be seen, the greatest effect first.

    `relevance` comes from `relevance_to_first_answer`.
    """
    ranked = [each for each in ranked_warnings(summary, relevance) if each.code not in _SHOWN_ELSEWHERE]
    leading: dict[str, Notice] = {}
    for notice in ranked:
        entry = entry_of(notice.code)
        leading.setdefault(problem_sentence(notice) if entry.always else entry.kind or notice.code, notice)
    needed = [each for each in leading.values() if entry_of(each.code).always]
    others = [each for each in leading.values() if each not in needed]
    chosen = needed + others[: max(MAX_CAUTIONS - len(needed), 0)]
    return [_caution(each, ranked, summary) for each in leading.values() if each in chosen]


def problem_sentence(notice: Notice) -> str:
    """Return what is wrong: the message's first sentence or, if that is long, its place and its code's meaning."""
    sentence = first_sentence(notice.message)
    meaning = entry_of(notice.code).meaning
    if len(sentence.split()) <= MAX_WORDS:
        return sentence
    place = _PLACE.match(sentence)
    return f"{place[1]}: {meaning}" if place else meaning


def first_sentence(text: str) -> str:
    """Return the text's first sentence. A full stop inside quotes does not end it."""
    match = _FIRST_SENTENCE.match(text)
    return match[0] if match else text


def not_covered(summary: Summary) -> list[str]:
    """Return what each prediction's model leaves out."""
    return list(dict.fromkeys(each.message for each in summary.warnings if each.code == "model_caveat"))


def the_rest(summary: Summary, shown: list[Caution]) -> str:
    """Return the number of the warnings that the first page leaves out, or "" if there are none."""
    quoted = {notice for each in shown for notice in each.notices}
    others = [each for each in summary.warnings if each not in quoted and each.code not in _SHOWN_ELSEWHERE]
    return counted(len(others), "more warning") if others else ""


def _caution(notice: Notice, ranked: list[Notice], summary: Summary) -> Caution:
    problem = problem_sentence(notice)
    same = [each for each in ranked if each.code == notice.code and problem_sentence(each) == problem]
    names = list(dict.fromkeys(each.prediction for each in same if each.prediction))
    return Caution(predictions_named(names, summary), problem, entry_of(notice.code).remedy, same)
