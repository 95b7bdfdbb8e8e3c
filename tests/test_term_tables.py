"""One table for all six scattering terms."""

from fractions import Fraction
from math import pi

import pytest
from flint import arb

import glft_ref as glft

TERMS = ("1S0", "3S1", "1P1", "3P0", "3P1", "3P2")
KS = ("0.01", "0.1", "0.2", "0.3")
PHASES = {
    "1S0": (-0.01, -0.1, -0.2, -0.3),
    "3S1": (0.02, 0.2, 0.1, -0.1),
    "1P1": (0.001, 0.03, 0.06, 0.09),
    "3P0": (0.009, 0.9, 1.8, 2.7),
    "3P1": (0.006, 0.6, 1.5, 2.4),
    "3P2": (0.0018, 0.18, 0.9, 1.8),
}
SPINS = 'perturber = "133Cs"'


@pytest.fixture
def load(tmp_path):
    def load(top=SPINS, keys="", header="", order=TERMS, phases=PHASES):
        rows = ["\t".join([k, *(str(phases[x][i]) for x in order)]) for i, k in enumerate(KS)]
        (tmp_path / "e.1001").write_text("\n".join([header, *rows]), encoding="utf-8")
        text = f'atom = "H"\n{top}\n[phase_shifts]\nfile = "e.1001"\nquantity = "radians"\n{keys}'
        (tmp_path / "p.toml").write_text(text, encoding="utf-8")
        return glft.load_problem(tmp_path / "p.toml")

    return load


def columns(problem):
    return {name: tuple(map(float, x.values)) for name, x in problem.phase_shifts if x}


def test_the_table_serves_six_terms_and_the_isotope_brings_its_nucleus(load):
    problem = load(keys='k_min = 0.02\n[phase_shifts.3P1]\nk_min = 0.05\nimaginary_k = "amplitude"')
    assert columns(problem) == PHASES
    assert (problem.nuclear_spin, float(problem.hyperfine_mhz)) == (Fraction(7, 2), 2298.1579425)
    rules = {name: (float(x.k_min), x.imaginary_k) for name, x in problem.phase_shifts if x}
    assert rules == dict.fromkeys(TERMS, (0.02, None)) | {"3P1": (0.05, "amplitude")}


@pytest.mark.parametrize(
    "options",
    [
        {"header": "k\t3P2\t3P1\t3P0\t1P1\t3S1\t1S0"},
        {"header": "k\t³P₂\t³P₁\t³P₀\t¹P\t³S\t¹S"},
        {"header": "# k delta_3P2 delta_3P1 delta_3P0 singlet_P triplet_S singlet_S"},
        {"keys": "columns = [7, 6, 5, 4, 3, 2]"},
        {"keys": 'columns = ["3P2", "3P1", "3P0", "1P1", "3S1", "1S0"]'},
        {"keys": "columns = {3P2 = 2, 3P1 = 3, 3P0 = 4, 1P1 = 5, 3S1 = 6, 1S0 = 7}"},
    ],
)
def test_another_order(load, options):
    assert columns(load(order=TERMS[::-1], **options)) == PHASES


def test_a_term_may_have_a_model_of_its_own_or_be_absent(load):
    keys = "[phase_shifts.1S0]\nnumerator = [2]"
    problem = load(keys=keys, header="k\t3S1\t1P1", order=("3S1", "1P1"))
    models = {name: x.model for name, x in problem.phase_shifts if x}
    assert models == {"1S0": "rational", "3S1": "table", "1P1": "table"}


def test_without_spins_the_triplet_is_averaged_over_J_across_jumps(load):
    folded = {name: [round((x + pi / 2) % pi - pi / 2, 14) for x in PHASES[name]] for name in TERMS}
    folded["3P1"] = [x + pi for x in folded["3P1"]]
    for problem in (load(""), load("", phases=folded)):
        assert columns(problem)["S"] == PHASES["3S1"]
        assert columns(problem)["P"] == pytest.approx((0.004, 0.4, 1.2, 2.1), abs=1e-13)
    for copy in (problem, glft.Problem(**problem.to_dict())):
        assert "averaged over J with weights 2J+1" in glft.phases(copy, "0.1").readings[1]
    assert columns(load("", 'spin = "singlet"')) == {"S": PHASES["1S0"], "P": PHASES["1P1"]}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": TERMS[:5]}, "5 columns of values, not six; give the key columns"),
        ({"header": "k\tS_t\tS_s\tP_s\tP0\tP1\tP2"}, "does not name each term once"),
        ({"header": "k\t3S1\t3S1\t1P1\t3P0\t3P1\t3P2"}, "does not name each term once"),
        ({"header": "\t".join(["k", *TERMS]), "keys": "columns = {3S1 = 2}"}, "is headed 1S0"),
        ({"header": "\t".join(["k", *TERMS[:5]]), "order": TERMS[:5]}, "no column 3P2; add it"),
        ({"header": "\t".join(["k", *TERMS]), "phases": PHASES | {"1S0": ["(1)"] * 4}}, "line 2"),
        ({"keys": 'spin = "singlet"'}, "phase_shifts.spin: with spins"),
        ({"keys": "[phase_shifts.P]\nk_min = 0.1"}, "phase_shifts.P: with spins"),
        ({"top": "", "keys": "[phase_shifts.3P1]\nk_min = 0.1"}, "3P1: belongs to a problem with"),
        ({"top": "", "keys": '[phase_shifts.P]\nquantity = "volume"'}, "P: quantity: only phases"),
        ({"keys": "kmin = 0.1"}, "kmin: unknown key"),
    ],
)
def test_doubtful_tables_are_refused(load, options, message):
    with pytest.raises(glft.InputError, match=message):
        load(**options)


def test_the_figure_has_a_row_for_each_L_and_a_line_for_each_term():
    figure = glft.plot(glft.phases("rb87", "0:0.1:0.05"))
    labels = [{x.get_label() for x in ax.lines} - {"k_min"} for ax in figure.axes[::2]]
    assert labels == [{"¹S₀", "³S₁"}, {"¹P₁", "³P₀", "³P₁", "³P₂"}]


def test_a_faulty_function_is_named_by_its_term():
    waves = {"3P0": lambda k: arb(1), "3P1": lambda k: 1.5}
    problem = glft.Problem(atom="H", nuclear_spin=0, phase_shifts=waves)
    with pytest.raises(glft.InputError, match=r"^phase_shifts\.3P1\.function: returned float"):
        glft.phases(problem, "0.1")
