import pickle
from fractions import Fraction

import numpy as np
import pytest
from cases import RB
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

import glft_ref as glft
from glft_ref._files.problem_text import problem_toml
from glft_ref._numerics.balls import ball, precision
from glft_ref._problem.exact import exact, text
from glft_ref._problem.species import ATOMS, PERTURBERS

PLAIN = """\
quantum_defects = [3.1311804, 0.0165332]

[phase_shifts.S]
model = "rational"
numerator = [-1]
denominator = [-16.1, 334.27]
k_min = 0.001
"""


def load(tmp_path, content, encoding="utf-8"):
    path = tmp_path / "problem.toml"
    path.write_bytes(content.encode(encoding))
    return glft.load_problem(path)


@given(st.fractions() | st.decimals(-(10**9), 10**9, places=30).map(Fraction))
def test_exact_numbers_survive_being_written(x):
    assert exact(text(x), "x") == x


def test_numbers_never_pass_through_a_double(tmp_path):
    digits = "0.1234567890123456789012345678901234567891"
    problem = load(tmp_path, f'quantum_defects = [{digits}, "{digits}"]')
    assert problem.to_dict()["quantum_defects"] == [digits, digits]
    floats = glft.Problem(quantum_defects=[0.1, np.float64(0.2), np.int64(3)])
    assert floats.to_dict()["quantum_defects"] == ["0.1", "0.2", "3"]


def test_problems_are_immutable_values():
    with pytest.raises(ValueError, match="frozen"):
        RB.atom = "Cs"
    assert pickle.loads(pickle.dumps(RB)) == RB
    assert hash(glft.Problem(**RB.to_dict())) == hash(RB)
    assert RB.replace(atom="Cs").phase_shifts == RB.phase_shifts
    assert RB.replace(atom="Cs").fingerprint() != RB.fingerprint()


@pytest.mark.parametrize("atom", ATOMS)
@pytest.mark.parametrize("perturber", PERTURBERS)
def test_any_atom_goes_with_any_perturber(atom, perturber, tmp_path):
    problem = glft.Problem(atom=atom, perturber=perturber)
    assert load(tmp_path, problem_toml(problem)) == problem
    result = glft.roots(problem, 900, n=25, digits=6)
    assert result.complete == "proved"
    assert len(result.perturbed) >= 2 + len(problem.quantum_defects)


def test_defects_are_averaged_over_j():
    p = glft.Problem(atom="Rb").quantum_defects[1].coefficients[0]
    assert abs(p - (2 * Fraction("2.6548849") + 4 * Fraction("2.6416737")) / 6) < 1e-11


def test_the_strontium_model_has_pi_exact():
    waves = glft.load_problem("sr").phase_shifts
    with precision(300):
        n, d = waves.S.pair(ball(Fraction(1, 10000)), 0)
        assert abs(d / -n - (arb("-12.65") + arb.pi() * 186 / 300)) < 1e-80
        assert abs(waves.P.pair(arb(-1), 1)[1] - arb("884.736")) < 1e-80


def test_a_common_factor_of_a_rational_model_is_no_root():
    def problem(numerator, denominator):
        wave = {"numerator": numerator, "denominator": denominator}
        return glft.Problem(atom="H", phase_shifts={"S": wave})

    plain, padded = problem([1], [16]), problem([-0.098, 1], [-1.568, 16])
    assert glft.roots(padded, 100, n=10).data() == glft.roots(plain, 100, n=10).data()


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (PLAIN, "utf-8-sig"),
        (PLAIN.replace("\n", "\r\n"), "utf-16"),
        ("# Å und ä\n" + PLAIN, "cp1252"),
        (PLAIN.replace("0.001", "1.0D-03").replace("0.0165332", ".0165332"), "utf-8"),
        (PLAIN.replace("0.001", "1.`20.*^-3").replace("-16.1", "−16.1"), "utf-8"),
        (PLAIN.replace("0.001", '"1.0d-3"').replace(", ", ","), "utf-8"),
    ],
    ids=["bom", "utf-16", "code page", "fortran", "mathematica", "quoted"],
)
def test_problem_files_as_people_save_them(content, encoding, tmp_path):
    assert load(tmp_path, content, encoding) == load(tmp_path, PLAIN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("quantum_defects", "quantum_defect", "did you mean 'quantum_defects'"),
        ("numerator", "numerater", r"phase_shifts\.S\.numerater: unknown key"),
        ("shifts.S", "shifts.F", "L ≥ 3"),
        ('"rational"', '"rationel"', r"phase_shifts\.S\.model"),
        ('"rational"', '"function"', "never run"),
        ("[-1]", "[nan]", r"numerator\[0\]"),
        ("[-1]", "[true]", r"numerator\[0\]"),
        ("[-1]", "[1e999999999]", "exponent"),
        ("[-1]", "-1", "must be a list"),
        ("0.001", "-0.001", "k_min"),
        ("0.001", "0,001", "decimal comma"),
        ("-16.1, 334.27", "-16,1, 334,27", "decimal comma"),
        ("quantum", "format_version = 2\nquantum", "later"),
        ("]\n\n", "\n\n", "line"),
    ],
)
def test_faults_in_a_problem_file_are_named(old, new, message, tmp_path):
    with pytest.raises(glft.InputError, match=message):
        load(tmp_path, PLAIN.replace(old, new, 1))
