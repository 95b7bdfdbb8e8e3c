"""What every result can do: be loaded, become an array or a DataFrame, and be drawn."""

import json
import sys
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from cases import ROOT
from flint import arb
from matplotlib.figure import Figure

import glft_ref as glft
from glft_ref._numerics.printed import PrintedValue
from glft_ref._result import KINDS

RELEASED = ROOT / "tests/data/format-1"
WINDOW = {"nu": "9.7:9.99", "digits": 8}
SWEEP = WINDOW | {"R": "100:130", "jobs": 1}
TABLE = [(100, "9.8"), (100, "9.9"), (100, "9.5")]
CALLS = {
    "roots": {"R": 100, "n": 10, "digits": 8},
    "curves": {"R": 100, "shape": "bent", "angle": "90,120", "jobs": 1} | WINDOW,
    "states": {"R": 100} | WINDOW,
    "trace": SWEEP | {"R": "100:104"},
    "wells": SWEEP,
    "crossings": SWEEP | {"speed": 10},
    "follow": SWEEP | {"parameter": "n", "values": "10"},
    "density": {"R": 100, "pixels": 21, "state": "13s"} | WINDOW,
    "kmatrix": {"R": 100, "energy": "0.001", "last_l": 4, "digits": 6},
    "surface": {"R": "100,110", "angle": "90,180", "state": "13s", "digits": 6, "jobs": 1},
    "converge": {"R": 100, "nu": "9.7:9.99", "families": "l_max", "sizes": [20, 40], "jobs": 1}
    | {"richardson": False},
    "compare": {"table": TABLE, "n": 10, "reference": "diagonalization", "jobs": 1},
    "golden": {"R": 100, "jobs": 1} | WINDOW,
    "diagonalization": {"R": "100,120", "n": 10},
    "first_order": {"R": "100,120", "n": 10},
    "couplings": SWEEP | {"R": "100,101"},
    "diabatic": {"R": "100:101:1", "nu": "9.7:9.99", "states": [0, 1], "jobs": 1},
    "compare_couplings": {"table": [(100, "0.01")], "nu": "9.7:9.99", "jobs": 1},
    "phases": {"k": "0:0.1:0.05"},
    "levels": {"problem": "sr", "state": "30s", "method": "first_order", "jobs": 1},
    "fit": {"problem": "sr", "measurements": [("30s", 0, 47, 1)], "method": "first_order"}
    | {"jobs": 1},
}
SLOW = ("levels", "fit", "crossings", "follow", "compare", "diabatic", "wells", "surface")
EACH = [pytest.param(x, marks=[pytest.mark.slow] * (x in SLOW)) for x in KINDS]
UNDRAWN = ("states", "golden", "compare_couplings")


@cache
def computed(kind):
    return getattr(glft, kind)(**{"problem": "rb"} | CALLS[kind])


def reloaded(result, folder):
    glft.save(result, folder / "saved.json")
    return glft.load(folder / "saved.json")


def drawn(result):
    """The points of all lines and images in the first panel."""
    ax = glft.plot(result).axes[0]
    parts = [x.get_xydata() for x in ax.lines] + [x.get_array() for x in ax.images]
    parts += [path.vertices for x in ax.collections for path in x.get_paths()]
    return np.concatenate([np.ravel(np.ma.filled(x, np.nan)) for x in parts])


@pytest.mark.parametrize("kind", EACH)
def test_a_loaded_result_prints_saves_and_draws_as_the_original(kind, tmp_path, monkeypatch):
    result = computed(kind)
    monkeypatch.setattr("glft_ref._roots.spectrum.isolate", None)  # No root is sought again.
    loaded = reloaded(result, tmp_path)
    assert type(loaded) is (
        glft.Saved if kind in ("levels", "fit", "compare_couplings") else type(result)
    )
    assert str(loaded) == str(result)
    assert loaded.to_pandas().equals(result.to_pandas())
    assert json.loads(json.dumps(loaded.to_dict())) == json.loads(json.dumps(result.to_dict()))
    if kind in ("wells", "crossings"):
        assert str(loaded.trace) == str(result.trace)
    assert loaded.request() == json.loads(json.dumps(result.request()))
    if kind == "levels":
        assert drawn(loaded).size
    elif kind not in UNDRAWN:
        assert np.allclose(
            drawn(loaded), drawn(result), rtol=1e-3, atol=1e-3 * (kind == "fit"), equal_nan=True
        )


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.json")), ids=lambda x: x.stem)
def test_files_of_the_release(path, tmp_path):
    loaded, stored = glft.load(path), json.loads(path.read_text("utf-8"))
    assert isinstance(loaded, glft.Saved) == (loaded.kind in ("compare", "levels", "fit"))
    assert len(loaded.to_pandas()) == len(loaded.table().rows) > 0
    glft.save(loaded, tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()).items() >= stored.items()
    if loaded.kind in ("wells", "crossings", "compare"):
        with pytest.raises(glft.InputError, match=r"older file lacks .* `rerun`"):
            glft.plot(loaded)
    elif loaded.kind not in UNDRAWN:
        assert drawn(loaded).size


def test_loaded_values_enclose_the_truth():
    path = RELEASED / "curves.json"
    for loaded, true in zip(glft.load(path)[0], glft.rerun(path, digits=40)[0], strict=True):
        for name in ("nu", "energy", "shift"):
            x, y = getattr(loaded, name), getattr(true, name)
            assert x.lower <= y.lower <= y.upper <= x.upper
            assert x.upper - x.lower <= abs(x.midpoint) / 10**14
            assert x.settled


@pytest.mark.parametrize(
    ("text", "lower", "upper"),
    [
        ("1.25", "1.245", "1.255"),
        ("-1.0e+3", "-1050", "-950"),
        ("0e-9", "-5e-10", "5e-10"),
        ("0", 0, 0),
    ],
)
def test_a_printed_value(text, lower, upper):
    x = PrintedValue.read(text, 3)
    assert (x.lower, x.upper, str(x)) == (Fraction(lower), Fraction(upper), text)


def test_roots_that_round_to_a_pole_are_still_labelled(tmp_path):
    result = glft.roots("rb", 600, n=10, digits=4)
    assert "10.00" in [str(root.nu) for root in result.perturbed]
    legends = (glft.plot(x).legends[0].texts for x in (result, reloaded(result, tmp_path)))
    first, second = ([x.get_text() for x in texts] for texts in legends)
    assert first == second


def test_a_result_of_a_python_function_opens(tmp_path):
    problem = glft.Problem(atom="H", phase_shifts={"S": lambda k: arb(1) / 16 + 0 * k})
    result = glft.roots(problem, 100, n=10, digits=6)
    loaded = reloaded(result, tmp_path)
    assert str(loaded) == str(result)
    with pytest.raises(glft.InputError, match="does not keep a Python function"):
        glft.plot(loaded)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"points"', '"pints"', "damaged .*lacks 'points'"),
        ('"9.23108113733229"', "9.23108113733229", "damaged .*in quotes"),
        ('"9.23108113733229"', '"1e999999999"', "damaged"),
        ('"curves"', '["curves"]', "not a result"),
        ('"format_version": 1', '"format_version": 99', "upgrade"),
    ],
)
def test_a_damaged_file_is_refused(old, new, message, tmp_path):
    (path := tmp_path / "x.json").write_text(
        (RELEASED / "curves.json").read_text().replace(old, new)
    )
    with pytest.raises(glft.InputError, match=message):
        glft.load(path)


def test_other_files_are_refused_with_the_remedy():
    with pytest.raises(glft.InputError, match="only JSON files can be loaded; `rerun`"):
        glft.load(RELEASED / "curves.csv")
    with pytest.raises(glft.InputError, match="not a result"):
        glft.load(RELEASED / "problem.toml")


TEXT = {"label", "wave", "state", "family", "quantity", "lower", "upper", "column"}


@pytest.mark.parametrize("kind", EACH)
def test_columns_are_numeric(kind):
    result = computed(kind)
    frame = result.to_pandas()
    assert len(frame) == len(result.table().rows) > 0
    assert {name for name in frame if frame[name].dtype.kind not in "fib"} <= TEXT | {
        "label_lower",
        "label_upper",
    }
    assert isinstance(result.to_numpy(), np.ndarray)


def test_the_numbers_in_the_columns():
    wells = glft.load(RELEASED / "wells.json")
    array, frame = wells.to_numpy(), wells.to_pandas()
    assert array["R"].tolist() == frame["R"].tolist() == [float(str(x.R)) for x in wells]
    assert np.isnan(array["depth_GHz"]).tolist() == [x.depth is None for x in wells]
    assert (array["curve"].dtype.kind, frame.attrs["kind"]) == ("i", "wells")
    assert computed("roots").to_pandas()["unperturbed"].sum() == 1


def test_a_bound_has_a_column_of_its_own():
    from glft_ref._columns import typed_columns

    columns = typed_columns(["gap"], [["1/4"], ["<1e-60"]])
    assert np.array_equal([*columns.values()], [[0.25, np.nan], [np.nan, 1e-60]], equal_nan=True)


def test_without_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        computed("roots").to_pandas()


@pytest.mark.parametrize("kind", ["roots", "trace", "density", "converge"])
def test_drawing_into_given_axes(kind):
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert glft.plot(computed(kind), ax=right) is figure
    assert right.has_data()
    assert right.get_title()
    assert right.get_legend()
    assert not left.has_data()
    assert not figure.legends
    assert len(figure.axes) == 2 + (kind == "density")  # The colour bar.
    assert glft.plot(computed(kind)) is not figure


def test_a_figure_of_two_panels_takes_two_axes():
    axes = Figure().subplots(1, 2)
    glft.plot(computed("converge"), ax=axes)
    assert [ax.get_ylabel().split()[-1] for ax in axes] == ["energy", "shift"]
    with pytest.raises(glft.InputError, match="ax: must be"):
        glft.plot(computed("converge"), ax=axes[0].figure)


def test_a_notebook_shows_a_picture_and_a_padded_table():
    from IPython.core.formatters import DisplayFormatter

    shown = DisplayFormatter().format(glft.plot(computed("roots")))[0]
    assert shown["image/png"][:4] in (b"\x89PNG", "iVBO")
    assert '<td style="padding:' in DisplayFormatter().format(computed("roots"))[0]["text/html"]
