"""Evaluates a case's model for many draws at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reinforced_soil import Array, Limit, MissingInput

from ..common.blocks import WORTH_SHARING
from ..parallel import Work, parallel_map
from ..study.types import Case, Draws, Parameter

# Larger blocks gain no speed, and a model that integrates multiplies their memory by its nodes.
_BLOCK_VALUES = 32_768


@dataclass(frozen=True)
class Forward:
    """A model's outputs and the hard limits it hit, as (draws, rows). A value is NaN exactly where a limit was hit."""

    values: dict[str, Array]
    refused: dict[Limit, Array]


def answered(values: Array) -> Array:
    """Return, for each draw, whether every row has an answer."""
    return np.asarray(~np.isnan(values).any(axis=1))


def forward(case: Case, outputs: Sequence[str], draws: Draws) -> Forward:
    """Return the `outputs` of the case's model for each draw and row."""
    distinct, places = draws.without_repeats(each.name for each in case.inputs.values() if isinstance(each, Parameter))
    if len(distinct) == draws.count:
        return _evaluated(case, outputs, draws)
    found = _evaluated(case, outputs, draws.take(distinct))
    values = {name: each[places] for name, each in found.values.items()}
    return Forward(values, {limit: where[places] for limit, where in found.refused.items()})


def _evaluated(case: Case, outputs: Sequence[str], draws: Draws) -> Forward:
    shape = (draws.count, case.size)
    values = {name: np.empty(shape) for name in outputs}
    refused: dict[Limit, Array] = {}
    places, parts = zip(*_blocks(case, draws), strict=True)
    threaded = case.thread_safe and draws.count * case.size >= WORTH_SHARING
    outcomes = parallel_map(lambda some: case.model.attempt(outputs, case.resolved(some)), parts, Work.ARRAYS, threaded)
    for block, outcome in zip(places, outcomes, strict=True):
        for name in outputs:
            values[name][block] = outcome.answers(name)
        for limit, where in outcome.refused.items():
            refused.setdefault(limit, np.zeros(shape, dtype=bool))[block] = where
    return Forward(values, refused)


def cautions(case: Case, draws: Draws) -> dict[Limit, Array | MissingInput]:
    """Return where each of the model's cautions applies, as (draws, rows), or the missing input needed to tell."""
    blocks = [(some.count, case.model.flags(case.resolved(some))) for _, some in _blocks(case, draws)]
    _, first_flags = blocks[0]
    found: dict[Limit, Array | MissingInput] = {}
    for limit in (each.limit for each in case.model.cautions.values() if not each.is_normal):
        first = first_flags[limit]
        if isinstance(first, MissingInput):
            found[limit] = first
        else:
            parts = [np.broadcast_to(np.asarray(flags[limit]), (count, case.size)) for count, flags in blocks]
            found[limit] = np.concatenate(parts)
    return found


def _blocks(case: Case, draws: Draws) -> Iterator[tuple[slice, Draws]]:
    # Many draws are shared among threads, each of which holds a block.
    usual = case.model.draws_at_once
    most = max(usual // 2, 1) if draws.count > 3 * usual else usual
    step = min(most, _BLOCK_VALUES // case.size + 1)
    for start in range(0, draws.count, step):
        block = slice(start, start + step)
        yield block, draws if draws.count <= step else draws.take(block)
