"""Independent jobs, on local processes or a Dask cluster.

A job gets everything in its arguments and gives everything back in its result, so workers need no shared files.
"""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from time import monotonic
from typing import Any

from ..common.errors import InputError
from ..common.progress import time_left
from .calls import Calls, Outcome
from .cluster import run_on_cluster
from .journal import Journal
from .local import run_here, run_on_processes


@dataclass(frozen=True)
class Workers:
    """Where jobs run: on `jobs` local processes, by default one for each core, or the Dask cluster at `scheduler`."""

    jobs: int | None = None
    scheduler: str | None = None

    def run(
        self, function: Callable[..., Any], calls: Calls, progress: Callable[[str], None] = lambda message: None
    ) -> Generator[Outcome, None, None]:
        """Yield each call's key with its result, or with the exception that it raised, as it finishes.

        A call whose worker died gives a `ChildProcessError`. `progress` is told when a cluster has no workers. If none
        comes, a `TimeoutError` is raised, and if the scheduler is lost, a `ConnectionError`.
        """
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"jobs must be at least 1, not {self.jobs}")
        if not calls:
            return
        if self.scheduler is not None:
            yield from run_on_cluster(function, calls, self.scheduler, progress)
        elif self.jobs == 1 or len(calls) == 1:
            yield from run_here(function, calls)
        else:
            yield from run_on_processes(function, calls, self.jobs)

    def gather(
        self, function: Callable[..., Any], calls: Calls, journal: Path | None, progress: Callable[[str], None]
    ) -> dict[str, Any]:
        """Return every result by key, or raise the first failure once all the calls have run.

        Results must be JSON, and keys must hash the inputs. Finished jobs are kept in the `journal` folder until all
        are done, so that an interrupted batch can resume.
        """
        finished = Journal(journal)
        results, failures = finished.read(calls), []
        remaining = {key: arguments for key, arguments in calls.items() if key not in results}
        start = monotonic()
        with closing(self.run(function, remaining, progress)) as outcomes:
            for key, result in outcomes:
                if isinstance(result, BaseException):
                    failures.append(result)
                    continue
                results[key] = result
                finished.add(key, result)
                left = len(calls) - len(results) - len(failures)
                pace = (monotonic() - start) / (len(remaining) - left)
                progress(f"{len(results)} of {len(calls)} done" + (f", {time_left(pace * left)}" if left else ""))
        if failures:
            raise failures[0]
        finished.remove(calls)
        return {key: results[key] for key in calls}
