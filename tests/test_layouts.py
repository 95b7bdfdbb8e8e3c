"""Curves and measurements in each layout give the same rows, or a refusal that names the layout."""

import json
import pickle
import struct
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

import glft_ref as glft
from glft_ref._files.table_data import split_header
from glft_ref._files.text import SIZE_LIMIT

R = np.array([400.0, 900, 1600])
NU = np.add.outer([0.001, 0.002, 0.003], [29.35, 29.65, 29.87, 29.95, 29.99]).round(3)
GHZ = ((NU - 30) * 250).round(3)
WIDE = np.column_stack([R, NU])

pytestmark = pytest.mark.usefixtures("in_a_folder")


def read(text, **options):
    Path("t.txt").write_text(text, "utf-8")
    return glft.read_curves("t.txt", **options)


def holds(table, values=NU):
    found = sorted((float(table.distance(x)), float(y)) for x, y in table.rows)
    return found == sorted((x, y) for x, row in zip(R, values, strict=True) for y in row)


def lines(rows, cell="{}", between=" "):
    return "".join(between.join(map(cell.format, row)) + "\n" for row in rows)


def wrapped(values, width):
    rows = np.column_stack([R, values])
    return lines(row[i : i + width] for row in rows for i in range(0, len(row), width))


def braces(x):
    return json.dumps(x).replace("[", "{").replace("]", "}")


PAIRS = np.column_stack([column for nu in NU.T for column in (R, nu)])
LAYOUTS = {
    "wrapped with a short line": (wrapped(NU, 4), {}),
    "wrapped evenly": (wrapped(NU, 3), {}),
    "R on a line of its own": (lines(x for row in WIDE for x in (row[:1], row[1:])), {}),
    "positive fields touch": (
        "".join(f"{x[0]:7.1f}" + lines([x[1:]], "{:7.4f}", "") for x in WIDE),
        {},
    ),
    "exponents touch": (lines(WIDE, "{:.5E}", ""), {}),
    "widths given": (
        "".join(f"{x[0]:5.0f}" + lines([x[1:]], "{:6.3f}", "") for x in WIDE),
        {"widths": "5,6"},
    ),
    "R in the first row": (lines(WIDE.T), {}),
    "labelled rows": ("R " + lines(WIDE.T).replace("\n", "\nnu ")[:-3], {}),
    "a grid apart": (lines(NU), {"r_grid": "400,900,1600"}),
    "a grid apart, turned": (lines(NU.T), {"r_grid": R}),
    "a grid of roots of R": (lines(NU), {"r_grid": "20:40:10", "r_unit": "sqrt-bohr"}),
    "a header with a root": (
        "sqrt(R)" + ",nu" * 5 + "\n" + lines(np.column_stack([R**0.5, NU]), between=","),
        {},
    ),
    "pairs": (lines(PAIRS), {}),
    "pairs by option": (lines(PAIRS), {"r_column": "1,3,5,7,9"}),
    "nested lists": (
        "My curves\n(* an exported list *)\n" + braces([[x[0], [*x[1:]]] for x in WIDE]),
        {},
    ),
    "quoted lists": (
        lines(
            ([f'"{braces([x, y])}"' for x, y in zip(R, nu, strict=True)] for nu in NU.T),
            between=",",
        ),
        {},
    ),
    "Grace": ("@type xy\n" + "&\n".join(lines(zip(R, nu, strict=True)) for nu in NU.T), {}),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_of_text(layout):
    text, options = LAYOUTS[layout]
    assert holds(read(text, **options))


@pytest.mark.parametrize(
    "text",
    [lines(np.column_stack([R, GHZ]), "{:.3f}", ""), wrapped(GHZ, 3), lines(np.vstack([R, GHZ.T]))],
    ids=["touching", "wrapped", "turned"],
)
def test_layouts_of_negative_energies(text):
    assert holds(read(text, unit="GHz"), GHZ)


def test_fields_that_touch_on_some_lines_only():
    table = read("  400.00  9.351\n  900.00129.352\n")
    assert table.rows == ((400, Decimal("9.351")), (900, Decimal("129.352")))


@pytest.mark.parametrize("r_column", [None, 1])
def test_each_y_has_its_own_x(r_column):
    table = read("a,,b,\nX,Y,X,Y\n700,-3,1100,-8\n900,-2,,\n", unit="GHz", r_column=r_column)
    assert table.rows == ((700, -3), (900, -2), (1100, -8))


def test_y_may_come_before_its_x():
    assert read("Y,X,Y,X\n-3,700,-8,1100\n", unit="GHz").rows == ((700, -3), (1100, -8))


def test_plain_tables_are_not_rearranged():
    assert len(read("700 29.1 29.9\n1100 29.2\n900 29.3 29.8\n1240 29.4\n").rows) == 6
    assert len(read("Rydberg molecule Pi curves\n700 29.1\n900 29.2\n").rows) == 2
    assert len(read("700 29.1 29.9 29.2\n900 29.3 29.95 29.4\n").rows) == 6
    assert [x for x, _ in read("29 29.9\n30 29.8\n40 29.7\n50 29.6\n").rows] == [29, 30, 40, 50]


def test_arrays_in_any_orientation():
    idle = {"R": R[:, None], "nu": NU.T[None, :, :, None], "n": 30}
    np.save("a.npy", WIDE.T)
    np.save("b.npy", WIDE[None])
    np.savez("c.npz", R=R, nu=NU.T)
    np.savez("d.npz", **idle)
    np.savez("e.npz", R=np.tile(R, (5, 1)), nu=NU.T)
    savemat("f.mat", {"pec": WIDE, "note": "text"})
    savemat("g.mat", idle, do_compression=True)
    savemat("h.mat", {"out": {"R": R, "nu": NU}})
    savemat("i.mat", {"pec": WIDE}, format="4")
    for path in sorted(Path().glob("?.*")):
        assert holds(glft.read_curves(path)), path
    for path in ("c.npz", "g.mat"):
        assert holds(glft.read_curves(path, array="R,nu"))
    np.save("values.npy", NU.T)
    np.savetxt("grid.txt", [R])
    assert holds(glft.read_curves("values.npy", r_grid="grid.txt"))


@pytest.mark.parametrize(
    ("name", "head", "options"),
    [
        ("run3_R{R:.1f}.dat", "", {}),
        ("n30_{R:.0f}.txt", "", {}),
        ("{i}.txt", "# R = {R}\n", {}),
        ("fort.{i}", "", {"r_grid": "400,900,1600"}),
    ],
)
def test_one_file_for_each_R(name, head, options):
    Path("out").mkdir()
    for i, (x, row) in enumerate(zip(R, NU, strict=True), start=9):
        Path("out", name.format(R=x, i=i)).write_text(head.format(R=x) + lines(row[:, None]))
    for path in ("out", "out/*", sorted(Path("out").iterdir())):
        assert holds(glft.read_curves(path, **options))
    if options:
        with pytest.raises(glft.InputError, match="--r-grid"):
            glft.read_curves("out")


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (lines(NU).encode(), "no column of R.*--r-grid"),
        (lines(GHZ).encode(), "no column of R.*--r-grid"),
        (b"400.0029.351\n900.0029.352\n", "--widths"),
        (b"# R = 400\n29.1\n# R = 900\n29.2\n", "a block for each R"),
        (b'{"R": [400], "nu": [29.9]}', "JSON"),
        (b"[[400, 29.9], [900, 29.8]]", "Python"),
        (b"# name: R\n400\n# name: nu\n29.9\n", "Octave"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
        (b"MATLAB 5.0 MAT-file, cut short", "MATLAB"),
        (pickle.dumps([400, 29.9]), "pickle"),
        (struct.pack("<i2di", 16, 400.1, 29.9, 16), "unformatted Fortran"),
    ],
)
def test_other_layouts_are_refused_by_name(content, name):
    Path("t").write_bytes(content)
    with pytest.raises(glft.InputError, match=name):
        glft.read_curves("t")


def test_matlab_files_that_are_refused():
    savemat("big.mat", {"a": np.zeros(SIZE_LIMIT // 8 + 1)}, do_compression=True)
    savemat("cells.mat", {"a": np.array([1, "x"], dtype=object)})
    for path, message in (("big.mat", "unpacks to more"), ("cells.mat", "cell2mat")):
        with pytest.raises(glft.InputError, match=message):
            glft.read_curves(path)


@pytest.mark.parametrize(
    ("header", "parts"),
    [
        ("BindingEnergyGHz", ("BindingEnergy", "GHz")),
        ("energyInMeV", ("energy", "MeV")),
        ("EmeV", ("E", "meV")),
        ("energy..GHz.", ("energy", "GHz")),
        ("GHz shift", ("shift", "GHz")),
        ("E (THz) measured", ("E measured", "THz")),
        ("E_kHz_2", ("E 2", "kHz")),
        ("Rnm", ("R", "nm")),
        ("delta in units of pi", ("delta", "units of pi")),
        ("E (10^3 MHz)", ("E", "10^3 MHz")),
        ("level", ("level", None)),
        ("Rydberg state", ("Rydberg state", None)),
        ("degeneracy", ("degeneracy", None)),
    ],
)
def test_a_unit_anywhere_in_a_header(header, parts):
    assert split_header(header) == parts


@pytest.mark.parametrize(
    ("comment", "units"),
    [
        ("# R (nm)   E (GHz)", ("nm", "GHz")),
        ("# distances in Å and energies in meV, for a field of 3 MHz", ("angstrom", "meV")),
        ("# R in a.u., shifts in THz", ("bohr", "THz")),
        ("# units: Ry", ("bohr", "Ry")),
        ("# all in atomic units", ("bohr", "hartree")),
        ('@ xaxis label "R (nm)"\n@ yaxis label "E (cm-1)"', ("nm", "cm-1")),
    ],
)
def test_a_unit_in_a_comment_is_used(comment, units):
    table = read(f"{comment}\n37.5 -32.1 -6.3\n")
    assert (table.r_unit, table.unit, table.warnings) == (*units, ())


def test_a_conflict_of_units_is_reported():
    for text in ("# energies in GHz\n700 -32.1 -6.3\n", "R,E (GHz)\n700,-32.1\n"):
        table = read(text, unit="MHz")
        assert table.unit == "MHz"
        assert "says GHz" in table.warnings[0]
        assert not read(text, unit="GHz").warnings
    mixed = "# one in GHz, the other in MHz\n700 -32.1 -6.3\n"
    assert "GHz and MHz" in read(mixed, unit="GHz").warnings[0]
    with pytest.raises(glft.InputError, match="GHz and MHz"):
        read(mixed)


def test_each_chosen_column_keeps_its_unit():
    table = read("R,a (GHz),b (MHz)\n700,-1.5,-2.5\n", columns="a,b")
    assert (table.unit, [x for _, x in table.rows]) == ("GHz", [-1.5, Decimal("-0.0025")])


@pytest.mark.parametrize(
    ("text", "unit", "row"),
    [
        ("state,v,BindingEnergyGHz,ErrorGHz\n30s,0,0.045,0.0003", None, ("30s", "45", "0.3")),
        ("state,v,energy (kHz),error (kHz)\n45s,0,3100,40", None, ("45s", "3.1", "0.04")),
        ("state,v,energy (MHz),error (MHz)\n35S1/2,0,22.5,0.3", None, ("35s", "22.5", "0.3")),
        ("state,v,energy,error (kHz)\n30s,0,0.045,300", "GHz", ("30s", "45", "0.3")),
        ("# all in GHz\nstate,v,energy,error\n30s,0,0.045,0.0003", None, ("30s", "45", "0.3")),
        ("# energy in GHz, error in kHz\n30s 0 0.045 300", None, ("30s", "45", "0.3")),
    ],
)
def test_units_of_measurements(text, unit, row):
    Path("m.csv").write_text(text)
    assert glft.read_measurements("m.csv", unit=unit) == ((row[0], 0, *map(Fraction, row[1:])),)


def test_a_fit_says_how_its_measurements_were_read(glft_command):
    Path("m.csv").write_text("state,v,energy (GHz),error (GHz)\n30s,0,47.2,0.2\n")
    line = "fit sr m.csv --unit MHz --method first_order --inner-wall 1200 --jobs 1 --format json"
    result = json.loads(glft_command(line).stdout)
    assert "MHz (--unit) from column 3" in result["readings"][0]
    assert "its header says GHz" in result["warnings"][0]
