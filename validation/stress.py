"""Seeded random problems against the second opinion: `python -m validation.stress`.

Each finished seed is appended to a log, so the same command resumes. Seeds that failed are run
again, and so are those that ran out of time, once --limit is larger. The exit status is 1 if any
seed fails.
"""

import json
import signal
import time
import traceback
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import click

import glft_ref as glft
from glft_ref._problem.problem import digest

from .publish import publish_table
from .stress_cases import KINDS, Case, draw
from .stress_checks import counts_states, faults

OUTCOMES = ("agreed", "undecided", "out of time", "no second opinion", "failed")

Record = dict[str, Any]


class _OutOfTime(BaseException):
    pass


@contextmanager
def _cpu_limit(seconds: float) -> Iterator[None]:
    def stop(*_: object) -> None:
        raise _OutOfTime

    before = signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


def _judge(case: Case, seed: int, limit: float) -> tuple[str, str, int]:
    """The outcome, its reason, and the number of perturbed roots."""
    result = None
    try:
        with _cpu_limit(limit):
            try:
                result = glft.roots(case.problem, **case.options)
            except glft.CertificationError as error:
                if (result := error.partial) is None:
                    return "undecided", str(error), 0
            found = "; ".join(faults(case, result, seed))
    except _OutOfTime:
        return "out of time", "in roots" if result is None else "in the second opinion", 0
    except Exception as error:
        if result is not None and type(error) is ArithmeticError:
            return "no second opinion", str(error), 0
        return "failed", traceback.format_exc(limit=-3), 0
    count = sum(root.multiplicity for root in result.perturbed)
    if found:
        return "failed", found, count
    return ("undecided", result.cause(), count) if result.undecided else ("agreed", "", count)


def examine(seed: int, limit: float) -> Record:
    """Solve and check one seed, within `limit` seconds of CPU time."""
    case, start = draw(seed), time.process_time()
    outcome, reason, count = _judge(case, seed, limit)
    return {
        "seed": seed,
        "case": digest(case)[:16],
        "kind": case.kind,
        "outcome": outcome,
        "reason": reason,
        "roots": count,
        "states counted": outcome == "agreed" and counts_states(case),
        "seconds": round(time.process_time() - start, 3),
        "limit": limit,
    }


def _finished(log: Path, seeds: range, limit: float) -> dict[int, Record]:
    """The records that need no second run. A damaged line, or one of another case, is left out."""
    records = {}
    for line in log.read_bytes().splitlines() if log.exists() else ():
        with suppress(ValueError, KeyError, TypeError):
            record = json.loads(line)
            seed, outcome = record["seed"], record["outcome"]
            again = outcome == "failed" or (outcome == "out of time" and record["limit"] < limit)
            if seed in seeds and not again and record["case"] == digest(draw(seed))[:16]:
                records[seed] = record
    return records


def _examined(seeds: Sequence[int], limit: float, jobs: int | None) -> Iterator[Record]:
    if jobs == 1:
        yield from (examine(seed, limit) for seed in seeds)
        return
    executor = ProcessPoolExecutor(jobs)
    try:
        for future in as_completed([executor.submit(examine, seed, limit) for seed in seeds]):
            yield future.result()
    finally:
        executor.shutdown(cancel_futures=True)


def run(seeds: range, log: Path, limit: float, jobs: int | None) -> list[Record]:
    """The record of each seed, from the log or computed and appended to it."""
    records = _finished(log, seeds, limit)
    with log.open("a", encoding="ascii") as file:
        if file.tell() and not log.read_bytes().endswith(b"\n"):
            print(file=file)
        for record in _examined([seed for seed in seeds if seed not in records], limit, jobs):
            records[record["seed"]] = record
            print(json.dumps(record), file=file, flush=True)
            if len(records) % 100 == 0:
                failed = sum(x["outcome"] == "failed" for x in records.values())
                click.echo(f"{len(records)} of {len(seeds)}, {failed} failed", err=True)
    return [records[seed] for seed in seeds]


def _describe(record: Record, with_input: bool) -> str:
    case = draw(record["seed"])
    text = "seed {seed} ({kind}, {seconds} s): {outcome}. {reason}".format_map(record)
    return text + f"\n    glft.roots({case.problem}, **{case.options})" * with_input


def _summary(records: Sequence[Record]) -> tuple[list[str], list[list[object]]]:
    rows: list[list[object]] = []
    for kind in (*KINDS, "all"):
        if chosen := [x for x in records if kind in (x["kind"], "all")]:
            counts: dict[str, Any] = Counter(x["outcome"] for x in chosen)
            counts["undecided"] = f"{counts['undecided']} ({counts['undecided'] / len(chosen):.2%})"
            sums = (sum(x[key] for x in chosen) for key in ("roots", "states counted"))
            rows.append([kind, len(chosen), *sums, *(counts[name] for name in OUTCOMES)])
    return ["kind", "problems", "roots", "states counted", *OUTCOMES], rows


@click.command(help=__doc__)
@click.option("--count", type=click.IntRange(1), default=5000, help="Run the seeds below this.")
@click.option("--seed", type=int, help="Run this seed alone, and show its input. No log is kept.")
@click.option("--jobs", type=click.IntRange(1), help="Processes to use. Default: all cores.")
@click.option("--limit", type=click.FloatRange(0.001), default=10.0, help="CPU seconds per seed.")
@click.option("--log", type=click.Path(dir_okay=False, path_type=Path), default="stress.jsonl")
@click.option("--publish", is_flag=True, help="Rewrite the table in docs/proof.md.")
def main(
    count: int, seed: int | None, jobs: int | None, limit: float, log: Path, publish: bool
) -> None:
    if seed is not None:
        records = [examine(seed, limit)]
        click.echo(_describe(records[0], True))
    else:
        try:
            records = run(range(count), log, limit, jobs)
        except OSError as error:
            raise click.BadParameter(f"{error}; name another file", param_hint="--log") from None
        for record in (x for x in records if x["outcome"] != "agreed"):
            click.echo(_describe(record, record["outcome"] == "failed"))
        header, rows = _summary(records)
        if publish:
            publish_table("proof.md", "stress", header, rows)
        else:
            click.echo("\n".join(" | ".join(map(str, row)) for row in (header, *rows)))
        click.echo(f"{sum(x['seconds'] for x in records) / count:.2f} s of CPU for each problem")
    raise SystemExit(any(x["outcome"] == "failed" for x in records))


if __name__ == "__main__":
    main()
