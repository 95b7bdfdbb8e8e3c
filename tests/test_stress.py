"""The stress run must notice what it is there to find."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest

import glft_ref as glft
from glft_ref._numerics.value import Value
from validation import stress
from validation.stress_cases import Case, draw

WAVE = {"S": {"numerator": ["1"], "denominator": ["1e-20"]}}
CASE = Case(
    "dimer",
    {"quantum_defects": ["0.3"], "phase_shifts": WAVE},
    {"R": "30", "symmetry": "sigma", "nu": ["4.5", "5.1"], "digits": 6},
    weak=True,
)


def moved(root):
    step = Fraction(1, 10**4)
    return replace(root, nu=Value(root.nu.lower + step, root.nu.upper + step, 6))


@pytest.mark.parametrize(
    ("plant", "complaint"),
    [
        (lambda roots: roots, ""),
        (lambda roots: roots[1:], "the window holds 1 roots, but the second opinion counts 2"),
        (lambda roots: [x if x.unperturbed else moved(x) for x in roots], "the enclosure of"),
        (lambda roots: [x for x in roots if not x.unperturbed], "2 states are listed, but"),
        (lambda roots: 1 / 0, "ZeroDivisionError"),
    ],
    ids=["none", "missing", "wrong", "lost state", "crash"],
)
def test_a_planted_fault_is_caught(plant, complaint, monkeypatch):
    true = glft.roots(CASE.problem, **CASE.options)
    monkeypatch.setattr(stress, "draw", lambda seed: CASE)
    monkeypatch.setattr(glft, "roots", lambda *_, **__: replace(true, roots=plant(true.roots)))
    record = stress.examine(0, 60)
    assert record["outcome"] == ("failed" if complaint else "agreed")
    assert complaint in record["reason"]


def test_a_run_resumes_and_lists_what_ran_out_of_time(tmp_path, monkeypatch):
    def endless(*_, **__):
        while True:
            pass

    monkeypatch.setattr(glft, "roots", endless)
    log = tmp_path / "log"
    stress.run(range(2), log, 0.01, 1)
    log.write_bytes(log.read_bytes()[:-9])
    assert [x["outcome"] for x in stress.run(range(3), log, 0.01, 1)] == ["out of time"] * 3
    first, _, *rest = log.read_text().splitlines()
    assert [json.loads(line)["seed"] for line in (first, *rest)] == [0, 1, 2]


def test_every_drawn_problem_is_valid():
    cases = [draw(seed) for seed in range(150)]
    assert cases[7] == draw(7)
    assert len({glft.Problem(**case.problem).fingerprint() for case in cases}) == len(cases)
