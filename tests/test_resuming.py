"""Every long calculation resumes where it stopped, and its progress moves one way."""

import json
import os
import re
import subprocess
import sys
import time
from fractions import Fraction
from functools import partial
from itertools import count

import numpy as np
import pytest
from cases import cone

import glft_ref as glft
from glft_ref._cli import running
from glft_ref._numerics.value import Value
from glft_ref._sweeps import runner
from glft_ref._sweeps.checkpoint import Checkpoint
from glft_ref._sweeps.plain import NotPlain, from_plain, to_plain

WAVES = {"S": {"model": "effective_range", "scattering_length": "-0.1", "polarizability": 0}}
TINY = glft.Problem(quantum_defects=["0.4"], phase_shifts=WAVES, polarizability=1)
PAIR = cone(Fraction(104), "9.7", 3)[0]
STATE = {"nu": "4.5:4.7", "digits": 4}
CROSSING = {"R": "103:105", "nu": "9.5:9.9", "digits": 4}
MOTION = {"isotopes": "84Sr", "inner_wall": 28, "outer_wall": 40, "polarization": False}

CALLS = {
    "trace": partial(glft.trace, TINY, "30:36", **STATE),
    "wells": partial(glft.wells, TINY, "30:36", **STATE),
    "crossings": partial(glft.crossings, PAIR, **CROSSING),
    "follow": partial(glft.follow, PAIR, parameter="S.denominator.0", values="1", **CROSSING),
    "levels": partial(glft.levels, TINY, "5s", **MOTION),
    "fit": partial(glft.fit, TINY, [("5s", 0, 1000, 100)], method="first_order", **MOTION),
    "surface": partial(glft.surface, TINY, "30,32", angle="90,180", state=0, **STATE),
    "compare": partial(
        glft.compare,
        TINY,
        {"rows": [(30, "4.6"), (32, "4.6")], "unit": "nu"},
        nu="4.5:4.7",
        digits=2,
    ),
    "diagnosis": partial(
        glft.compare, PAIR, {"rows": [(100, "9.7"), (101, "9.7")], "unit": "nu"}, nu="9.5:9.9"
    ),
    "converge": partial(
        glft.converge, TINY, "30", nu="4.5:4.7", digits=2, families="closed", sizes="0,2"
    ),
    "couplings": partial(glft.couplings, PAIR, "100,101", nu="9.5:9.9", digits=3),
    "golden": partial(glft.golden, TINY, "30,32", **STATE),
    "verify": partial(glft.verify_golden, "tiny-hydrogen"),
}


@pytest.fixture
def work(monkeypatch):
    """A list that grows with each item that a runner computes, other than inside another item."""
    done, depth = [], [0]

    def counted(function, *arguments):
        depth[0] += 1
        try:
            results = function(*arguments)
        finally:
            depth[0] -= 1
        done.extend(results * (not depth[0]))
        return results

    for name in ("_apply", "_solve_all"):
        monkeypatch.setattr(runner, name, partial(counted, getattr(runner, name)))
    return done


def output(result):
    return result.to_dict() if hasattr(result, "to_dict") else result


@pytest.mark.parametrize(
    "name", [pytest.param(x, marks=[pytest.mark.slow] * (x in ("follow", "verify"))) for x in CALLS]
)
def test_an_interrupted_call_resumes_and_repeats_nothing(name, work, tmp_path):
    call, reports = partial(CALLS[name], jobs=1), []
    expected = call(progress=lambda *x: reports.append(x))
    done, totals = zip(*reports, strict=True)
    assert list(done) == sorted(done)
    assert (done[0], len(set(totals)), done[-1]) == (0, 1, totals[0])
    needed = len(work)
    work.clear()

    def interrupt(done, total):
        if 2 * len(work) >= needed:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        call(checkpoint=tmp_path, progress=interrupt)
    assert len(list(tmp_path.glob("*.checkpoint"))) == 1
    assert output(call(checkpoint=tmp_path)) == output(expected)
    assert len(work) <= needed
    assert not list(tmp_path.glob("*.checkpoint"))


def test_only_damaged_lines_are_computed_again(work, tmp_path):
    path = tmp_path / "steps"
    path.write_text('{"format_version": 1, "ki')
    call = partial(CALLS["trace"], jobs=1, checkpoint=path)
    expected = call()
    lines = path.read_text().splitlines()
    lines[2] = lines[2].replace('"fraction": "', '"fraction": "1', 1)
    path.write_text("\n".join(lines)[:-20])
    work.clear()
    assert (call(), len(work)) == (expected, 2)

    before = path.read_bytes()
    with pytest.raises(glft.InputError, match="another problem"):
        glft.trace(PAIR, "30:36", checkpoint=path, **STATE)
    assert path.read_bytes() == before
    other = {"nu": "4.5:4.7", "digits": 14, "jobs": 1}
    assert glft.trace(TINY, "30:36", checkpoint=path, **other) == glft.trace(TINY, "30:36", **other)


def test_functions_that_share_a_name_do_not_share_values(tmp_path):
    def scaled(factor):
        steps = runner.Runner(jobs=1, checkpoint=Checkpoint(tmp_path / "steps"))
        return steps.map(lambda x: factor * x, [1, 2])

    assert (scaled(2), scaled(3)) == ([2, 4], [3, 6])


def test_plain_data_keeps_every_bit_and_builds_nothing_foreign():
    value = Value(Fraction(-1, 3**10000), Fraction(2, 7), 5)
    things = [
        None,
        True,
        0.1,
        -0.0,
        2j,
        (value, [1]),
        {(1, 2): "a"},
        np.float64(0.3),
        np.eye(2) * 1j,
    ]
    back = from_plain(json.loads(json.dumps(to_plain(things))))
    assert [type(x) for x in back] == [type(x) for x in things]
    assert back[:-1] == things[:-1]
    assert (repr(back[3]), back[-1].tolist()) == ("-0.0", things[-1].tolist())
    for tag in ("pathlib:Path", "glft_ref._sweeps.checkpoint:Path", "glft_ref._roots.solve:Job"):
        with pytest.raises(NotPlain):
            from_plain({tag: {}})


@pytest.mark.skipif(sys.platform != "linux", reason="uses XDG_CACHE_HOME")
def test_an_adaptive_command_resumes_after_a_kill(work, glft_command, tmp_path):
    line = "wells rb --nu 9.9:9.999 --R 150:170 --digits 4 --jobs 1 --format json"

    def saved():
        return sum(x.read_bytes().count(b'"check"') for x in tmp_path.rglob("*.checkpoint"))

    with subprocess.Popen([sys.executable, "-m", "glft_ref", *line.split()]) as process:
        while saved() < 2 and process.poll() is None:
            time.sleep(0.01)
        os.kill(process.pid, 9)
    kept = saved()
    resumed, rest = glft_command(line), len(work)
    assert (process.returncode, saved(), resumed.stderr) == (-9, 0, "")
    assert resumed.stdout == glft_command(line).stdout
    assert len(work) - rest == rest + kept


def test_redirected_progress_is_a_line_now_and_then(glft_command, monkeypatch):
    monkeypatch.setattr(running, "monotonic", partial(next, count(0, 16)))
    result = glft_command("golden verify tiny-hydrogen tiny-hydrogen --jobs 1")
    lines = re.findall(r"glft: verify (\d+)% after 0:(\d\d:\d\d)\n", result.stderr)
    percents, times = zip(*lines, strict=True)
    assert times[:2] == ("00:32", "01:04")
    assert list(percents) == sorted(percents, key=int)
    assert "% after" not in result.stdout


def test_rerun_resumes(work, glft_command):
    glft.save(glft.curves(TINY, "30,32", **STATE), "curves.json")
    work.clear()
    first, second = (glft_command("rerun curves.json --checkpoint steps") for _ in range(2))
    assert (first.exit_code, first.stdout, len(work)) == (0, second.stdout, 2)
    glft.save(glft.roots(TINY, 30, **STATE), "roots.json")
    assert "jobs: is not used" in glft_command("rerun roots.json --jobs 2").stderr
