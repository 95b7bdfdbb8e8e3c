"""Files as people have them give the clean file's table, or a message that names the remedy."""

import io
import re
import subprocess
import sys
import zipfile
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glft_ref._errors import InputError
from glft_ref._files.table_data import CELL_LIMIT, split_header
from glft_ref._files.tables import read_table
from glft_ref._files.text import SIZE_LIMIT, normalize_number, read_text

CLEAN = "R,nu\n1240.5,29.9518\n1250,-0.00125\n"
ROWS = ((Decimal("1240.5"), Decimal("29.9518")), (Decimal("1250"), Decimal("-0.00125")))
SPACED = "1240.5 29.9518\n1250 -0.00125\n"
NAMES = ("R", "nu")


@pytest.fixture
def save(tmp_path):
    def write(content):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


def packed(writer, *arrays, **named):
    stream = io.BytesIO()
    writer(stream, *arrays, **named)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("text", "literal"),
    [
        ("1.0D-03", "1.0e-3"),
        ("0.12340q+02", "0.12340e2"),
        ("1.0-103", "1.0e-103"),
        ("-.5+100", "-0.5e100"),
        ("1.2*^-3", "1.2e-3"),
        ("1.23`20.*^-3", "1.23e-3"),
        ("1.230`", "1.230"),
        ("1.23``15.95", "1.23"),
        ("1.2×10^-3", "1.2e-3"),
        ("−1.5e−3", "-1.5e-3"),
        (" +5. ", "5"),
        ("0." + "1" * 5000, "0." + "1" * 5000),
    ],
    ids=lambda value: value[:15],
)
def test_numbers_keep_their_printed_digits(text, literal):
    assert normalize_number(text) == literal


@pytest.mark.parametrize(
    "text",
    [
        "",
        ".",
        "-",
        "e5",
        "1e",
        "30s",
        "1,5",
        "1_0",
        "nan",
        "inf",
        "1.0-2",
        "12-103",
        "٣",
        "1e99999",
    ],
)
def test_other_text_is_not_a_number(text):
    assert normalize_number(text) is None


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_encodings_and_line_ends(save, codec, mark):
    assert read_text(save(f"{mark}R (Å)\r\n1\r2\n\x1a".encode(codec))) == "R (Å)\n1\n2\n"


@pytest.mark.parametrize("codec", ["cp1252", "cp850", "mac_roman"])
def test_a_code_page_is_needed_for_a_unit_but_not_for_a_comment(save, codec):
    assert read_table(save(("# Müller\n" + CLEAN).encode(codec))).rows == ROWS
    path = save(CLEAN.replace("R", "R (Å)").encode(codec))
    assert read_table(path, encoding=codec).unit("R") == "Å"
    with pytest.raises(InputError, match="--encoding"):
        read_table(path).unit("R")


def test_a_code_page_never_loses_a_minus_sign(save):
    path = save("–1.5 –2.5\n3.5 4.5\n".encode("cp1252"))
    assert read_table(path, encoding="cp1252").numbers(1) == (-1.5, 3.5)
    with pytest.raises(InputError, match=r"line 1.*--encoding"):
        read_table(path).numbers(1)


def test_unreadable_files(save, tmp_path):
    for path, message in ((tmp_path / "absent", "no such file"), (tmp_path, "directory")):
        with pytest.raises(InputError, match=message):
            read_text(path)
    for content, message in (
        (bytes(range(256)), "binary"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"\xff\xfe1", "not valid utf-16"),
        (b"1" * (SIZE_LIMIT + 1), "limit of 20 MB"),
    ):
        with pytest.raises(InputError, match=message):
            read_text(save(content))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (CLEAN, NAMES),
        ("R;nu\n1240,5;29,9518\n1250;-1,25E-03\n", NAMES),
        ("sep=;\nR;nu\n1.240,5;29,9518\n1.250;-0,00125\n", NAMES),
        ('"R","nu"\n"1,240.5","29.9518"\n"1,250","-0.00125"\n', NAMES),
        ('R,nu\n"1240,5","29,9518"\n1250,"-0,00125"\n', NAMES),
        ("R\tnu\t\n1240.5\t29.9518\t\n\n1250\t-0.00125\t\n", NAMES),
        ("R nu\n1240,5 29,9518\n1250 -0,00125\n", NAMES),
        ("  1.2405D+03 \t 2.99518D+01\n  1.25D+03  -1.25D-03 ! last\n", None),
        ("Rb curves, n = 30\n,\n" + CLEAN + ",\n", NAMES),
        (CLEAN.replace("nu\n", "nu\n-,-\n"), NAMES),
        ("87Rb\n" + CLEAN, NAMES),
        ("Rb 30 at 2 K\nR nu\n-------\n" + SPACED, NAMES),
        ("Potential curves of rubidium\n" + SPACED, None),
        ("Potential curves of rubidium\n# R nu\n" + SPACED, NAMES),
        ("# a run\n# R nu\n" + SPACED + "# the end\n", NAMES),
        ("# columns: R, nu\n" + SPACED, NAMES),
        ("# R nu\n1240.5,29.9518\n1250,-0.00125\n", NAMES),
        ("# from an old run\n" + SPACED, None),
        ("# R (bohr) E / GHz\n" + SPACED, ("R (bohr)", "E / GHz")),
        ("Distance R    Shift in GHz\n" + SPACED, ("Distance R", "Shift in GHz")),
        ("R E\n[nm] [GHz]\n" + SPACED, ("R (nm)", "E (GHz)")),
        ("R E\n# nm GHz\n" + SPACED, ("R (nm)", "E (GHz)")),
        ("R,nu\nnm,\n1240.5,29.9518\n1250,-0.00125\n", ("R (nm)", "nu")),
        ('"R\n(nm)",nu\n1240.5,29.9518\n1250,-0.00125\n', ("R (nm)", "nu")),
        ("R,nu\n1240.5,29.9518\nR,nu\n1250,-0.00125\n", NAMES),
        ("```csv\n" + CLEAN + "```\n", NAMES),
        ("(* saved *)\n{{1240.5`20., 29.95\\\n18}, {1250,\n -1.25`*^-3}}\n", None),
        ('{"R", "nu"}\n{1240.5, 29.9518}\n{1250., -0.00125}\n', NAMES),
    ],
)
def test_forms_of_the_same_table(save, text, names):
    table = read_table(save(text))
    assert (table.names, table.rows) == (names, ROWS)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("1.5,2,3\n4,,5\n6,NaN\n", [(1.5, 2, 3), (4, None, 5), (6, None, None)]),
        ("1\t2\t3\n4\t\t5\n", [(1, 2, 3), (4, None, 5)]),
        (
            "1.5  2.5  3.5\n4.5       5.5\n6.5  7.5\n",
            [(1.5, 2.5, 3.5), (4.5, None, 5.5), (6.5, 7.5, None)],
        ),
        ("100 2 3\n4 5\n", [(100, 2, 3), (4, 5, None)]),
        ("NaN,NaN\n1.5,2\n", [(None, None), (1.5, 2)]),
        ("#N/A,1\n1.5,2\n", [(None, 1), (1.5, 2)]),
        ("30s,1.5\n31s,2.5\n", [("30s", 1.5), ("31s", 2.5)]),
        ("Rb,1.5\nNa,NaN\nK,2\n", [("Rb", 1.5), ("Na", None), ("K", 2)]),
        ("atom,E\nRb,\nK,2.5\n", [("Rb", None), ("K", 2.5)]),
        ("R,1,2\n1.5,2,3\n", [(1.5, 2, 3)]),
        ("R,30s,31s\n1.5,2,3\n", [(1.5, 2, 3)]),
        ("nu\n1.5\n2.5\n", [(1.5,), (2.5,)]),
    ],
)
def test_gaps_ragged_rows_and_labels(save, text, rows):
    assert list(read_table(save(text)).rows) == rows


@pytest.mark.parametrize(
    ("text", "flag", "options", "first_row"),
    [
        ("1,5\n2,5\n", "--decimal", {"decimal": ","}, (1.5,)),
        ("1,5\n2,5\n", "--delimiter", {"delimiter": "comma"}, (1, 5)),
        ("R;n\n1.250;30\n", "--decimal", {"decimal": ","}, (1250, 30)),
        ("R\tn\n1,250\t30\n", "--decimal", {"decimal": ","}, (1.25, 30)),
        ("1,250 29.5\n", "--decimal", {"decimal": "."}, (1250, 29.5)),
        ("1 250,5\t29,5\n", "--delimiter", {"delimiter": "tab"}, (1250.5, 29.5)),
        ("1\t\t2\n1000\t3\n", "--delimiter", {"delimiter": "space"}, (1, 2)),
        ("Rb 30\n1.5 2.5\n", "--skip-rows 1", {"skip_rows": 1}, (1.5, 2.5)),
        ("R/nm then energy\n1.5 2.5\n", "--skip-rows 1", {"skip_rows": 1}, (1.5, 2.5)),
    ],
)
def test_ambiguity_names_the_flag_that_settles_it(save, text, flag, options, first_row):
    with pytest.raises(InputError, match=flag):
        read_table(save(text))
    assert read_table(save(text), **options).rows[0] == first_row


@pytest.mark.parametrize("header", ["", "R,nu\n"])
@pytest.mark.parametrize(
    "damaged",
    ["124O,29.5", "x1240,29.5", "1240,oops", "12x4,29.y", "*****,*****", "x1240 29.5", "inf,inf"],
)
def test_a_damaged_first_row_is_not_dropped(save, header, damaged):
    with pytest.raises(InputError, match=f"line {1 + bool(header)}"):
        table = read_table(save(f"{header}{damaged}\n1250.5,29.6\n1260.5,29.7\n"))
        table.numbers(1), table.numbers(2)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "no rows"),
        ("R,nu\n", {}, "no rows"),
        ("R,nu\n1240,29,95\n", {}, "2 names but rows have up to 3"),
        ("1,5;2.5\n", {}, "mixes decimal marks"),
        ('R,nu\n"1.5,2\n3.5,4\n', {}, "line 2: a quotation mark"),
        ("{{1.5, 2}, {3", {}, "closing brace"),
        pytest.param("1," * (CELL_LIMIT + 1), {}, "limit of 1,000,000", id="too many cells"),
        (CLEAN, {"delimiter": "ab"}, "--delimiter"),
        (CLEAN, {"decimal": ";"}, "--decimal"),
        (CLEAN, {"encoding": "klingon"}, "--encoding"),
        (CLEAN, {"skip_rows": -1}, "--skip-rows"),
        (CLEAN, {"array": "a"}, "--array"),
    ],
)
def test_refusals(save, text, options, message):
    with pytest.raises(InputError, match=message):
        read_table(save(text), **options)


def test_columns_lines_and_comments(save):
    table = read_table(save("Title\n# note\nR (nm),E,e,E/GHz\n\n1.50,2,3,4\n# gap\n5,x,,8\n"))
    assert (table.lines, table.comments) == ((5, 7), ("Title", "note", "gap"))
    assert [table.index(key) for key in ("r", "R (nm)", "E", "e", 4, "4")] == [0, 0, 1, 2, 3, 3]
    assert str(table.numbers("R")[0]) == "1.50"
    assert table.numbers("e") == (3, None)
    for key, message in (("nu", "columns are 1 'R"), (0, "no column 0"), ("E", "line 7, column 2")):
        with pytest.raises(InputError, match=message):
            table.numbers(key)
    with pytest.raises(InputError, match="columns 1 and 2"):
        read_table(save("nu,nu\n1.5,2\n")).index("nu")


@pytest.mark.parametrize(
    ("header", "parts"),
    [
        ("R (bohr)", ("R", "bohr")),
        ("R [\u212b]", ("R", "Å")),
        ("R （nm）", ("R", "nm")),
        ("E/GHz", ("E", "GHz")),
        ("E (1/cm)", ("E", "1/cm")),
        ("E / cm^-1", ("E", "cm^-1")),
        ("shift_ghz", ("shift", "ghz")),
        ("total_energy_cm-1", ("total_energy", "cm-1")),
        ("Shift in MHz", ("Shift", "MHz")),
        ("R (furlong)", ("R", "furlong")),
        ("E(R)", ("E(R)", None)),
        ("E(R)/eV", ("E(R)", "eV")),
        ("E(R) [eV]", ("E(R)", "eV")),
        ("nu_1", ("nu_1", None)),
    ],
)
def test_headers_split_into_name_and_unit(header, parts):
    assert split_header(header) == parts


def test_what_numpy_writes(save):
    values = np.array([[1240.5, 29.9518], [1250, -0.00125]])
    records = np.rec.fromarrays(values.T, names=NAMES)
    for content, options, names in (
        (packed(np.savetxt, values, fmt="%.8e", header="R nu"), {}, NAMES),
        (packed(np.save, values), {}, None),
        (packed(np.save, np.asfortranarray(values, dtype=">f4")), {}, None),
        (packed(np.save, records), {}, NAMES),
        (packed(np.savez_compressed, R=values[:, 0], nu=values[:, 1]), {}, NAMES),
        (packed(np.savez, a=values, b=np.eye(3)), {"array": "a"}, None),
        (packed(np.savez, R=values[:, 0], nu=values[:, 1:]), {"array": "R,nu"}, ("R", "1:nu")),
    ):
        table = read_table(save(content), **options)
        assert (table.names, table.rows) == (names, ROWS)
    table = read_table(save(packed(np.save, [0.1 + 0.2, np.nan, np.inf])))
    assert table.column(1) == (Decimal("0.30000000000000004"), None, "inf")


def test_arrays_that_are_refused(save):
    def archive(name, content):
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as file:
            file.writestr(name, content)
        return stream.getvalue()

    for content, message in (
        (packed(np.save, np.array([{}, 1], dtype=object)), "pickled"),
        (packed(np.savez, a=np.array([{}, 1], dtype=object)), "pickled"),
        (packed(np.save, np.ones(100))[:-8], "cut short"),
        (packed(np.save, np.ones((2, 2, 2))), "not a table"),
        (packed(np.save, np.ones(2, dtype=complex)), "real numbers"),
        (packed(np.save, np.ones((0, 10**9))), "limit"),
        (packed(np.savez, a=np.ones(2), b=np.ones(3)), "--array"),
        (packed(np.savez, a=np.ones(200))[:-30], "not a readable"),
        (archive("a.npy", bytes(SIZE_LIMIT + 1)), "unpacks to more"),
        (archive("xl/workbook.xml", b""), "spreadsheet"),
    ):
        with pytest.raises(InputError, match=message):
            read_table(save(content))


@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(st.lists(st.sampled_from([*'\n\n\n,,;\t  "#{}(-', "1", "2.5", "R", "nm", "NaN", "1,250"])))
def test_any_text_gives_a_rectangle_or_a_message(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "random.txt"
    path.write_text("".join(pieces))
    try:
        table = read_table(path)
    except InputError as error:
        assert str(path) in str(error)
    else:
        assert {len(row) for row in table.rows} == {len(table.names or table.rows[0])}
        assert len(table.lines) == len(table.rows)


def test_examples_in_the_docs_are_one_table(save):
    page = (Path(__file__).parents[1] / "docs" / "tables.md").read_text(encoding="utf-8")
    examples = re.findall(r"```text\n(.*?)```", page, re.DOTALL)
    assert [read_table(save(example)).rows for example in examples] == [ROWS] * 4


def test_text_tables_do_not_import_numpy():
    code = "import sys, glft_ref._files.tables; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
