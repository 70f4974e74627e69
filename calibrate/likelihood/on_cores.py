"""A posterior's density for a long calculation, in which other processes are worth their start."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial

import numpy as np

from reinforced_soil import Array

from ..common.blocks import shared_blocks
from ..parallel.forks import Forks, can_fork
from ..parallel.spread import Spread
from ..parallel.threads import cores
from ..study.types import Draws
from .likelihood import Likelihood
from .posterior import Posterior
from .shared_error import SharedError

_TRIAL_DRAWS = 500


@contextmanager
def log_density_on_cores(posterior: Posterior) -> Iterator[Callable[[Array], Array]]:
    """The same sums are taken in the same order wherever they are worked out."""
    sharing = _on_forks if posterior.thread_safe and can_fork() else _spread
    with sharing(posterior) as of_blocks:

        def log_density(normal: Array) -> Array:
            return np.concatenate(of_blocks(_blocks(posterior, normal))) - 0.5 * np.sum(normal**2, axis=1)

        yield log_density


def _blocks(posterior: Posterior, normal: Array) -> list[Draws]:
    return [posterior.priors.at_normal(normal[some]) for some in shared_blocks(len(normal), posterior.readings)]


@contextmanager
def _on_forks(posterior: Posterior) -> Iterator[Callable[[list[Draws]], list[Array]]]:
    """A block's parts are shared too, since a small call's time goes with its tests and not with its draws."""
    parts = posterior.independent_parts
    with closing(Forks[tuple[int, Draws], Array](lambda item: _of_part(parts[item[0]], item[1]))) as forks:

        def of_blocks(blocks: list[Draws]) -> list[Array]:
            values = iter(forks.map([(number, draws) for draws in blocks for number in range(len(parts))]))
            return [sum((next(values) for _ in parts), np.zeros(draws.count)) for draws in blocks]

        yield of_blocks


@contextmanager
def _spread(posterior: Posterior) -> Iterator[Callable[[list[Draws]], list[Array]]]:
    with closing(Spread(partial(_of_parts, posterior.independent_parts), posterior.thread_safe)) as spread:
        if posterior.thread_safe and cores() > 1:
            # New processes are slow to start, so a trial call shows early whether they are needed.
            trial = np.random.default_rng(0).standard_normal((_TRIAL_DRAWS, posterior.dimension))
            spread.map(_blocks(posterior, trial))
        yield spread.map


def _of_parts(parts: list[Likelihood | SharedError], draws: Draws) -> Array:
    return sum((_of_part(each, draws) for each in parts), np.zeros(draws.count))


def _of_part(part: Likelihood | SharedError, draws: Draws) -> Array:
    terms = part.terms(draws) if isinstance(part, SharedError) else [part.terms(part.means(draws), draws)]
    return sum((each.log_likelihood for each in terms), np.zeros(draws.count))
