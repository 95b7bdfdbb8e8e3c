"""Files of each format version must keep opening. These are snapshots of our own output."""

import json
import shutil

import pytest
from cases import ROOT

import glft_ref as glft

FOLDER = ROOT / "tests/data/format-1"
POINTS = json.loads((FOLDER / "curves.json").read_text())["points"]


@pytest.mark.parametrize("name", ["curves.json", "curves.csv"])
def test_results(name):
    assert glft.rerun(FOLDER / name).data()["points"] == POINTS


def test_a_problem_and_its_checkpoint(tmp_path):
    copy, reports = shutil.copy(FOLDER / "sweep.jsonl", tmp_path), []
    problem = glft.load_problem(FOLDER / "problem.toml")
    result = glft.curves(
        problem, "100,120", n=10, checkpoint=copy, progress=lambda *x: reports.append(x)
    )
    assert reports == [(2, 2)]
    assert result.data()["points"] == POINTS


def test_the_checkpoint_of_a_convergence_study(tmp_path):
    copy = tmp_path / "converge.jsonl"
    stored = (FOLDER / copy.name).read_text()
    copy.write_text(stored)
    options = {"nu": "9.5:9.99", "digits": 2, "families": "closed", "sizes": "0,2", "jobs": 1}
    glft.converge(glft.load_problem(FOLDER / "problem.toml"), "100", checkpoint=copy, **options)
    before, after = (
        [json.loads(line).get("job") for line in text.splitlines()[1:]]
        for text in (stored, copy.read_text())
    )
    assert [after.count(job) for job in before] == [1, 1]


def test_a_golden_set():
    assert glft.verify_golden(FOLDER / "golden.json").passed
