"""Each command with spins, the files that it writes, and what is refused."""

import json
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from cases import ROOT

import glft_ref as glft
from validation.pages import run_page

S, P = {"numerator": ["0.0625"]}, {"numerator": ["0.01"], "k_min": "0.01"}
PLAIN = glft.Problem(atom="H", phase_shifts={"S": S, "P": P})
TRIPLETS = {"3S1": S, "3P0": P, "3P1": P, "3P2": P}
SPLIT = glft.Problem(atom="H", perturber="87Rb", phase_shifts={"3S1": S, "3P2": P})
CROSSING = {"nu": "6.85:6.97", "omega": "5/2", "digits": 6}


def test_the_isotopes_are_listed_and_a_preset_is_read_back(glft_command):
    assert "40K         I = 4, A = -285.7308 MHz" in glft_command("presets").stdout
    text = glft_command("presets rb85 --atom Cs").stdout
    Path("mine.toml").write_text(text)
    assert glft.load_problem("mine.toml") == glft.Problem(atom="Cs", perturber="85Rb")
    assert text.count("and for imaginary k, k^(2L+1) cot(delta) keeps") == 2  # Not for a P term.


@pytest.mark.parametrize("name", ["40K", "40k"])
def test_an_isotope_brings_its_nucleus_to_given_terms(name):
    problem = glft.Problem(atom="K", perturber=name, phase_shifts={"3S1": S})
    found = glft.roots(problem, 60, nu="6.8:6.9", zero="9s,F=9/2", digits=5)
    assert (problem.nuclear_spin, found.settings.omega) == (4, 0)


def test_every_file_of_a_sweep_gives_the_sweep_again(glft_command):
    line = "curves rb87 --R 128,160 --nu 9.8:9.9 --omega -3/2 --zero 13s,F=2 --digits 6 --jobs 1"
    files = [f"c.{suffix}" for suffix in ("json", "csv", "txt", "svg")]
    assert glft_command(f"{line} --checkpoint kept -o {' -o '.join(files)}").exit_code == 0
    stored = json.loads(Path("c.json").read_text())
    assert stored["request"]["omega"] == "-3/2"
    for again in (f"{line} --checkpoint kept", *(f"rerun {name}" for name in files)):
        assert json.loads(glft_command(f"{again} --format json").stdout) == stored
    assert "other settings" in glft_command(f"{line} --omega 1/2 --checkpoint kept").stderr


def test_states_are_labelled_as_in_experiments():
    states = glft.states("rb87", 1660, nu="29.84:29.89", digits=4)
    names = ["F=1,triplet", "F=1,mixed", "F=2,triplet", "F=2,mixed"]
    assert [state.label for state in states] == [f"33s,{name}" for name in names]


def test_the_wells_and_curves_of_a_stretched_state_are_those_without_spins():
    problem = glft.Problem(atom="H", perturber="6Li", k_threshold="3/2", phase_shifts={"3S1": S})
    options = {"n": 7, "digits": 8, "jobs": 1}
    own = glft.wells(problem, "54:68", omega=2, zero="7,F=3/2", **options)
    plain = glft.wells(PLAIN.replace(phase_shifts={"S": S}), "54:68", **options)

    def shown(wells):
        ends = [(x.shift, x.slope) for curve in wells.trace for x in (curve[0], curve[-1])]
        return str(ends), str([(x.R, x.shift) for x in wells])

    assert len(own.trace) == len(own) == 1
    assert shown(own) == shown(plain)


def test_a_crossing_is_the_least_gap_between_roots_and_can_be_followed():
    (crossing,) = glft.crossings(SPLIT, "49:50", jobs=1, **CROSSING)

    def gap(R, problem=SPLIT):
        lower, upper = glft.roots(problem, R, **CROSSING | {"digits": 15}).perturbed
        return float(upper.energy.midpoint - lower.energy.midpoint)

    R, step = crossing.R.midpoint, Fraction(1, 1000)
    assert gap(R - step) > gap(R) < gap(R + step)
    assert float(crossing.gap_bound) == pytest.approx(gap(R), 1e-5)
    (stage,) = glft.follow(
        SPLIT, "49:50", parameter="hyperfine_mhz", values="1000", jobs=1, **CROSSING
    )
    expected = gap(stage.crossing.R.midpoint, SPLIT.replace(hyperfine_mhz=1000))
    assert float(stage.crossing.gap_bound) == pytest.approx(expected, 1e-5)


def test_without_spin_orbit_coupling_sigma_and_pi_truly_cross():
    problem = glft.Problem(atom="H", perturber="87Rb", phase_shifts=TRIPLETS)
    assert not len(glft.crossings(problem, "49:50", jobs=1, **CROSSING))
    curves = glft.trace(problem, "49:50", jobs=1, **CROSSING)
    before, after = (np.argsort([float(curve[i].nu) for curve in curves]) for i in (0, -1))
    assert list(before) != list(after)


@pytest.mark.parametrize(("omega", "symmetry"), [(1, "sigma"), (-2, "pi")])
def test_the_density_of_a_stretched_state_is_that_without_spins(omega, symmetry):
    problem = glft.Problem(quantum_defects=["3.13", "2.65"], nuclear_spin=0, phase_shifts=TRIPLETS)
    options = {"state": 0, "nu": "6.4:7.2", "pixels": 41, "digits": 6}
    own = glft.density(problem, 50, omega=omega, **options)
    plain = PLAIN.replace(quantum_defects=["3.13", "2.65"])
    expected = glft.density(plain, 50, symmetry=symmetry, **options).values
    assert np.allclose(own.values, expected, 1e-6, 1e-15, equal_nan=True)


@pytest.mark.parametrize("omega", [1, -1])
def test_a_weakly_perturbed_state_of_j_one_half_is_round(omega):
    weak = {"3S1": {"numerator": [10**6]}}
    defects = [0, {"1/2": "0.6", "3/2": "0.4"}]
    problem = glft.Problem(quantum_defects=defects, nuclear_spin=0, phase_shifts=weak)
    found = glft.density(problem, 50, nu="6.3:6.5", omega=omega, pixels=41, digits=6)
    assert found.state.label.startswith("7p1/2")
    # In half pixels, x is odd and z is even: 1² + 18² = 17² + 6² = 15² + 10².
    same = [found.values[x // 2, 20 - z // 2] for x, z in ((1, 18), (17, 6), (15, 10))]
    assert same[1:] == pytest.approx([same[0]] * 2, 1e-4, 0)


def test_K_exists_at_a_whole_nu_unless_a_threshold_lies_at_zero():
    result = glft.kmatrix("rb87", 60, nu=7, omega="7/2", digits=10)
    assert result["K"].rows[0] == "l=1 j=3/2 m_j=3/2 F=2 M_F=2"
    expected = (1 / 49 + 2 * 0.75 * 3417.34130545 / 6.579683920e9) ** -0.5
    assert result["nu"].to_numpy() == pytest.approx(expected, 1e-11)
    with pytest.raises(glft.InputError, match="whole nu"):
        glft.kmatrix(SPLIT.replace(hyperfine_mhz=0), 60, nu=7)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("roots rb87 --omega 1", "omega: with nuclear_spin 3/2, .* ±1/2, ±3/2, … up to ±7/2"),
        ("roots rb85 --omega -11/2", "omega: .* up to ±9/2"),
        ("roots rb87 --symmetry pi", "symmetry: .* give omega"),
        ("roots rb --omega 1/2", "omega: needs spins"),
        ("roots rb87 --l-max 20", "l_max: .* exact limit only"),
        ("roots rb87 --zero 11d", "zero: .* 11d3/2 or 11d5/2"),
        ("roots rb87 --zero 13s,F=3", "zero: .* 1 or 2"),
        ("roots rb --zero 13s,F=1", "zero: .* leave j and F out"),
        ("roots rb87 --shape linear", "shape: spins are treated for one perturber"),
        ("converge rb87", "truncations exist for one perturber without spins"),
    ],
)
def test_a_request_is_refused_with_the_remedy(glft_command, line, words):
    result = glft_command(f"{line} --R 150 --n 10")
    assert result.exit_code == 2
    assert re.search(words, result.stderr)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"phase_shifts": {"3S1": S}}, "3S1: .* add the perturber's nuclear_spin"),
        ({"perturber": "Rb", "hyperfine_mhz": 1}, "hyperfine_mhz: .* add the perturber's"),
        ({"quantum_defects": [0, {"1/2": 1, "3/2": 2}]}, r"quantum_defects\[1\]: .* add the"),
        ({"perturber": "87Rb", "phase_shifts": {"3S1": S, "P": P}}, "P: .* give the terms"),
        ({"perturber": "87Rb", "quantum_defects": [0, {"1/2": 1}]}, 'give j = "1/2" and "3/2"'),
        ({"perturber": "87Rb", "k_threshold": 3}, "k_threshold .* 1 or 2"),
        ({"perturber": "87Rb", "nuclear_spin": "0.3"}, "nuclear_spin: must be 0"),
        ({"perturber": "87Rb", "hyperfine_mhz": "3.4e9"}, "hyperfine_mhz: .* is it in MHz"),
        ({"perturber": "Rb", "nuclear_spin": 1}, "hyperfine_mhz: is missing"),
        ({"perturber": "133Cs"}, "phase_shifts: none are built in .* give its terms"),
        ({"atom": "Sr", "perturber": "87Rb"}, "atom: strontium .* leave out the spins"),
        ({"perturber": "87Sr"}, "perturber: strontium .* without nuclear_spin"),
        ({"perturber": "Sr", "nuclear_spin": 0}, "perturber: strontium"),
        ({"perturber": "88Sr", "phase_shifts": {"3S1": S}}, "perturber: strontium"),
    ],
)
def test_a_problem_is_refused_with_the_remedy(fields, words):
    with pytest.raises(glft.InputError, match=words):
        glft.Problem(**{"atom": "Rb"} | fields)


@pytest.mark.slow
def test_the_tutorial_makes_its_figures(tmp_path):
    run_page(ROOT / "docs/spins.md", tmp_path, slow=True)
    assert {x.name for x in tmp_path.glob("*.png")} == {"spins-33s.png", "spins-trilobite.png"}
