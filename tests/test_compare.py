import io
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from cases import RB

import glft_ref as glft
from validation import scipy_port

GHZ = Fraction("6579683.9204999")
GRID = (96, 120, 144, 168)
compare = partial(glft.compare, RB, jobs=1)


@pytest.fixture(scope="module")
def points():
    return glft.curves(RB, GRID, n=10, digits=20, jobs=1)


def pairs(points, digits=16):
    return [(p.R, f"{float(x.nu):.{digits}g}") for p in points for x in p.perturbed]


def energies(points, change=lambda R, e: e, unit="GHz", **fields):
    rows = [(p.R, float(change(p.R, x.shift.midpoint))) for p in points for x in p.perturbed]
    return {"rows": rows, "unit": unit, "zero": "10", **fields}


def test_the_digits_of_a_planted_error_and_its_place(points):
    rows = pairs(points)
    R, nu = rows[7]
    rows[7] = R, Fraction(nu) * (1 + Fraction(5, 10**8))
    result = compare(rows)
    assert not result.passed
    assert result.digits() == pytest.approx(7, abs=1e-4)
    assert result.data()["digits"]["energy"]["worst_R"] == str(R)
    assert float(result.data()["digits"]["energy"]["median"]) > 14
    assert compare(rows, digits=6).passed
    assert not compare(rows, digits=6, shift_digits=6).passed


def test_missing_and_spurious_roots(points):
    some = pairs(points)[::2]
    assert compare(some).passed
    result = compare(some, n=10, complete=True)
    assert (result.passed, len(result.missing)) == (False, len(pairs(points)) - len(some))
    result = compare([*pairs(points), (120, "9.55"), (120, 10), (120, 10)], n=10, complete=True)
    assert (result.failures, result.missing) == (["1 spurious"], ())


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (lambda p: energies(p, unit="MHz"), "in GHz, not MHz"),
        (lambda p: energies(p, lambda R, e: e / Fraction("29.9792458")), "in cm-1, not GHz"),
        (lambda p: energies(p, lambda R, e: e + 3), "off by +3 GHz"),
        (
            lambda p: energies(
                p, lambda R, e: e + (1 / Fraction("9.8688196") ** 2 - Fraction(1, 100)) / 2 * GHZ
            ),
            "from 13s",
        ),
        (
            lambda p: energies(p, lambda R, e: e - 320 / (2 * R**4) * GHZ),
            "includes -α/2R⁴ with α = 320",
        ),
        (
            lambda p: {"rows": [(R * Fraction("0.529177210544"), nu) for R, nu in pairs(p)]},
            "R is in angstrom",
        ),
        (lambda p: pairs(p, 6), "have only 6"),
        (
            lambda p: pairs(
                glft.curves(RB, GRID, nu="9.2:9.99", closed_channels=40, l_max=49, jobs=1)
            ),
            "l_max = 49",
        ),
        (
            lambda p: pairs(glft.curves(RB, GRID[:2], nu="9.2:9.99", closed_channels=9, jobs=1)),
            "N_c = 9",
        ),
    ],
)
def test_the_likely_cause_is_named(table, cause, points):
    result = compare(table(points), nu="9.2:9.99")
    assert not result.passed
    assert cause in result.cause


def test_no_cause_is_invented_for_noise(points):
    noise = np.random.default_rng(1).normal(0, 1e-5, 99)
    rows = [(R, float(nu) + x) for (R, nu), x in zip(pairs(points[:2]), noise, strict=False)]
    result = compare(rows, nu="9.2:9.99")
    assert (result.passed, result.cause) == (False, None)


def test_the_ion_atom_term_can_be_declared(points):
    problem = RB.replace(polarizability=320)
    table = energies(points, lambda R, e: e - 320 / (2 * R**4) * GHZ)
    assert glft.compare(problem, table, polarization=True, digits=13, jobs=1).passed


def wide(points, cell, separator=","):
    rows = [[str(p.R), *map(cell, p.perturbed)] for p in points]
    return "".join(separator.join(row + ["NaN"] * (7 - len(row))) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        (lambda p: "R,nu\n" + "".join(f"{R},{nu}\n" for R, nu in pairs(p)[::-1]), ""),
        (
            lambda p: (
                "My run\nnu;curve;R\n"
                + "".join(f"{nu.replace('.', ',')};1;{R}\n" for R, nu in pairs(p))
            ),
            "",
        ),
        (lambda p: wide(p, lambda x: f"{float(x.nu):.15E}".replace("E", "D"), "  "), ""),
        (lambda p: wide(p, lambda x: str(x.energy), "\t"), "--unit hartree"),
        (lambda p: "R" + ",V (GHz)" * 6 + "\n" + wide(p, lambda x: str(x.shift)), "--zero 10"),
        (
            lambda p: (
                "R [Å],E [eV]\n"
                + "".join(
                    f"{float(q.R) * 0.529177210544!r},{float(x.energy) * 27.211386245981!r}\n"
                    for q in p
                    for x in q.perturbed
                )
            ),
            "--zero threshold",
        ),
    ],
    ids=["long", "semicolons", "fortran", "hartree", "wide", "angstrom"],
)
def test_tables_as_people_have_them(content, flags, points, glft_command):
    Path("t.txt").write_text(content(points), "utf-8")
    result = glft_command(f"compare tiny-rb t.txt --complete --digits 13 --jobs 1 {flags}")
    assert result.exit_code == 0, result.output


@pytest.mark.parametrize(
    ("content", "flag"),
    [
        ("100 -0.0051\n", "--unit"),
        ("R,E\n100,9.9\n", "--unit"),
        ("R,E (kelvin)\n100,-1.5\n", "--unit"),
        ("R (pm),nu\n100,9.9\n", "--r-unit"),
        ("x,y\n100,9.9\n", "--r-column"),
        ("R,a (GHz),b (MHz)\n100,-1.5,-2.5\n", "--columns"),
        ("R,shift (GHz)\n100,-1.5\n", "--zero"),
    ],
)
def test_an_ambiguous_table_names_the_flag(content, flag, glft_command):
    Path("t.csv").write_text(content)
    result = glft_command("compare rb t.csv")
    assert result.exit_code == 2
    assert flag in result.stderr


def test_our_own_files_and_arrays_go_through(points, glft_command):
    np.savez("t.npz", R=points.to_numpy()[:, 0], nu=points.to_numpy()[:, 1])
    glft.save(points, "own.csv")
    for table in ("t.npz", "own.csv", "own.csv --unit GHz"):
        assert glft_command(f"compare own.csv {table} --digits 14 --jobs 1").exit_code == 0
    assert glft_command("first-order rb --nu 29.8:29.9 --R 1240 -o pt.csv").exit_code == 0
    assert glft_command("compare rb pt.csv --digits 5 --jobs 1").exit_code == 0
    assert glft_command("compare rb pt.csv --jobs 1 -o report.json -o report.png").exit_code == 1
    assert glft_command("rerun report.json").exit_code == 1


PORT = {"R": "64:224:32", "digits": 12, "complete": True, "jobs": 1}


def test_a_scipy_code_passes_at_the_digits_it_deserves():
    assert glft.assert_agrees(scipy_port.roots, "rb10-sigma", **PORT).passed
    with pytest.raises(AssertionError, match="short of 15"):
        glft.assert_agrees(scipy_port.roots, "rb10-sigma", **PORT | {"digits": 15})


@pytest.mark.parametrize("fault", scipy_port.FAULTS)
def test_a_fault_planted_in_it_is_caught(fault):
    with pytest.raises(
        AssertionError, match="missing" if fault == "coarse-scan" else "short of 12"
    ):
        glft.assert_agrees(partial(scipy_port.roots, fault=fault), "rb10-sigma", **PORT)


def test_a_function_that_finds_nothing_at_one_R_is_incomplete():
    with pytest.raises(AssertionError, match="missing"):
        glft.assert_agrees(lambda R: scipy_port.roots(R) * (R != 96), "rb10-sigma", **PORT)


def test_a_comparison_without_one_match_can_be_drawn():
    result = glft.compare("rb", [(120, "9.51")], nu="9.5:9.52", jobs=1)
    assert (len(result.errors), len(result.spurious)) == (0, 1)
    glft.plot(result).savefig(io.BytesIO())
