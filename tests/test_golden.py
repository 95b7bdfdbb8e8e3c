import json
import random
from fractions import Fraction
from pathlib import Path

import jsonschema
import pytest

import glft_ref as glft
from glft_ref._files.writing import render
from glft_ref._golden.store import DATA, SCHEMA
from glft_ref._problem.parameters import parameters, with_parameters
from glft_ref._second_opinion import spins

NAMES = glft.golden_names()


def test_the_suite_is_large_small_and_proved():
    sets = [glft.load_golden(name) for name in NAMES]
    roots = [root for x in sets for point in x.points for root in point["roots"]]
    assert sum(not root["unperturbed"] for root in roots) >= 2000
    assert all(len(root["nu"].replace(".", "")) == 50 for root in roots)
    assert sum(path.stat().st_size for path in DATA.iterdir()) < 5e6
    for x in sets:
        exact = x.request()["closed_channels"] is None and x.request()["l_max"] is None
        for point in x.points:
            assert Fraction(point["R"]) == Fraction(float(point["R"]))
            assert point["complete"] == ("proved" if exact else "checked")


@pytest.mark.parametrize("name", NAMES)
def test_each_set_fits_the_schema_and_its_csv(name):
    golden = glft.load_golden(name)
    jsonschema.validate(golden.document, json.loads(SCHEMA.read_text()))
    assert (DATA / f"{name}.csv").read_text() == render(golden, "csv")


@pytest.mark.parametrize("name", NAMES)
def test_a_seeded_sample_is_confirmed(name):
    golden = glft.load_golden(name)
    if golden.request()["regime"] == "truncated" and name != "rb10-closed-0":
        # The literal mpmath determinant takes seconds for each of these roots.
        point = golden.points[0]
        fresh = glft.roots(golden.problem, point["R"], digits=50, **golden.options)
        assert [str(root.nu) for root in fresh] == [root["nu"] for root in point["roots"]]
    elif golden.request()["regime"] == "spins":
        # With 15 channels mpmath is slow, so one root stands for the set.
        chance = random.Random(7)
        point = chance.choice(golden.points)
        stored = chance.choice([root for root in point["roots"] if not root["unperturbed"]])
        nu, omega = Fraction(stored["nu"]), golden.options["omega"]
        near = [nu + side * Fraction(1, 10**12) for side in (-1, 1)]
        (fresh,) = glft.roots(golden.problem, point["R"], nu=near, omega=omega, digits=50)
        assert str(fresh.nu) == stored["nu"]
        last_place = [nu + side * Fraction(1, 2 * 10**48) for side in (-1, 1)]
        assert spins.count(golden.problem.to_dict(), point["R"], omega, *last_place) == 1
    else:
        assert glft.verify_golden(golden, sample=1, seed=7, jobs=1).faults == ()


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_the_whole_set_is_confirmed(name):
    assert glft.verify_golden(name).faults == ()


def altered(number):
    return number[:-1] + str((int(number[-1]) + 1) % 10)


def test_an_altered_digit_a_lost_root_and_a_changed_input_are_caught(glft_command):
    assert glft_command("golden export out tiny-rb tiny-steps").exit_code == 0
    assert Path("out/golden.schema.json").exists()
    assert glft_command("golden verify out/tiny-steps.json").exit_code == 0

    def verify(name, change):
        document = json.loads(Path(f"out/{name}.json").read_text())
        change(document)
        Path("changed.json").write_text(json.dumps(document))
        return glft_command("golden verify changed.json --jobs 1")

    def last_digit(document):
        root = document["points"][1]["roots"][0]
        root["nu"] = altered(root["nu"])

    def matrix_digit(document):
        row = document["matrices"]["K"]["real"][0]
        row[0] = altered(row[0])

    result = verify("tiny-rb", last_digit)
    assert result.exit_code == 1
    assert all(word in result.stdout for word in ("glft method", "green method", "mpmath"))
    assert verify("tiny-rb", lambda x: x["points"][0]["roots"].pop()).exit_code == 1
    assert verify("tiny-rb", lambda x: x["points"].pop()).exit_code == 1
    assert verify("tiny-steps", matrix_digit).exit_code == 1
    assert "input_hash" in verify("tiny-rb", lambda x: x["request"].update(digits=20)).stderr
    assert "damaged" in verify("tiny-rb", lambda x: x["points"][0].pop("roots")).stderr


def test_regenerating_and_making_sets(glft_command):
    assert "tiny-hydrogen" in glft_command("golden list").stdout
    assert glft_command("golden regenerate out tiny-rb --jobs 1").exit_code == 0
    assert glft.load_golden("out/tiny-rb.json").points == glft.load_golden("tiny-rb").points
    assert (
        glft_command("golden make sr --R 1320 --nu 26.6:26.7 --name mine -o mine.json").exit_code
        == 0
    )
    assert glft.verify_golden("mine.json") == glft.verify_golden(glft.rerun("mine.json"))
    assert glft.verify_golden("mine.json").passed


@pytest.mark.parametrize("name", ["tiny-rb", "hydrogen10-fold", "cone-22", "cone-rb31"])
def test_the_sensitivity_covers_a_real_rounding_to_doubles(name):
    golden = glft.load_golden(name)
    doubles = {key: Fraction(float(x)) for key, x in parameters(golden.problem).items()}
    problem = with_parameters(golden.problem, doubles)
    for point in golden.points:
        moved = glft.roots(problem, point["R"], digits=40, **golden.options)
        for root, stored in zip(moved, point["roots"], strict=True):
            change = abs(Fraction(float(root.nu)) - Fraction(stored["nu"]))
            assert change <= Fraction(stored["sensitivity"]) < 1e-10
