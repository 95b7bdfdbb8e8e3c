"""No command writes over a file that it reads, or over its checkpoint."""

import os
from pathlib import Path

import click
import pytest

import glft_ref as glft
from glft_ref._cli.main import glft as group
from glft_ref._files.text import read_text
from glft_ref._files.writing import write_atomically
from glft_ref._sweeps.runner import Runner

PROBLEM = 'atom = "H"\n[phase_shifts.S]\nfile = "phases.csv"\nquantity = "degrees"\nagainst = "k"\n'
CURVES = "curves rb --n 10 --R 100,110 --jobs 1"


def contents():
    return {x: x.read_bytes() for x in Path().rglob("*") if x.is_file()}


@pytest.fixture
def refused(glft_command, monkeypatch):
    """Check that a command stops before its calculation, and changes no file."""
    Path("mine.csv").write_text("R,nu\n100,9.8\n")
    Path("phases.csv").write_text("0.01,5\n0.3,40\n")
    Path("problem.txt").write_text(PROBLEM)
    Path("lines.csv").write_text("state,v,energy,uncertainty\n30s,0,21,0.1\n")
    Path("empty.csv").touch()
    glft.save(glft.curves("rb", R=[100], n=10, jobs=1), "result.json")
    glft.export_golden("sets", "tiny-rb")

    def check(line, field="output"):
        before = contents()
        for method in ("solve", "map"):
            monkeypatch.setattr(Runner, method, lambda *_: pytest.fail("work was begun"))
        result = glft_command(line)
        assert result.exit_code == 2
        assert f"{field}: " in result.stderr
        assert "would overwrite" in result.stderr
        assert contents() == before

    return check


@pytest.mark.parametrize(
    "line",
    [
        "compare rb mine.csv -o mine.csv",
        "compare rb mine.csv -o other.csv -o sets/../mine.csv",
        "compare sets/tiny-rb.json mine.csv -o sets/tiny-rb.json",
        "curves problem.txt --n 10 --R 100 -o problem.txt",
        "curves problem.txt --n 10 --R 100 -o phases.csv",
        "curves result.json --n 10 --R 100 -o result.json",
        "fit sr lines.csv -o lines.csv",
        "rerun result.json -o ./result.json",
        "golden show sets/tiny-rb.json -o sets/tiny-rb.json",
        "golden export sets tiny-hydrogen sets/tiny-rb.json",
        "golden regenerate sets tiny-hydrogen sets/tiny-rb.json",
        "golden regenerate sets tiny-rb --checkpoint sets/tiny-rb.csv",
        f"{CURVES} --checkpoint new.json -o sets/../new.json",
        f"{CURVES} --checkpoint empty.csv -o empty.csv",
    ],
)
def test_an_output_is_no_input_or_checkpoint(refused, line):
    refused(line)


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_links_are_seen_through(refused, link):
    link("mine.csv", "link.csv")
    refused("compare rb mine.csv -o link.csv")
    refused("compare rb link.csv -o mine.csv")
    refused("compare rb mine.csv --checkpoint link.csv", "checkpoint")


def test_a_checkpoint_is_no_table_of_the_problem(refused):
    refused("curves problem.txt --n 10 --R 100 --checkpoint phases.csv", "checkpoint")


def test_a_new_command_is_covered(refused, monkeypatch):
    def shout():
        write_atomically("mine.csv", read_text("mine.csv").upper())

    monkeypatch.setitem(group.commands, "shout", click.Command("shout", callback=shout))
    refused("shout")


def test_other_files_may_be_replaced(glft_command):
    for line in (
        f"{CURVES} -o a.json --checkpoint points",
        "rerun a.json -o b.json",
        f"{CURVES} -o a.json -o b.json --checkpoint points",
        f"{CURVES} -o c.csv --checkpoint .",
        "golden export sets tiny-rb",
        "golden export sets tiny-rb",
    ):
        assert glft_command(line).exit_code == 0
    glft.save(glft.rerun("a.json"), "a.json")  # A program says each step for itself.


def test_python_saves_no_comparison_over_its_table(tmp_path):
    table, rows = tmp_path / "mine.csv", "R,nu\n1240,29.951827\n"
    table.write_text(rows)
    result = glft.compare("rb", glft.read_curves(table), nu="29.94:29.96", jobs=1)
    with pytest.raises(glft.InputError, match="would overwrite the input"):
        glft.save(result, table)
    assert table.read_text() == rows
