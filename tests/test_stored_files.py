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


def test_a_golden_set():
    assert glft.verify_golden(FOLDER / "golden.json").passed
