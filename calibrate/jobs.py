"""Independent jobs, on local processes or a Dask cluster. Both are a `concurrent.futures.Executor`.

A job gets everything in its arguments and gives everything back in its result, so workers need no shared files.
"""

import json
import shutil
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .errors import InputError

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Workers:
    """`jobs` local processes, by default one for each core; or the Dask cluster at `scheduler`."""

    jobs: int | None = None
    scheduler: str | None = None

    def run(self, function: Callable[..., Any], calls: Mapping[str, tuple[Any, ...]]) -> Iterator[tuple[str, Any]]:
        """Each call's key with its result, or with the exception that it raised, as it finishes."""
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"jobs must be at least 1, not {self.jobs}")
        if not calls or (self.scheduler is None and (self.jobs == 1 or len(calls) == 1)):
            for key, arguments in calls.items():
                try:
                    result = function(*arguments)
                except Exception as error:
                    result = error
                yield key, result
            return
        with self._executor() as executor:
            keys = {executor.submit(function, *arguments): key for key, arguments in calls.items()}
            for future in as_completed(keys):
                yield keys.pop(future), future.exception() or future.result()

    def gather(
        self,
        function: Callable[..., Any],
        calls: Mapping[str, tuple[Any, ...]],
        journal: Path | None,
        progress: Callable[[str], None],
    ) -> dict[str, Any]:
        """Every result, or the first failure once all have run. Results must be JSON, and keys must hash the inputs.

        Finished jobs are kept in the `journal` folder until all are done, so an interrupted batch goes on from them.
        """
        results, failures = {}, []
        if journal:
            journal.mkdir(parents=True, exist_ok=True)
            results = {
                path.stem: json.loads(path.read_bytes()) for path in journal.glob("*.json") if path.stem in calls
            }
        for key, result in self.run(function, {key: call for key, call in calls.items() if key not in results}):
            if isinstance(result, BaseException):
                failures.append(result)
                continue
            results[key] = result
            if journal:
                (journal / f"{key}.part").write_text(json.dumps(result))
                (journal / f"{key}.part").replace(journal / f"{key}.json")
            progress(f"{len(results)} of {len(calls)} done")
        if failures:
            raise failures[0]
        if journal:
            shutil.rmtree(journal)
        return {key: results[key] for key in calls}

    @contextmanager
    def _executor(self) -> Iterator[Executor]:
        if self.scheduler is None:
            from loky import ProcessPoolExecutor

            executor = ProcessPoolExecutor(self.jobs, env=_ONE_THREAD)
            try:
                yield executor
            finally:
                executor.shutdown(kill_workers=True)
            return
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: install soil-calibrate with its [dask] extra") from None
        try:
            client = Client(self.scheduler, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answered at {self.scheduler}: {error}") from None
        with client:
            yield client.get_executor(pure=False)
