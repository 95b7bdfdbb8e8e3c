"""Nonadiabatic couplings, against a diagonalization, the two-level limit and identities."""

import json
from fractions import Fraction
from itertools import combinations, pairwise
from math import pi
from pathlib import Path

import numpy as np
import pytest
from cases import RB, cone, hydrogen
from weak import diagonalized, finite_differences, weak, with_signs_of

import glft_ref as glft
from glft_ref._exploring.coupling_point import exact_coupling
from glft_ref._exploring.derivative_coupling import _coupling, _states
from glft_ref._numerics.balls import ball, precision
from glft_ref._problem.units import ELECTRON_MASS_IN_U
from glft_ref._roots.settings import read_settings
from glft_ref._roots.solve import isolated
from glft_ref._roots.spectrum import Spectrum

H = hydrogen(S=1000, P=10)
MANIFOLD = {"nu": "9.9:10.1", "jobs": 1}
NEAR_CONE = {"nu": "9.6:9.8", "jobs": 1}
TERMS = {"t1S0": 3e6, "t3S1": -1e6, "t1P1": 2e4, "t3P0": 1.3e4, "t3P1": -3e4, "t3P2": 1e4}


@pytest.fixture(scope="module")
def narrow():
    """Hydrogen with a gap near 1e-20 hartree, and that crossing."""
    problem, _ = cone(104, "9.7", 16)
    (crossing,) = glft.crossings(problem, "103.9:104.15", **NEAR_CONE)
    assert 1e-21 < crossing.gap < 1e-19
    return problem, crossing


def matrices(result):
    return np.array([point.to_numpy() for point in result])


def test_the_figures_of_a_separate_program():
    ((coupling,),) = (x.couplings for x in glft.couplings(H, 90, digits=6, **MANIFOLD))
    assert str(abs(coupling.value)) == "0.0343008"
    (point,) = glft.couplings(RB, "1096.4747", nu="29.93:29.975", digits=3)
    assert str(abs(point.couplings[0].value)) == "0.0645"


def test_swapping_the_states_changes_the_sign():
    problem = glft.load_problem("rb")
    spectrum = Spectrum(problem, read_settings(problem, **{"nu": "9.3:9.9"}), Fraction(100))
    states = [_states(spectrum, root, 128)[0] for root in isolated(spectrum)]
    assert len(states) > 2
    with precision(256):
        for a, b in combinations(states, 2):
            for x, y in zip(_coupling(a, b, ball(100)), _coupling(b, a, ball(100)), strict=True):
                assert abs(x + y) < abs(x) * 1e-25


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (weak(S=1e6, P=1e4), {}),
        (weak(["0.3", "0.61", "0.2"], S=1e6, P=1e4, D=100), {}),
        (weak(["0.3", "0.61"], P=1e4, D=100), {"symmetry": "pi"}),
        (weak(["0.3"], {"nuclear_spin": "1/2", "hyperfine_mhz": "0.2"}, **TERMS), {"omega": "3/2"}),
    ],
    ids=["plain", "defects and D", "pi", "spins"],
)
def test_weak_scattering_gives_the_finite_differences_of_a_diagonalization(problem, options):
    ours = matrices(glft.couplings(problem, "90,90.25", digits=8, **MANIFOLD, **options))
    theirs = finite_differences(problem, ["90", "90.25"], 10, nu="9.9:10.1", **options)
    assert abs(ours - with_signs_of(ours, theirs)).max() < 2e-5 * abs(ours).max()


def test_couplings_between_levels_with_defects_are_those_of_first_order():
    """They are of the order of the scattering, so each is compared with its own size."""
    problem = weak(["0.3", "0.61", "0.2"], S=1e5, P=1e3, D=10)
    (ours,) = matrices(glft.couplings(problem, 90, nu="9.3:10.1", digits=8))
    (theirs,) = finite_differences(problem, [90], 10, nu="9.3:10.1")
    off = ~np.eye(len(ours), dtype=bool)
    assert len(ours) == 6
    assert abs(with_signs_of([ours], np.array([theirs]))[0][off] / ours[off] - 1).max() < 1e-3


def test_signs_on_a_coarse_grid_are_those_followed_on_a_fine_one():
    problem = weak(S=1e6, P=1e4, D=100)
    ours = matrices(glft.couplings(problem, "60:120:20", digits=8, **MANIFOLD))
    fine = [60 + Fraction(i, 4) for i in range(241)]
    theirs = with_signs_of(ours, finite_differences(problem, fine, 10, nu="9.9:10.1")[::80])
    assert np.allclose(ours, theirs, rtol=1e-5, atol=1e-8)


def test_a_state_that_enters_the_window_leaves_the_signs_of_the_others():
    whole = glft.couplings("rb", "100,104", nu="9.2:9.9", digits=6, jobs=1)
    cut = (whole[0].states[-1].root.nu.midpoint + whole[1].states[-1].root.nu.midpoint) / 2
    part = glft.couplings("rb", "100,104", nu=("9.2", round(cut, 9)), digits=6, jobs=1)
    assert len(part[0].states) != len(part[1].states)
    size = min(len(x.states) for x in part)
    assert size > 1
    for a, b in zip(whole, part, strict=True):
        assert np.allclose(a.to_numpy()[:size, :size], b.to_numpy()[:size, :size], 1e-6, 0)


def test_the_peak_at_a_gap_of_1e_20_is_the_two_level_one(narrow):
    problem, crossing = narrow
    settings = read_settings(problem, **{"nu": "9.6:9.8"})
    peak = exact_coupling(problem, settings, crossing.R.midpoint, crossing.nus, digits=12)
    assert float(peak) == pytest.approx(crossing.model.peak_coupling, rel=1e-10)


def test_signs_are_carried_through_a_gap_of_1e_20(narrow):
    """Listing the peak itself must not change the signs beyond it."""
    problem, crossing = narrow
    ends = glft.couplings(problem, "103.7,104.2", digits=6, **NEAR_CONE)
    near = [crossing.R.midpoint + Fraction(crossing.model.width) * x for x in (-3, -1, 0, 1, 3)]
    listed = glft.couplings(problem, ["103.7", *near, "104.2"], digits=6, **NEAR_CONE)
    assert len({x.couplings[0].value > 0 for x in listed[1:-1]}) == 1
    assert str(ends[1].couplings[0].value) == str(listed[-1].couplings[0].value)
    assert not ends.doubts


@pytest.mark.parametrize("widths", [4, pytest.param(10**14, marks=pytest.mark.slow)])
def test_a_gap_of_1e_20_is_found_and_integrates_to_a_quarter_turn(narrow, widths):
    problem, crossing = narrow
    reach = Fraction(crossing.model.width) * widths
    ends = [crossing.R.midpoint - reach, crossing.R.midpoint + reach * 7 / 10]
    options = {"states": [0, 1], "isotopes": "1"} | NEAR_CONE
    result = glft.diabatic(problem, ":".join(map(str, ends)), **options)
    assert abs(result.couplings).max() == pytest.approx(crossing.model.peak_coupling, rel=0.02)
    # The tails beyond the ends are missing, and the smooth part of the coupling adds its own.
    tails = (np.arctan(1 / widths) + np.arctan(1 / (0.7 * widths))) / 2
    smooth = abs(result.couplings[0, 0, 1]) * float(ends[1] - ends[0]) * (widths > 1000)
    angle = np.arccos(result.rotation[-1, 0, 0])
    assert abs(abs(angle - (pi / 2 - tails)) - smooth) < 1e-4


def test_the_diabatic_matrix_is_that_of_a_transported_basis():
    """The states of a diagonalization, carried along R by the nearest rotation at each step."""
    problem, fine = weak(S=1e6, P=1e4, D=100), [80 + Fraction(i, 200) for i in range(2001)]
    options = {"states": "0,1,2", "at": 85, "isotopes": "2", "unit": "hartree"} | MANIFOLD
    result = glft.diabatic(problem, "80:90:5", tolerance="0.01", **options)
    solved = diagonalized(problem, fine, 10, nu="9.9:10.1")[1]
    for index, path in ((0, solved[1000::-1]), (2, solved[1000:])):
        A = np.eye(3)
        for (_, before), (_, after) in pairwise(path):
            u, _, v = np.linalg.svd(after.T @ before)
            A = u @ v @ A
        V, size = A.T * path[-1][0] @ A, abs(path[-1][0]).max()
        miss = abs(abs(V) - abs(result.potential[index])).max()
        assert miss < result.error[index] < 1e-2 * size
        assert miss < 1e-3 * size
    (P,) = finite_differences(problem, [85], 10, nu="9.9:10.1")
    assert np.allclose(result.correction[1], (P**2).sum(0) * float(ELECTRON_MASS_IN_U) / 2, 1e-4, 0)


def test_the_mean_has_a_pole_at_a_zero_of_a_phase_shift_and_the_secant_has_none():
    """tan δ_S = k (k - 0.1)/10, and k = 0.1 at R = 100 for ν = 10."""
    waves = {"S": {"numerator": [10], "denominator": ["-0.1", 1]}, "P": {"numerator": ["0.01"]}}
    problem = glft.Problem(quantum_defects=["0.3"], phase_shifts=waves)
    result = glft.couplings(problem, "99.9999,99.99999,100.00001", nu="9.6:10.1", jobs=1)
    (far, near, beyond) = (
        next(
            x
            for x in point.couplings
            if x.lower == 0 and abs(point.states[x.upper].root.shift) < 1e-3
        )
        for point in result
    )
    assert float(near.convention / far.convention) == pytest.approx(10, rel=1e-3)
    assert float(near.convention / beyond.convention) == pytest.approx(-1, rel=1e-3)
    assert float(near.secant / beyond.secant) == pytest.approx(1, rel=1e-3)
    assert "conventions differ" in result.warnings[-1]
    assert not glft.couplings(problem, 80, nu="9.6:10.1").warnings


def test_files_rerun_and_resume(glft_command, monkeypatch):
    Path("h.json").write_text(json.dumps(H.to_dict()))
    line = "couplings h.json --R 90,100 --nu 9.9:10.1 --digits 8 --jobs 1 -q --checkpoint kept"
    assert glft_command(f"{line} --convention secant -o c.json -o c.csv -o c.svg").exit_code == 0
    stored = json.loads(Path("c.json").read_text())
    assert [x["R"] for x in stored["points"]] == ["90", "100"]
    assert set(stored["points"][0]["couplings"][0]) == {"lower", "upper", "value", "convention"}
    assert glft.rerun("c.csv").to_dict() == stored
    monkeypatch.setattr("glft_ref._sweeps.runner._apply", lambda *_: pytest.fail("computed again"))
    assert json.loads(glft_command(f"{line} --convention secant --format json").stdout) == stored
    assert "other settings" in glft_command(line.replace("couplings", "curves")).stderr


def test_diabatic_files_are_plain_columns(glft_command):
    line = "diabatic rb --R 100:101:0.5 --nu 9.5:9.9 --states 13s,11d --jobs 1 -q -o V.txt -o V.svg"
    assert glft_command(line).exit_code == 0
    table = np.loadtxt("V.txt")
    assert table[:, 0].tolist() == [100, 100.5, 101]
    for _, a, b, c, _, upper, lower, *_ in table:
        assert np.linalg.eigvalsh([[a, b], [b, c]]) == pytest.approx([lower, upper], rel=1e-10)
    assert np.allclose(glft.rerun("V.txt", jobs=1).potential[:, 0, 1], table[:, 2], 1e-10, 0)


@pytest.mark.slow
def test_processes_do_not_change_a_refined_grid():
    one, two = (glft.couplings(H, "88:92", nu="9.9:10.1", jobs=x).to_dict() for x in (1, 2))
    assert one == two


@pytest.mark.slow
def test_curves_of_different_symmetry_cross_without_coupling():
    problem = weak([], {"nuclear_spin": 1, "hyperfine_mhz": "0.2"}, t3S1=-1e6, t3P1=1e4)
    result = glft.couplings(problem, "85,95", omega=0, digits=6, **MANIFOLD)
    assert not result.doubts
    for point in result:
        kinds = point.frame.kinds
        assert len(set(kinds)) == 2
        apart = [x.value for x in point.couplings if kinds[x.lower] != kinds[x.upper]]
        assert all(abs(x) < 1e-30 for x in apart)


def test_another_code_is_checked_whatever_its_signs(glft_command):
    problem = weak(S=1e6, P=1e4, D=100)
    glft.save(glft.roots(problem, 90, n=10), "p.json")
    (P,) = finite_differences(problem, [90], 10, nu="9.9:10.1") * np.outer([1, -1, 1], [1, -1, 1])

    def compare(P):
        rows = [f"90 {i} {j} {P[i, j]:.8e}" for i, j in combinations(range(3), 2)]
        Path("theirs.dat").write_text("\n".join(rows))
        return glft_command("compare p.json theirs.dat --couplings --nu 9.9:10.1 --digits 4 -q")

    good, turned = compare(P), compare(-P)
    assert (good.exit_code, turned.exit_code, compare(P * 1.0002).exit_code) == (0, 0, 1)
    assert "no signs of the states" in turned.stdout
    assert "no signs of the states" not in good.stdout


def test_states_can_be_given_by_their_nu_and_a_table_of_ours_passes(tmp_path):
    result = glft.couplings("rb", 100, nu="9.5:9.9", digits=8)
    glft.save(result, tmp_path / "ours.csv")
    rows = glft.read_couplings(tmp_path / "ours.csv")
    assert glft.compare_couplings("rb", rows, nu="9.5:9.9", digits=6).passed
    nus = [f"{x.root.nu:.4f}" for x in result[0].states]
    rows = [(R, nus[int(j)], nus[int(i)], -x) for R, i, j, x in rows]
    checked = glft.compare_couplings("rb", rows, n=10, digits=6)
    assert checked.passed and not checked.odd_signs
    glft.save(checked, tmp_path / "checked.json")
    assert glft.rerun(tmp_path / "checked.json").to_dict() == checked.to_dict()


def test_an_altered_golden_coupling_or_dipole_is_caught():
    for key, change in (("couplings", {"value": "0.03"}), ("dipoles", {"position": ["0"] * 3})):
        golden = glft.load_golden("couplings-hydrogen10")
        golden.points[1][key][0] |= change
        faults = glft.verify_golden(golden, sample=1, jobs=1).faults
        assert faults == (f"R = 90: recomputing gives other {key}",)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("couplings rb --n 10 --position 0,0,90 --position 0,90,0", "positions: couplings are for"),
        ("couplings rb --n 10 --R 90 --shape linear", "shape: couplings are for one"),
        ("couplings rb --n 10 --R 90 --l-max 20", "l_max: a truncated matrix"),
        ("couplings rb --n 10 --R 90 --convention chord", "convention: 'chord' is not known"),
        ("couplings rb --n 10 --R 90 --tolerance 0.01", "tolerance: is for a grid that refines"),
        ("couplings rb --n 10 --R 90:95 --tolerance 0", "tolerance: must lie"),
        ("couplings rb --n 10", "R: is missing"),
        ("diabatic rb --n 10 --R 90:95 --states 0", "states: name two"),
        ("diabatic rb --n 10 --R 90:95 --states 0,33s", "states: '33s' fits no state"),
        ("diabatic rb --n 10 --R 90 --states 0,1", "R: integrating needs a range"),
        ("diabatic rb --n 10 --R 90:95 --states 0,1 --at 80", "at: must lie"),
    ],
)
def test_bad_requests_are_refused_with_the_reason(glft_command, line, message):
    result = glft_command(f"{line} -q")
    assert result.exit_code == 2
    assert message in result.stderr
