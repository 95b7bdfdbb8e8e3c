"""Running many independent calculations: in this process, on all cores, or on any executor."""

import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from functools import partial, wraps
from itertools import groupby
from os import PathLike
from typing import Any, ParamSpec, TypeVar

from .._errors import CertificationError, InputError
from .._problem.exact import whole
from .._roots.results import Roots
from .._roots.solve import Job, solve
from .._special.radial_series import Cell
from .checkpoint import Checkpoint
from .progress import Meter

P = ParamSpec("P")
T = TypeVar("T")

_WORTH_PROCESSES = 12
_LARGEST_BATCH = 24


@contextmanager
def whole_run(options: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The keywords for a calculation, with one checkpoint for all its passes.

    If it succeeds, its progress reaches the total and a temporary checkpoint is removed.
    """
    path, report, own = options.get("checkpoint"), options.get("progress"), dict[str, Any]()
    last = [0, 0]

    def noting(done: int, total: int) -> None:
        last[:] = done, total
        if report is not None:
            report(done, total)

    if isinstance(path, str | PathLike):
        own["checkpoint"] = Checkpoint(path)
    if callable(report):
        own["progress"] = noting
    yield options | own
    if last[0] < last[1]:
        noting(last[1], last[1])
    if "checkpoint" in own:
        own["checkpoint"].finish()


def sweeping(function: Callable[P, T]) -> Callable[P, T]:
    """Make each call of a public function that takes a Runner's keywords a `whole_run`."""

    @wraps(function)
    def run(*arguments: P.args, **options: P.kwargs) -> T:
        with whole_run(options) as keywords:
            return function(*arguments, **keywords)

    return run


@dataclass(frozen=True)
class Runner:
    """How to run a sweep. Its fields are keywords of every public function that sweeps.

    jobs: the number of processes; all cores by default. The digits never depend on it.
    executor: any concurrent.futures executor, to use instead.
    checkpoint: a file that keeps finished steps, so that the same call resumes.
    progress: called with how much is done and the total. Their ratio never falls.
    """

    jobs: int | None = None
    executor: Executor | None = None
    checkpoint: Checkpoint | None = None
    progress: Meter | None = None

    @classmethod
    def take(cls, options: dict[str, Any], one_pass: bool = False) -> "Runner":
        """Remove the runner's keywords from `options`. The progress of `one_pass` counts points."""
        jobs, executor, checkpoint, progress = (options.pop(f.name, None) for f in fields(cls))
        jobs = None if jobs is None else whole(jobs, "jobs", 1, 1024)
        if executor is not None and not hasattr(executor, "submit"):
            raise InputError(
                f"executor: must be a concurrent.futures executor, not {executor!r:.40}"
            )
        if callable(progress):
            progress = Meter(progress, share=1) if one_pass else Meter(progress)
        elif not isinstance(progress, Meter | None):
            raise InputError(f"progress: must be a function of (done, total), not {progress!r:.40}")
        if isinstance(checkpoint, str | PathLike):
            checkpoint = Checkpoint(checkpoint)
        elif not isinstance(checkpoint, Checkpoint | None):
            raise InputError("checkpoint: must be the name of a file, or None")
        return cls(jobs, executor, checkpoint, progress)

    def part(self, fraction: float, passes: int) -> "Runner":
        """For about so many passes, which make up `fraction` of the progress that is left."""
        return replace(self, progress=self.progress and self.progress.part(fraction, passes))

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

    def _begin(self, total: int) -> Callable[[int], None]:
        return self.progress.begin(total) if self.progress else lambda done: None

    def map(self, function: Callable[[Any], T], items: Sequence[Any], batch: int = 1) -> list[T]:
        """`function` of each item, in order. A worker is sent `batch` items at a time.

        The checkpoint keeps each value if `function` has a name in its module, or is a partial or
        a method of such, and if its arguments and the value have a form in `plain`.
        """
        store = self.checkpoint
        keys = store.keys(function, items) if store else {}
        results: dict[int, T] = store.recall(keys) if store else {}
        waiting = [i for i in range(len(items)) if i not in results]
        batches = [waiting[i : i + batch] for i in range(0, len(waiting), batch)]
        advance = self._begin(len(items))
        advance(len(results))
        tasks = [[items[i] for i in x] for x in batches]
        for b, found in self._finished(partial(_apply, function), tasks):
            for i, result in zip(batches[b], found, strict=True):
                results[i] = result
                if store and i in keys:
                    store.keep(keys[i], result)
            advance(len(results))
        return [results[i] for i in range(len(items))]

    def solve(self, jobs: Sequence[Job]) -> list[Roots]:
        """The roots of each job. One that cannot be certified comes back as undecided."""
        if store := self.checkpoint:
            store.open(jobs)
        results = {
            i: r for i, job in enumerate(jobs) if store and (r := store.get(job)) is not None
        }
        waiting = [i for i in range(len(jobs)) if i not in results]
        light = self.jobs is None and sum(_cost(jobs[i]) for i in waiting) < _WORTH_PROCESSES
        runner = replace(self, jobs=1) if light else self
        serial = runner._executor(len(waiting)) is None
        batches = [[i] for i in waiting] if serial else _batches(jobs, waiting)
        advance = self._begin(len(jobs))
        advance(len(results))
        for b, found in runner._finished(_solve_all, [[jobs[i] for i in x] for x in batches]):
            for i, result in zip(batches[b], found, strict=True):
                results[i] = replace(result, problem=jobs[i].problem)  # One copy, not one each.
                if store:
                    store.add(jobs[i], result)
            advance(len(results))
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
