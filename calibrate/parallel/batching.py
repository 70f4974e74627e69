"""Interleaves several searches, so that their calls of the models can be batched.

Most of a small call's time is Python's, and a call for ten times the points takes little longer. lmfit and emcee each
keep their own loop, so a search is suspended in the middle of it, as a greenlet. There is only ever one thread.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Generic, TypeVar

from greenlet import getcurrent, greenlet

Question = TypeVar("Question")
Answer = TypeVar("Answer")
Item = TypeVar("Item")
Value = TypeVar("Value")


class Batcher(Generic[Question, Answer]):
    """A function of one argument, built on a function that evaluates a list of arguments at once."""

    def __init__(self, answer_all: Callable[[list[Question]], list[Answer]]) -> None:
        self._answer_all = answer_all
        self._callers: dict[greenlet, greenlet] = {}

    def __call__(self, question: Question) -> Answer:
        if caller := self._callers.get(getcurrent()):
            return caller.switch(question)
        return self._answer_all([question])[0]

    def interleave(self, search: Callable[[Item], Value], items: Sequence[Item]) -> list[Value]:
        """Return `search` of each item. Each runs until it calls this object, and those calls are then batched."""
        searches = [greenlet(partial(search, each)) for each in items]
        self._callers = dict.fromkeys(searches, getcurrent())
        try:
            latest: list[Any] = [each.switch() for each in searches]
            while waiting := [number for number, each in enumerate(searches) if not each.dead]:
                answers = self._answer_all([latest[number] for number in waiting])
                for number, answer in zip(waiting, answers, strict=True):
                    latest[number] = searches[number].switch(answer)
            return latest
        finally:
            self._callers = {}
            for each in searches:
                each.throw()  # ends any that an error left waiting
