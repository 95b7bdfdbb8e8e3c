"""Running many independent calculations: in this process, on all cores, or on any executor."""

import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, as_completed
from dataclasses import dataclass, fields, replace
from functools import partial
from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from .._errors import CertificationError, InputError
from .._problem.exact import whole
from .._roots.results import Roots
from .._roots.solve import Job, solve
from .._special.radial_series import Cell
from .checkpoint import Checkpoint

T = TypeVar("T")

_WORTH_PROCESSES = 12
_LARGEST_BATCH = 24
_PROTOCOLS = (
    ("executor", "submit", "a concurrent.futures executor"),
    ("progress", "__call__", "a function of (done, total)"),
)


@dataclass(frozen=True)
class Runner:
    """How to run a sweep. Its fields are keywords of every public function that sweeps.

    jobs: the number of processes; all cores by default. The digits never depend on it.
    executor: any concurrent.futures executor, to use instead.
    checkpoint: a file that keeps finished points, so that the same call resumes.
    progress: called with the number of points done and their total.
    """

    jobs: int | None = None
    executor: Executor | None = None
    checkpoint: str | Path | None = None
    progress: Callable[[int, int], None] | None = None

    @classmethod
    def take(cls, options: dict[str, Any], resumable: bool = True) -> "Runner":
        """Remove the runner's keywords from `options`."""
        given = {f.name: options.pop(f.name) for f in fields(cls) if f.name in options}
        if given.get("checkpoint") is not None and not resumable:
            raise InputError("checkpoint: this calculation cannot be resumed; leave it out")
        if given.get("jobs") is not None:
            given["jobs"] = whole(given["jobs"], "jobs", 1, 1024)
        for key, method, wanted in _PROTOCOLS:
            if (value := given.get(key)) is not None and not hasattr(value, method):
                raise InputError(f"{key}: must be {wanted}, not {value!r:.40}")
        if not isinstance(given.get("checkpoint"), str | PathLike | None):
            raise InputError("checkpoint: must be the name of a file, or None")
        return cls(**given)

    def _executor(self, tasks: int) -> Executor | None:
        if self.executor is not None:
            return self.executor
        if self.jobs == 1 or tasks < 2:
            return None
        import loky  # Unlike multiprocessing, it needs no __main__ guard and can send a lambda.

        workers = self.jobs or loky.cpu_count()
        if workers == 1:
            return None
        # Ctrl-C reaches the workers too, but it is for this process to stop them.
        deaf = signal.SIGINT, signal.SIG_IGN
        return loky.get_reusable_executor(workers, initializer=signal.signal, initargs=deaf)

    def _finished(
        self, function: Callable[[Any], T], items: Sequence[Any]
    ) -> Iterator[tuple[int, T]]:
        executor = self._executor(len(items))
        if executor is None:
            yield from enumerate(map(function, items))
            return
        futures = {executor.submit(function, item): i for i, item in enumerate(items)}
        try:
            for future in as_completed(futures):
                yield futures[future], future.result()
        except BrokenExecutor as error:
            raise CertificationError(f"a worker process died: {error}") from None
        finally:
            if not all(future.done() for future in futures):
                if executor is self.executor:
                    for future in futures:
                        future.cancel()
                else:
                    executor.shutdown(kill_workers=True)  # type: ignore[call-arg]

    def _report(self, done: int, total: int) -> None:
        if self.progress is not None:
            self.progress(done, total)

    def map(
        self,
        function: Callable[[Any], T],
        items: Sequence[Any],
        batch: int = 1,
        done: Callable[[T], None] | None = None,
    ) -> list[T]:
        """`function` of each item, in order. A worker is sent `batch` items at a time.

        `done` is called with each result as it arrives.
        """
        batches = [items[i : i + batch] for i in range(0, len(items), batch)]
        results: dict[int, list[T]] = {}
        self._report(0, len(batches))
        for i, found in self._finished(partial(_apply, function), batches):
            results[i] = found
            if done is not None:
                for x in found:
                    done(x)
            self._report(len(results), len(batches))
        return [x for i in range(len(batches)) for x in results[i]]

    def solve(self, jobs: Sequence[Job]) -> list[Roots]:
        """The roots of each job. One that cannot be certified comes back as undecided."""
        store = None if self.checkpoint is None else Checkpoint(self.checkpoint, jobs)
        results = {
            i: r for i, job in enumerate(jobs) if store and (r := store.get(job)) is not None
        }
        waiting = [i for i in range(len(jobs)) if i not in results]
        light = self.jobs is None and sum(_cost(jobs[i]) for i in waiting) < _WORTH_PROCESSES
        runner = replace(self, jobs=1) if light else self
        serial = runner._executor(len(waiting)) is None
        batches = [[i] for i in waiting] if serial else _batches(jobs, waiting)
        self._report(len(results), len(jobs))
        for b, found in runner._finished(_solve_all, [[jobs[i] for i in x] for x in batches]):
            for i, result in zip(batches[b], found, strict=True):
                results[i] = replace(result, problem=jobs[i].problem)  # One copy, not one each.
                if store:
                    store.add(jobs[i], result)
            self._report(len(results), len(jobs))
        if store and not any(result.undecided for result in results.values()):
            store.finish()
        return [results[i] for i in range(len(jobs))]

    def certain(self, jobs: Sequence[Job]) -> list[Roots]:
        """Like `solve`, for callers that can do nothing with an undecided point."""
        results = self.solve(jobs)
        for result in results:
            if result.undecided:
                raise CertificationError(result.cause())
        return results


def _apply(function: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
    return [function(item) for item in items]


def _cost(job: Job) -> int:
    """Roughly, in units of an ordinary point."""
    return 1 + job.settings.digits // 50 + 8 * (job.settings.truncated or not job.settings.symmetry)


def _batches(jobs: Sequence[Job], indices: list[int]) -> list[list[int]]:
    """Runs of jobs that share their Coulomb functions, so that one worker computes those."""

    def shared(i: int) -> Any:
        return jobs[i].settings, Cell.around(jobs[i].R, jobs[i].settings.nu[1])

    batches = []
    for _, group in groupby(indices, shared):
        run = list(group)
        parts = -(-len(run) // max(1, _LARGEST_BATCH // _cost(jobs[run[0]])))
        batches += [run[len(run) * j // parts : len(run) * (j + 1) // parts] for j in range(parts)]
    return batches


def _solve_all(jobs: Sequence[Job]) -> list[Roots]:
    results = []
    for job in jobs:
        try:
            results.append(solve(*job))
        except CertificationError as error:
            failed = Roots(*job, (), "undecided", (job.settings.nu,), str(error))
            results.append(failed if error.partial is None else error.partial)
    return results
