from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from cases import RB, REFERENCE, confirmed, nus, situations
from flint import arb, ctx
from hypothesis import given

import glft_ref as glft
from glft_ref._molecules import dimer


def reference_cases():
    for name, row in REFERENCE.items():
        for method in ("glft",) if "closed_channels" in row else ("glft", "green"):
            yield pytest.param(row, method, id=f"{name}-{method}")


@pytest.mark.parametrize(("row", "method"), list(reference_cases()))
def test_reference_roots_in_every_digit(row, method):
    cuts = {key: row.get(key) for key in ("closed_channels", "l_max")}
    options = {"nu": row["window"], "symmetry": row["symmetry"], "method": method} | cuts
    result = glft.roots(row["problem"], row["R"], digits=row["digits"] + 8, **options)
    assert result.complete == ("checked" if "closed_channels" in row else "proved")
    assert len(result.perturbed) == len(row["nu"])
    for nu, expected in zip(nus(result), row["nu"], strict=True):
        assert (
            abs(nu - Fraction(expected)) < Fraction(10) ** Decimal(expected).as_tuple().exponent / 2
        )


@given(situations())
def test_the_methods_agree_and_mpmath_confirms_them(situation):
    problem, R, options = situation
    first, second = (
        glft.roots(problem, R, digits=25, method=m, **options) for m in ("glft", "green")
    )
    assert first.data() == second.data()
    assert confirmed(first)


@given(situations())
def test_more_digits_lie_inside_fewer(situation):
    problem, R, options = situation
    rough, fine = (glft.roots(problem, R, digits=digits, **options) for digits in (4, 60))
    assert len(rough) == len(fine)
    for a, b in zip(rough, fine, strict=True):
        for x, y in ((a.nu, b.nu), (a.energy, b.energy), (a.shift, b.shift)):
            assert x.lower <= y.lower <= y.upper <= x.upper
            assert (x.proved_digits, y.proved_digits) == (4, 60)


@given(situations())
def test_every_state_of_the_atom_is_accounted_for(situation):
    problem, R, options = situation
    weak = {name: {"numerator": ["1e9"]} for name, wave in problem.phase_shifts if wave}
    options = {"nu": (options["n"] - Fraction("0.7995"), options["n"] + Fraction("0.2005"))} | {
        "symmetry": options["symmetry"]
    }
    result = glft.roots(problem.replace(phase_shifts=weak), R, **options)
    assert sum(root.multiplicity for root in result) == int(options["nu"][1]) - result.settings.m


@pytest.mark.parametrize("symmetry", ["sigma", "pi"])
@pytest.mark.parametrize("atom", ["H", "Rb"])
def test_weak_scattering_gives_the_fermi_omont_shift(symmetry, atom):
    waves = {"S": {"numerator": ["1e4"]}, "P": {"numerator": ["1e2"]}}
    problem, options = glft.Problem(atom=atom, phase_shifts=waves), {"n": 12, "symmetry": symmetry}
    exact = glft.roots(problem, 150, **options)
    levels = glft.roots(glft.Problem(atom=atom), 150, **options).to_numpy("energy")
    (first_order,) = glft.first_order(problem, 150, **options).energies
    for root in exact.perturbed:
        energy = float(root.energy)
        shift = min(energy - levels, key=abs)
        assert min(abs(first_order - energy)) < 1e-3 * abs(shift)


def test_no_scattering_gives_the_atomic_levels():
    silent = {"S": {"numerator": [1], "denominator": [0]}}
    result = glft.roots(RB.replace(phase_shifts=silent), 1240, n=30, zero="33s")
    expected = ["29.3539226", "29.6528839", "29.8688196", "29.9834668", "30"]
    assert [root.nu.lower for root in result] == list(map(Fraction, expected))
    assert [root.multiplicity for root in result] == [1, 1, 1, 1, 26]
    assert all(root.unperturbed for root in result)
    assert str(result[2].shift) == "0"


def test_ritz_levels_solve_their_equation():
    result = glft.roots(glft.Problem(atom="Cs"), 1000, n=30, digits=40, zero="34s")
    s = next(root for root in result if str(root.shift) == "0").nu.midpoint
    terms = map(Fraction, ("4.0493532", "0.2391", "0.06", "11", "-209"))
    assert abs(s + sum(d / s ** (2 * j) for j, d in enumerate(terms)) - 34) < 1e-45


@pytest.mark.parametrize(
    ("defects", "symmetry", "perturbed", "still"),
    [
        (["3", "2", "-1"], "sigma", 2, {"10": 8}),
        (["1e-30", "2e-30", "1e-25"], "sigma", 5, {"10": 5}),
        (["3.25", "2.25"], "sigma", 4, {"10": 6}),
        (["3.25", "2.25", "1.25", "0.25"], "sigma", 4, {"9.75": 2, "10": 4}),
        (["3.5", "2.5", "1.5", "0.25"], "pi", 3, {"9.5": 1, "10": 5}),
    ],
    ids=["integer", "tiny", "two equal", "four equal", "pi"],
)
def test_odd_defects(defects, symmetry, perturbed, still):
    result = glft.roots(
        RB.replace(quantum_defects=defects), 150, n=10, symmetry=symmetry, digits=40
    )
    assert len(result.perturbed) == perturbed
    assert {x.nu.lower: x.multiplicity for x in result if x.unperturbed} == {
        Fraction(k): v for k, v in still.items()
    }
    assert confirmed(result)


@pytest.mark.parametrize(("count", "window"), [(4, "3.01:6.2"), (6, "5.5:7.2"), (12, "11.1:13.1")])
def test_manifolds_with_fewer_states_than_waves_get_no_false_root(count, window):
    defects = [Fraction(7 + 6 * l, 100) for l in range(count)]
    result = glft.roots(RB.replace(quantum_defects=defects), 45, nu=window, digits=20)
    assert all(abs(nu - round(nu)) > 1e-18 for nu in nus(result))
    assert confirmed(result)


def test_roots_against_the_poles_far_outside_the_orbit():
    result = glft.roots(RB, 1200, n=10, digits=20)
    assert len(result.perturbed) == 6
    assert all(
        root.shift.settled and 0 < abs(float(root.shift)) < 1e-45 for root in result.perturbed[-2:]
    )
    assert confirmed(result)


def test_a_root_passes_through_its_manifold_at_a_zero_of_the_phase_shift():
    problem = glft.Problem(
        atom="H", phase_shifts={"S": {"numerator": [-1], "denominator": [-10, 100]}}
    )
    shifts = [
        glft.roots(problem, 100 + x, n=10).perturbed[0].shift
        for x in (Fraction(-1, 10**30), Fraction(1, 10**30))
    ]
    assert 0 < float(shifts[0]) < 1e-25
    assert float(shifts[1]) == pytest.approx(-float(shifts[0]), rel=1e-12)
    exactly = glft.roots(problem, 100, n=10, max_bits=200).perturbed[0]
    assert (str(exactly.nu), exactly.shift.proved_digits) == ("10.0000000000000", 0)


@pytest.mark.parametrize(("n", "R"), [(120, 11520), (300, 72000), (500, 200000)])
def test_high_n(n, R):
    result = glft.roots(RB, R, n=n, digits=30)
    assert result.complete == "proved"
    assert result.data() == glft.roots(RB, R, n=n, digits=30, method="green").data()
    assert sum(root.multiplicity for root in result) == n
    assert n > 120 or confirmed(result)


def test_a_thousand_digits():
    result = glft.roots(RB, 120, nu="9.4:9.41", digits=1000)
    assert len(str(result[0].nu)) == 1001
    assert str(result[0].nu).startswith(REFERENCE["rb10-sigma"]["nu"][0][:-1])
    assert confirmed(result)


@pytest.mark.parametrize(
    "cuts", [{"closed_channels": 0}, {"l_max": 15}, {"closed_channels": 4, "l_max": 13}]
)
def test_truncated_roots_are_those_of_the_literal_determinant(cuts):
    assert confirmed(glft.roots(RB, 70, nu="6.8:7.1", **cuts))


@pytest.mark.parametrize(("method", "other"), [("glft", "green"), ("green", "glft")])
def test_enclosures_come_from_the_method_asked_for(method, other, monkeypatch):
    calls = []
    original = dimer.glft_matrix
    monkeypatch.setattr(dimer, "glft_matrix", lambda *a: calls.append(1) or original(*a))
    result = glft.roots(RB, 120, n=10, method=method)
    assert len(calls) >= 2 * len(result.perturbed) if other == "green" else not calls


def test_energy_shift_and_units():
    plain = glft.roots("rb", 300, n=30, digits=30, zero="threshold", unit="hartree")[0]
    energy = -1 / (2 * plain.nu.midpoint**2)
    assert str(plain.shift) == str(plain.energy)
    shifted = glft.roots("rb", 300, n=30, digits=30, unit="cm^-1", polarization=True)[0]
    expected = energy - Fraction("319.8") / (2 * 300**4)
    assert abs(shifted.energy.midpoint - expected) < 1e-34
    assert (
        abs(shifted.shift.midpoint - (expected + Fraction(1, 1800)) * Fraction("219474.63136314"))
        < 1e-28
    )


def test_a_python_function_as_the_phase_shift():
    row = REFERENCE["hydrogen-fold"]
    problem = glft.Problem(
        atom="H", phase_shifts={"S": lambda k: (-1, arb("334.27") * k - arb("16.1"))}
    )
    result = glft.roots(problem, row["R"], nu=row["window"], digits=42)
    assert result.complete == "checked"
    assert [str(root.nu)[:41] for root in result] == [nu[:41] for nu in row["nu"]]
    with pytest.raises(glft.InputError, match="returned float"):
        glft.roots(glft.Problem(atom="H", phase_shifts={"S": lambda k: 0.06}), 100, n=10)


def test_results_convert_and_leave_the_callers_precision_alone():
    with ctx.workprec(77), mpmath.workdps(9):
        result = glft.roots(RB, 120, n=10, digits=45)
        numbers = result.to_mpmath()
        assert (ctx.prec, ctx.cap, mpmath.mp.dps) == (77, 10, 9)
    assert mpmath.nstr(numbers[0], 42, strip_zeros=False) == REFERENCE["rb10-sigma"]["nu"][0]
    assert np.array_equal(result.to_numpy(), [float(x) for x in numbers])
    assert str(result[0].nu) in repr(result)
    assert f">{result[0].nu}</td>" in result._repr_html_()
