import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from cases import RB
from flint import arb

import glft_ref as glft
from glft_ref._sweeps import runner

GRID, OPTIONS = "60:240:6", {"n": 10, "digits": 25}


@pytest.fixture(scope="module")
def serial():
    return glft.curves(RB, GRID, jobs=1, **OPTIONS)


def test_processes_and_threads_give_the_same_enclosures(serial):
    assert glft.curves(RB, GRID, jobs=2, **OPTIONS) == serial
    with ThreadPoolExecutor(3) as executor:
        assert glft.curves(RB, GRID, executor=executor, **OPTIONS) == serial


def test_a_lambda_reaches_the_worker_processes():
    problem = glft.Problem(atom="H", phase_shifts={"S": lambda k: arb(1) / 16})
    constant = glft.Problem(atom="H", phase_shifts={"S": {"numerator": ["0.0625"]}})
    ours, expected = (glft.curves(p, "60:160:50", n=10, jobs=2) for p in (problem, constant))
    assert ours.table().rows == expected.table().rows


def test_one_failed_R_does_not_lose_the_others(serial, monkeypatch):
    def failing(problem, settings, R, solve=runner.solve):
        if R == 120:
            raise glft.CertificationError("planted")
        return solve(problem, settings, R)

    monkeypatch.setattr(runner, "solve", failing)
    with pytest.raises(
        glft.CertificationError, match=r"1 of 31 points .* R = 120.*planted"
    ) as error:
        glft.curves(RB, GRID, jobs=1, **OPTIONS)
    partial = error.value.partial
    assert partial.complete == "undecided"
    assert [x for x in partial if x.R != 120] == [x for x in serial if x.R != 120]


def test_a_checkpoint_resumes_even_if_damaged(serial, tmp_path):
    path = tmp_path / "sweep.checkpoint"

    def interrupt(done, total):
        if done == 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        glft.curves(RB, GRID, jobs=1, checkpoint=path, progress=interrupt, **OPTIONS)
    lines = path.read_text().splitlines()
    lines[3] = lines[3].replace("[[[[", '[[[["1').replace('"1"', '"1', 1)
    path.write_text("\n".join(lines)[:-40])
    reports = []
    resumed = glft.curves(
        RB, GRID, jobs=1, checkpoint=path, progress=lambda *x: reports.append(x), **OPTIONS
    )
    assert reports[0] == (8, 31)
    assert resumed == serial


def test_a_checkpoint_of_something_else_is_refused_and_kept(tmp_path):
    path, other = tmp_path / "sweep.checkpoint", tmp_path / "thesis.tex"
    glft.curves(RB, "100", checkpoint=path, **OPTIONS)
    other.write_text("precious")
    before = path.read_bytes()
    for problem, options in (("rb", OPTIONS), (RB, OPTIONS | {"symmetry": "pi"})):
        with pytest.raises(glft.InputError, match="another problem"):
            glft.curves(problem, "100", checkpoint=path, **options)
    with pytest.raises(glft.InputError, match="some other file"):
        glft.curves(RB, "100", checkpoint=other, **OPTIONS)
    assert (path.read_bytes(), other.read_text()) == (before, "precious")


@pytest.mark.skipif(sys.platform != "linux", reason="uses process groups and XDG_CACHE_HOME")
@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (9, -9)])
def test_the_same_command_resumes_after_a_signal(stop, status, tmp_path):
    line = "curves rb --n 10 --R 60:120:0.5 --jobs 2 --format json"
    command = [sys.executable, "-m", "glft_ref", *line.split()]

    def saved():
        return sum(len(x.read_bytes().splitlines()) for x in tmp_path.rglob("*.checkpoint"))

    with (tmp_path / "log").open("w") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True)
    try:
        while saved() < 5 and process.poll() is None:
            time.sleep(0.01)
        os.killpg(process.pid, stop)
        assert process.wait(60) == status
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, 9)
    assert 5 <= saved() < 122
    assert "Traceback" not in (tmp_path / "log").read_text()
    resumed = subprocess.run(command, capture_output=True, check=True)
    assert json.loads(resumed.stdout) == glft.curves("rb", "60:120:0.5", n=10, jobs=1).to_dict()
    assert saved() == 0


def test_a_dask_cluster_survives_a_killed_worker(serial, glft_command):
    distributed = pytest.importorskip("distributed")
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        victims, killed_at = list(client.run(os.getpid).values())[:1], []

        def kill_one(done, total):
            if done and victims:
                os.kill(victims.pop(), 9)
                killed_at.append(done)

        executor = client.get_executor(pure=False)
        assert glft.curves(RB, GRID, executor=executor, progress=kill_one, **OPTIONS) == serial
        assert killed_at[0] < len(serial) / 2

        result = glft_command(
            f"curves rb --n 10 --R 100,120 --scheduler {cluster.scheduler_address} --format json"
        )
        assert json.loads(result.stdout) == glft.curves("rb", "100,120", n=10).to_dict()
