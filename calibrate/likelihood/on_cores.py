"""Evaluates a posterior's density in parallel, for a long calculation."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from reinforced_soil import Array

from ..common.blocks import shared_blocks
from ..parallel import Work, mapper
from ..study.types import Draws
from .posterior import Posterior
from .shared_error import SharedError


@contextmanager
def log_density_on_cores(posterior: Posterior) -> Iterator[Callable[[Array], Array]]:
    """Yield the log density as a function of normal coordinates. The order of its sums never depends on the cores.

    The items are the posterior's independent parts within each block of draws, since the time of a small call
    depends on the number of tests and not of draws.
    """
    parts = posterior.independent_parts

    def log_likelihood(item: tuple[int, Draws]) -> Array:
        part, draws = parts[item[0]], item[1]
        terms = part.terms(draws) if isinstance(part, SharedError) else [part.terms(part.means(draws), draws)]
        return sum((each.log_likelihood for each in terms), np.zeros(draws.count))

    with mapper(log_likelihood, Work.MIXED, posterior.thread_safe) as map_items:

        def log_density(normal: Array) -> Array:
            blocks = [
                posterior.priors.at_normal(normal[some]) for some in shared_blocks(len(normal), posterior.readings)
            ]
            values = iter(map_items([(number, draws) for draws in blocks for number in range(len(parts))]))
            totals = [sum((next(values) for _ in parts), np.zeros(draws.count)) for draws in blocks]
            return np.concatenate(totals) - 0.5 * np.sum(normal**2, axis=1)

        yield log_density
