"""Every way of using several cores. A caller asks for a map and says what kind of work it is, and this chooses how.

| work | runs on | because, on two cores |
|---|---|---|
| `Work.ARRAYS` | threads | NumPy releases Python's lock, and threads need no copy of the arrays. |
| `Work.MIXED` | forks, or threads where a fork is unsafe | A small call of the likelihood is mostly Python. |
| `Work.PYTHON` | forks, or one item at a time | The analyses and Matplotlib hold the lock, or are not thread-safe. |
| whole runs, through `Workers` | new processes, or a Dask cluster | They last long, and one may crash alone. |

A map runs one item at a time if it is not `allowed`, if there is one core, or if it is inside another map. The work is
cut up in the same way however it runs, so no result depends on the number of cores. `Batcher` uses no further core:
it joins the small calls of several searches into one. The manual's page on benchmarks has the measurements.
"""

from .batching import Batcher
from .cores import numerical_work
from .mapping import Work, mapper, parallel_map
from .workers import Workers

__all__ = ["Batcher", "Work", "Workers", "mapper", "numerical_work", "parallel_map"]
