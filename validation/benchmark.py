"""Measure speed and memory, and rewrite the table of docs/performance.md.

    python -m validation.benchmark

Each job runs in a fresh process, so that no cache helps it. Start it on an idle Unix machine.
"""

import resource
import signal
import subprocess
import sys
import timeit
from concurrent.futures import ProcessPoolExecutor
from math import hypot
from multiprocessing import get_context
from random import Random
from statistics import fmean
from time import perf_counter
from typing import NamedTuple

from flint import arb, ctx

import glft_ref as glft
from glft_ref._second_opinion.green import scan_roots

from .publish import publish_table

_PERIOD = 0.05


class Run(NamedTuple):
    """Of one job: its time, the number of things found, the peak memory in MB, and the unit."""

    seconds: float
    count: int
    memory: float
    unit: float

    @property
    def units_a_root(self) -> float:
        return self.seconds / self.count / self.unit

    @property
    def time(self) -> str:
        return f"{self.seconds:.{int(self.seconds < 20)}f} s, at a unit of {1e3 * self.unit:.2f} ms"


def unit() -> float:
    """The time of four hypergeometric calls at 200 bits, once the caches are warm."""
    with ctx.workprec(200):
        nu = arb("29.9389")
        t = 2400 / nu

        def calls():
            return [f(j - nu, j + 1) for f in (t.hypgeom_u, t.hypgeom_1f1) for j in (1, 2)]

        calls()
        return timeit.timeit(calls, number=2) / 2


def _measure(name, arguments, options):
    """A shared machine's speed drifts, so a timer interrupts the job to take the unit."""
    function, units, pauses = getattr(glft, name), [unit()], []

    def interrupt(*_):
        start = perf_counter()
        units.append(unit())
        pauses.append(perf_counter() - start)

    signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, _PERIOD, _PERIOD)
    start = perf_counter()
    result = function(*arguments, **options)
    signal.setitimer(signal.ITIMER_REAL, 0)
    seconds = perf_counter() - start - sum(pauses)
    points = {"curves": result, "roots": [result]}.get(name)
    count = (
        sum(x.multiplicity for point in points for x in point.perturbed) if points else len(result)
    )
    kilobytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1024 if sys.platform == "darwin" else 1
    )
    return Run(seconds, count, kilobytes / 1024, fmean(units))


def fresh(name, *arguments, **options) -> Run:
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        options = options if name == "roots" else {"jobs": 1} | options
        return pool.submit(_measure, name, arguments, options).result()


def cloud(count: int):
    """`fresh` for that many perturbers with S waves alone, at random places within the orbit."""
    random, places = Random(1), []
    while len(places) < count:
        place = [random.randint(-1700, 1700) for _ in range(3)]
        places += [place] * (300 < hypot(*place) < 1700)
    problem = glft.load_problem("rb").to_dict()
    del problem["phase_shifts"]["P"]
    return fresh("roots", problem, positions=places, n=30)


def further_rows() -> list[list[str]]:
    """Spins, several perturbers, and the slow corners."""
    spins = fresh("curves", "rb87", "300:2200:50", n=30, omega="1/2")
    trimer = fresh("roots", "rb", positions=[[0, 0, 1240], [-800, 0, 600]], n=30)
    few, some, many = map(cloud, (5, 15, 50))
    crossings = fresh("crossings", "rb", "200:2200", n=30)
    trace = fresh("trace", "rb", "40:200", n=8, digits=8)
    return [
        [
            f"⁸⁷Rb n = 30, Ω = 1/2, R = 300:2200:50, 15 digits, {spins.count} roots",
            f"{spins.units_a_root:.0f} units a root; {spins.memory:.0f} MB",
            "30; 400 MB",
        ],
        [
            f"one Rb trimer of no symmetry but its plane, n = 30, {trimer.count} roots",
            f"{trimer.units_a_root:.0f} units a root",
            "30",
        ],
        [
            "5, 15 and 50 S-wave perturbers at random places, n = 30",
            f"{few.seconds:.1f}, {some.seconds:.0f} and {many.seconds:.0f} s; {many.memory:.0f} MB",
            "300 s; 1 GB",
        ],
        [
            f"all {crossings.count} crossings of Rb n = 30 Σ, R = 200:2200, 15 digits",
            crossings.time,
            "20 s",
        ],
        ["`trace` of Rb n = 8, R = 40:200, 8 digits", trace.time, "10 s"],
        ["Rb n = 30 at R = 20000", f"{fresh('roots', 'rb', 20000, n=30).seconds:.1f} s", "2 s"],
        ["the levels of Rb 35s", f"{fresh('levels', 'rb', '35s').seconds:.1f} s", "15 s"],
        ["the levels of Sr 30s", f"{fresh('levels', 'sr', '30s').seconds:.1f} s", "30 s"],
    ]


def mpmath_per_root() -> float:
    """A scan of 70 points and findroot, at five R. Roots that the scan loses are not charged."""
    problem, grid = glft.load_problem("rb").to_dict(), (400, 800, 1200, 1600, 2000)
    start = perf_counter()
    for R in grid:
        scan_roots(problem, R, "29.2", "30.2", "sigma", 30, 70)
    seconds = perf_counter() - start
    return seconds / sum(len(glft.roots("rb", R, n=30).perturbed) for R in grid)


def command_seconds(line: str) -> float:
    start = perf_counter()
    subprocess.run(
        [sys.executable, "-m", "glft_ref", *line.split()], check=True, capture_output=True
    )
    return perf_counter() - start


def main() -> None:
    usual = fresh("curves", "rb", "200:2200:10", n=30, digits=30)
    per_root = usual.seconds / usual.count
    high = fresh("curves", "rb", "20000:220000:1000", n=300, digits=30)
    long = fresh("curves", "rb", [400, 1240], n=30, digits=1000)
    many = fresh("curves", "rb", "200:2199:1", n=30, digits=30)
    sweep = "curves rb --n 30 --R 200:2199:1 --digits 30 --format csv --jobs"
    speedup = command_seconds(f"{sweep} 1") / command_seconds(f"{sweep} 2")
    growth = many.seconds / many.unit / (usual.seconds / usual.unit)
    rows = [
        [
            f"Rb n = 30 Σ, R = 200:2200:10, 30 digits, {usual.count} roots",
            f"{1e3 * per_root:.1f} ms, or {usual.units_a_root:.1f} units, a root",
            "5 units",
        ],
        ["plain mpmath, against that", f"{mpmath_per_root() / per_root:.0f} times slower", "20"],
        [
            "n = 300, R = 20000:220000:1000, against that",
            f"{high.units_a_root / usual.units_a_root:.1f} times the cost a root",
            "30",
        ],
        ["1000 digits", f"{long.seconds / long.count:.2f} s a root", "5 s"],
        [
            "2000 values of R against 200",
            f"{growth:.1f} times the time; {many.memory:.0f} MB",
            "10; 300 MB",
        ],
        [
            "those 2000 from the command line, two jobs against one",
            f"{speedup:.2f} times faster",
            "1.7",
        ],
        *further_rows(),
        ["`glft --help`", f"{min(command_seconds('--help') for _ in range(3)):.2f} s", "0.5 s"],
    ]
    publish_table("performance.md", "benchmark", ["job", "measured", "target"], rows)


if __name__ == "__main__":
    main()
