"""Positions from tables and XYZ files."""

import json
from pathlib import Path

import numpy as np
import pytest

import glft_ref as glft

ANGSTROM = 1 / 0.529177210544
PLACES = np.array([[0, 0, 60], [-40, 0, 30]])
SHIFTED = "3\nthe core is second\nRb 1 2 63\nRb 1.0 2 3 0.5\nRb -39 2 33\n"


def read(folder, text, **options):
    (folder / "p").write_text(text, encoding="utf-8")
    return np.array(glft.read_positions(folder / "p", **options), dtype=float)


@pytest.mark.parametrize(
    ("text", "options", "size"),
    [
        ("0 0 60\n-40 0 30", {}, 1),
        ("0,0,60\n-40,0,30", {}, 1),
        ("0,0,0\n0,0,60\n-40,0,30", {"unit": "Å"}, ANGSTROM),
        ("atom;z (nm);y (nm);x (nm)\na;60,0;0;0\nb;30,0;0;-40", {}, 10 * ANGSTROM),
        ("# positions in nm\n1 0 0 60\n2 -40 0 30", {}, 10 * ANGSTROM),
        ("axis a b\nx 0 -40\ny 0 0\nz 60 30", {}, 1),
        ("5 5 65\n5 5 5\n-35 5 35", {"core": 2}, 1),
        ("3\n\nRb 0 0 60\nRb 0.0 -0.0 0\nRb -40 0 30\n", {}, ANGSTROM),
        ("2\n1 2 3\n37 0 0 6.0D+01\n37 -40 0 30\n\n", {"core": "origin"}, ANGSTROM),
        ("2\nin bohr\nRb 0 0 60\nRb -40 0 30", {"core": "origin", "unit": "bohr"}, 1),
        (SHIFTED, {"core": "2"}, ANGSTROM),
    ],
)
def test_the_same_two_perturbers(tmp_path, text, options, size):
    assert read(tmp_path, text, **options) == pytest.approx(PLACES * size, rel=1e-14)


def test_whole_numbers_between_commas_and_arrays(tmp_path):
    assert read(tmp_path, "0,0,60\n40,0,30").tolist() == abs(PLACES).tolist()
    np.save(tmp_path / "p.npy", PLACES)
    assert glft.read_positions(tmp_path / "p.npy") == list(map(tuple, PLACES))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (SHIFTED, {}, "^core: no atom .* is at the origin"),
        (SHIFTED, {"core": 4}, "^core"),
        (SHIFTED * 2, {}, "line 6: a second frame"),
        (SHIFTED.replace("3", "4", 1), {}, "announces 4 atoms, but 3"),
        (SHIFTED.replace(" 33", ""), {}, "line 5: .* not an element followed by"),
        ("2\nin bohr\nRb 0 0 0\nRb 0 0 60", {}, "comment says bohr"),
        ("Rb 0 0 0\nRb 0 0 60", {}, "not their unit"),
        ("0 0 0\n0 0 60\n0 0 0", {}, "line 3: this perturber is at the core"),
        ("0 0 0", {}, "only the core"),
        ("x,y,z\n0,0,60\n1,,3", {}, "line 3: a position needs"),
        ("r,theta,phi\n60,0.5,0", {}, "Cartesian"),
        ("0 0 60 7\n-40 0 30 7", {}, "three columns"),
        ("x/nm,y/nm,z/nm\n0,0,60", {"unit": "bohr"}, "header says nm"),
        ("x,y,z/nm\n0,0,60", {}, "only some"),
    ],
)
def test_nothing_is_guessed(tmp_path, text, options, message):
    with pytest.raises(glft.InputError, match=message):
        read(tmp_path, text, **options)


def test_the_command_line_takes_a_file(glft_command):
    Path("p.xyz").write_text(SHIFTED)
    file, listed = (
        json.loads(glft_command(f"first-order rb --n 10 --format json {where}").stdout)
        for where in (
            "--positions p.xyz --core 2 --position-unit bohr",
            "--position 0,0,60 --position=-40,0,30",
        )
    )
    assert file == listed
