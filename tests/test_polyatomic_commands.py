"""Each command with several perturbers, and what is refused."""

import json
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from small_molecules import HYDROGEN, SMALL, only

import glft_ref as glft
from glft_ref._roots.settings import read_settings
from glft_ref._roots.spectrum import molecule_for

S_WAVE = only(HYDROGEN, "S")
BENT = {"shape": "bent", "nu": "2.87:2.97", "digits": 12}


def energies(problem, R, **options):
    found = glft.roots(problem, R, **options | {"digits": 30})
    return [x.energy.midpoint for x in found.perturbed]


@pytest.mark.parametrize(
    ("R", "options", "name"),
    [
        (12, {"angle": 100}, "R"),
        (12, {"angle": 100, "distances": 10, "moving": 2}, "R"),
        (100, {"distances": (10, 12), "coordinate": "angle"}, "angle"),
    ],
)
def test_states_have_the_slope_of_their_curve_along_each_coordinate(R, options, name):
    found, h = glft.states(S_WAVE, R, **BENT, **options), Fraction(1, 10**8)
    before, after = (energies(S_WAVE, R + x, **BENT, **options) for x in (-h, h))
    assert found.settings.coordinate == name
    assert [float(x.slope) for x in found] == pytest.approx(
        [float((b - a) / (2 * h)) for a, b in zip(before, after, strict=True)], rel=1e-10, abs=0
    )


@pytest.mark.parametrize(
    ("wave", "geometry", "names"),
    [
        ("S", {"shape": "ring", "count": 4}, "Ag Bg Eu"),
        ("S", {"shape": "ring", "count": 6}, "Ag Bu Eg Eu"),
        ("P", {"positions": [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]}, "A E T1 T2 T2"),
        ("S", {"positions": list(product((1, -1), repeat=3))}, "Ag Au Tg Tu"),
    ],
)
def test_the_channels_span_the_symmetries_of_the_character_tables(wave, geometry, names):
    problem = only(HYDROGEN, wave)
    molecule = molecule_for(problem, read_settings(problem, n=5, **geometry), Fraction(20))
    sizes = {"A": 1, "B": 1, "E": 2, "T": 3}
    assert {name: round(np.trace(x)) for name, x in molecule.projectors().items()} == {
        name: sizes[name[0]] * names.split().count(name) for name in names.split()
    }


def test_a_well_at_180_degrees_is_listed_with_its_curvature():
    found = glft.wells(S_WAVE, 12, angle="172:180", jobs=1, **BENT)
    h = Fraction(1, 10**4)
    beside, at = (energies(S_WAVE, 12, angle=180 - x, **BENT) for x in (h, 0))
    curvatures = [float(2 * (a - b) / h**2) for a, b in zip(beside, at, strict=True)]
    assert min(curvatures) < 0 < max(curvatures)
    (well,) = found
    assert well.R.midpoint == 180
    assert float(well.curvature) == pytest.approx(max(curvatures), rel=1e-8, abs=0)


def test_curves_of_different_symmetry_truly_cross():
    found = glft.crossings(S_WAVE, 12, angle="70:78", jobs=1, **BENT)
    (crossing,) = found.true_crossings
    assert not found.crossings
    assert sorted(crossing.symmetries) == ["A1", "B1"]
    assert "truly cross" in str(found)
    lowest = [
        glft.states(S_WAVE, 12, angle=round(crossing.R) + x, **BENT)[0].label for x in (-2, 2)
    ]
    assert sorted(lowest) == ["trilobite,A1", "trilobite,B1"]


@pytest.mark.slow
def test_curves_of_one_symmetry_avoid_each_other_where_the_distances_are_alike():
    options = {"shape": "linear", "distances": 16, "moving": 2, "nu": "2.95:2.99", "digits": 10}
    (crossing,) = glft.crossings(S_WAVE, "15:17", jobs=1, **options)
    gaps = [
        np.diff(energies(S_WAVE, crossing.R.midpoint + Fraction(x, 1000), **options))[0]
        for x in (-1, 0, 1)
    ]
    assert gaps[0] > gaps[1] < gaps[2]
    assert float(crossing.gap) == pytest.approx(float(gaps[1]), rel=1e-9)


def test_a_surface_is_the_roots_on_its_grid(glft_command):
    Path("p.json").write_text(json.dumps(S_WAVE.to_dict()))
    line = "surface p.json --state 0 --nu 2.87:2.97 --R1 10,12 --R2 10,12 --angle 100 -q --jobs 1"
    assert glft_command(f"{line} -o s.json -o s.csv -o s.png").exit_code == 0
    points = json.loads(Path("s.json").read_text())["points"]
    direct = glft.roots(S_WAVE, shape="bent", angle=100, distances=(10, 12), nu="2.87:2.97")
    assert points[1]["nu"] == points[2]["nu"] == str(direct[0].nu) != points[0]["nu"]
    assert Path("s.png").read_bytes().startswith(b"\x89PNG")


def test_a_surface_resumes(tmp_path):
    options = {
        "state": "trilobite,A1",
        "nu": "2.8:2.99",
        "angle": "90,180",
        "R": "10,12",
        "jobs": 1,
    }
    path = tmp_path / "points.jsonl"
    whole = glft.surface(S_WAVE, checkpoint=path, **options)
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join(lines[:-2]))
    assert glft.surface(S_WAVE, checkpoint=path, **options).data() == whole.data()
    assert len(path.read_text().splitlines()) == len(lines)
    assert {x.label for x in whole} == {"trilobite,A1"}


def test_a_state_that_is_odd_in_the_plane_is_drawn_above_it():
    options = {"shape": "bent", "angle": 100, "n": 4, "pixels": 21}
    picture = glft.density(only(HYDROGEN, "P"), 18, state="butterfly,A2", **options)
    assert picture.height > 0
    assert np.nanmax(picture.values) > 1e-6
    assert np.allclose(picture.values, picture.values[::-1], rtol=1e-6, atol=1e-14, equal_nan=True)


def test_the_command_line_reads_positions(glft_command):
    Path("p.json").write_text(json.dumps(only(SMALL, "S").to_dict()))
    line = "p.json --nu 4.7:4.95 --format json"
    placed, named = (
        json.loads(glft_command(f"roots {line} {x}").stdout)["roots"]
        for x in ("--position 0,0,28 --position=-28,0,0", "--shape bent --angle 90 --R 28")
    )
    assert placed == named != []


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("roots rb --position 0,0,100 --position 0,9,0 --position 0,0,100", "perturber 2: at 9"),
        ("roots rb --position 0,0,99 --position 0,99,0 --position 0,0,99", "3 coincides with"),
        ("roots rb --position 0,0,100 --position 0,0,0", "position 2: is at the core"),
        ("roots rb87 --shape linear --R 100", "perturber 2 cannot be placed"),
        ("roots rb --shape ring --count 17 --R 100", "perturber 17 is too many"),
        ("roots rb --shape linear --R 100 --symmetry pi", "symmetry:"),
        ("roots rb --shape bent --R 100", "angle:"),
        ("trace rb --shape one-sided --distances 99 --moving 2 --R 90:110", "2 coincides with"),
        ("trace rb --position 0,0,100 --position 0,99,0", "R: is missing"),
        ("surface rb --state 13s --R 100 --angle 90,180", "two must be grids"),
    ],
)
def test_refusals_name_the_perturber_or_the_field(glft_command, line, words):
    result = glft_command(f"{line} --n 10")
    assert result.exit_code == 2
    assert words in result.stderr


def test_without_a_P_wave_the_limit_is_64():
    with pytest.raises(glft.InputError, match="perturber 65 is too many"):
        glft.roots(S_WAVE, 100, shape="ring", count=65, n=10)
