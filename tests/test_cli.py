import csv
import json
import os
from pathlib import Path

import pytest
from cases import REFERENCE

import glft_ref as glft
from glft_ref._files import writing

ROOTS = "roots rb --R 120 --n 10"


def test_the_json_of_roots(glft_command):
    row = REFERENCE["rb10-sigma"]
    Path("p.json").write_text(json.dumps(row["problem"]))
    result = glft_command(
        "roots p.json --R 120 --nu 9.2:10.2 --symmetry sigma --digits 42 --format json"
    )
    data = json.loads(result.stdout)
    assert (result.exit_code, data["complete"], data["format_version"]) == (0, "proved", 1)
    assert [root["nu"] for root in data["roots"] if not root["unperturbed"]] == row["nu"]
    assert data["roots"][4] | {"energy": ""} == {
        "nu": "10." + "0" * 40,
        "energy": "",
        "shift": "0",
        "multiplicity": 4,
        "unperturbed": True,
    }


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("roots rb --R 0 --n 30", "R: must be positive"),
        ("roots rb --R abc --n 30", "R: 'abc' is not a number"),
        ("roots rb --R 1e9 --n 30", "R: must be at most"),
        ("roots rb --R 20 --n 30", "beyond k_max"),
        ("roots rb --R 100 --nu 30:29", "is empty"),
        ("roots rb --R 100 --nu 30", "low:high"),
        ("roots rb --R 100", "either a window"),
        ("roots rb --R 45 --nu 3.5:5", "no state with l = 4"),
        ("roots sr --R 100 --n 10", "nu_min"),
        ("roots rb --R 100 --n 5000", "n: must be"),
        ("roots rb --R 100 --nu 10:400", "at most 50"),
        (f"{ROOTS} --digits 1001", "digits"),
        (f"{ROOTS} --digits 0", "digits"),
        (f"{ROOTS} --l-max 999999", "l_max"),
        (f"{ROOTS} --symmetry phi", "symmetry"),
        (f"{ROOTS} --method green --l-max 20", "no truncation"),
        (f"{ROOTS} --zero 3x", "zero"),
        (f"{ROOTS} --unit kelvin", "unit"),
        (f"{ROOTS} -o out.xlsx", "end the name"),
        (f"{ROOTS} -o nowhere/out.csv", "folder that exists"),
        ("roots rubidium --R 100 --n 10", "neither a file nor a preset"),
        ("curves rb --n 10 --R 100:50:1", "start:stop:step"),
        ("curves rb --n 10 --R 100:200:1e-9", "at most 100000"),
        ("curves rb --n 10 --R 100 --jobs 0", "jobs"),
        ("states rb --n 10 --R 100 -o s.png", "no figure"),
        ("kmatrix rb --R 100 --nu 10", "whole nu"),
        ("kmatrix rb --R 100 --energy 0", "energy"),
        ("kmatrix rb --R 100 --nu 9.5 --steps X", "steps"),
        ("kmatrix rb --R 180.5 --nu 9.5 --steps U", "k = 0"),
        ("kmatrix rb --R 100 --energy 0.001 --closed-channels 3", "no channel is closed"),
        ("converge rb --n 10 --R 100 --curve 99s --jobs 1", "curve"),
        ("crossings rb --n 10 --R 100:110 --speed -1", "speed"),
        ("follow rb --n 10 --R 100:110 --parameter mu --values 1,2", "parameter"),
        ("density rb --n 10 --R 100", "output"),
        ("levels sr --state 30x", "state"),
        ("levels sr --state 30s --isotopes 99Xx", "isotopes"),
        ("levels sr --state 30s --inner-wall 5000", "inner_wall"),
        ("compare rb missing.csv", "missing.csv"),
        ("golden show nothing", "nothing"),
        ("presets --atom Xe", "atom"),
    ],
)
def test_bad_input_exits_2_and_names_its_cause(line, message, glft_command):
    result = glft_command(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_an_undecided_run_exits_3_with_what_it_has(glft_command):
    result = glft_command("roots rb --R 1790 --n 30 --max-steps 6 --format json")
    data = json.loads(result.stdout)
    assert (result.exit_code, data["complete"]) == (3, "undecided")
    assert data["roots"]
    assert "undecided" in result.stderr


@pytest.mark.parametrize("suffix", ["json", "csv", "txt", "png", "svg", "pdf"])
def test_any_result_file_reproduces_its_result(suffix, glft_command):
    first = glft_command(
        f"curves rb --n 10 --R 100,120 --zero 13s --polarization -o out.{suffix} -o kept.json"
    )
    assert first.exit_code == 0
    assert glft_command(f"rerun out.{suffix} --format json").stdout == Path("kept.json").read_text()
    assert glft.load_problem(f"out.{suffix}") == glft.load_problem("rb")


@pytest.mark.parametrize(
    "line",
    [
        ROOTS,
        "states rb --R 120 --n 10",
        "kmatrix rb --R 120 --nu 9.7 --steps U,M",
        "kmatrix rb --R 60 --energy 0.001 --symmetry pi",
        "trace rb --R 118:122 --nu 9.9:10.1 --jobs 1",
        "wells rb --R 1230:1250 --nu 29.94:29.96 --jobs 1",
        "crossings rb --R 1090:1100 --nu 29.94:29.96 --speed 3 --jobs 1",
        "follow rb --R 1080:1110 --nu 29.94:29.96 --parameter n --values 30,31 --jobs 1",
        "converge rb --R 70 --nu 6.8:6.9 --sizes 4,8 --families tied --no-richardson --jobs 1",
        "density rb --R 150 --n 10 --pixels 41",
        "levels sr --state 30s --method first_order",
        "diagonalization rb --R 100,120 --n 10 --below 1",
        "first-order rb --R 100,120 --n 10",
    ],
    ids=lambda line: line.split()[0],
)
def test_every_command_saves_draws_and_reruns(line, glft_command):
    figure = "" if line.startswith("states") else "-o out.svg"
    assert glft_command(f"{line} -o out.json -o out.csv {figure}").exit_code == 0
    assert glft.rerun("out.csv").to_dict() == json.loads(Path("out.json").read_text())
    assert not figure or "<svg" in Path("out.svg").read_text("utf-8")


def test_a_printed_preset_is_a_problem_file(glft_command):
    listing = glft_command("presets").stdout
    assert all(word in listing for word in ("rb", "sr", "Cs", "rydstate"))
    Path("mine.toml").write_text(glft_command("presets sr").stdout)
    assert glft.load_problem("mine.toml") == glft.load_problem("sr")


def test_a_failed_write_leaves_the_old_file_and_prints_the_result(glft_command, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    Path("out.csv").write_text("precious")
    monkeypatch.setattr(writing.os, "fsync", full_disk)
    result = glft_command(f"{ROOTS} -o out.csv")
    assert (result.exit_code, Path("out.csv").read_text()) == (2, "precious")
    assert os.listdir() == ["out.csv"]
    assert "multiplicity" in result.stdout


def test_users_text_stays_text(tmp_path):
    words = r'=cmd(),@SUM(1),-2+3,"+x" $\nosuch$ <b>'
    problem = glft.load_problem("rb")
    result = glft.roots(glft.Problem(**problem.to_dict() | {"atom": words}), 120, n=10)
    for suffix in ("csv", "svg"):
        glft.save(result, tmp_path / f"out.{suffix}")
    with (tmp_path / "out.csv").open() as file:
        cells = next(csv.reader(file))
    assert not any(cell.lstrip('\\"').startswith(("=", "@", "+", "-2+")) for cell in cells)
    assert glft.load_problem(tmp_path / "out.csv").atom == words
    assert "<b>" not in result._repr_html_()
