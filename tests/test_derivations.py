"""The notebooks run, their checks can fail, and the page that maps them to the paper is true."""

import ast
import importlib
import pkgutil
import re
import runpy
from pathlib import Path

import jupytext
import nbformat
import pytest
import sympy as sp
from flint import arb

import glft_ref as glft
from glft_ref._engine import direction
from glft_ref._theory import sums

ROOT = Path(__file__).parent.parent
FOLDER = ROOT / "derivations"
NOTEBOOKS = sorted(FOLDER.glob("[0-9][0-9]_*.py"))
PAGE = (ROOT / "docs/equations.md").read_text(encoding="utf-8")
LABEL = r"eq:\w+"

each_notebook = pytest.mark.parametrize("script", NOTEBOOKS, ids=lambda path: path.stem)


@pytest.fixture
def checks(monkeypatch):
    """The notebooks' module of assertions, with their folder on the path as it is in Jupyter."""
    monkeypatch.syspath_prepend(FOLDER)
    return importlib.import_module("checks")


@each_notebook
@pytest.mark.usefixtures("checks")
def test_the_notebook_proves_refutes_and_agrees_with_the_engine(script, capsys):
    runpy.run_path(str(script))
    output = capsys.readouterr().out
    for kind in ("exactly zero", "caught", "numbers agree"):
        assert re.search(f"^{kind}", output, re.MULTILINE), kind


@each_notebook
def test_the_script_is_a_valid_notebook(script):
    notebook = jupytext.read(script)
    nbformat.validate(notebook)
    assert notebook.metadata.jupytext.text_representation.format_name == "percent"
    assert notebook.metadata.kernelspec.name == "python3"
    assert notebook.cells[0].source.startswith(f"# {int(script.name[:2])}. ")
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            assert cell.source.count("$") % 2 == 0, cell.source
            assert cell.source.count("\\{") == cell.source.count("\\}"), cell.source
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert ast.dump(ast.parse(code)) == ast.dump(ast.parse(script.read_text(encoding="utf-8")))


def test_each_kind_of_check_can_fail(checks):
    x, one = sp.Symbol("x"), sp.Integer(1)
    a, b = sp.symbols("a b", commutative=False)
    for check, left, right, message in [
        (checks.prove, (x + 1) ** 2, x**2 - 2 * x + 1, "left over"),
        (checks.prove, [x, x], [x, -x], "left over"),
        (checks.prove, a * b, b * a, "left over"),
        (checks.prove, (x + 1) ** 2 - x**2 - 2 * x - 1, 0, "either sign"),
        (checks.prove, x / 2, 0.5 * x, "rounded"),
        (checks.refute, sp.sin(x) ** 2 + sp.cos(x) ** 2, 1, "not caught"),
        (checks.agree, one + one / 10**39, arb(1), "is not"),
        (checks.agree, [1, one / 10**60], [1, -one / 10**60], "is not"),
        (checks.agree, 0, arb(0), "tests nothing"),
        (checks.agree, 1, arb(1, 0.1), "too wide"),
        (checks.agree, 1, arb.nan(), "too wide"),
    ]:
        with pytest.raises(AssertionError, match=message):
            check("a wrong claim", left, right)


@pytest.mark.usefixtures("checks")
def test_a_sign_flipped_in_the_engine_fails_its_notebook(monkeypatch):
    original = sums.Lambda
    monkeypatch.setattr(sums, "Lambda", lambda point: -original(point))
    with pytest.raises(AssertionError, match=r"sums\.Lambda"):
        runpy.run_path(str(FOLDER / "04_m_matrix.py"))


@pytest.mark.usefixtures("checks")
def test_a_direction_test_without_its_error_bounds_fails_its_notebook(monkeypatch):
    monkeypatch.setattr(direction, "split", lambda matrix, weights: (matrix.mid(), 0 * matrix))
    with pytest.raises(AssertionError, match="DirectionTest"):
        runpy.run_path(str(FOLDER / "10_counting.py"))


def test_a_notebook_runs_in_jupyter_and_renders(tmp_path):
    render = runpy.run_path(str(FOLDER / "render.py"))["render"]
    html = render(FOLDER / "04_m_matrix.py", tmp_path).read_text(encoding="utf-8")
    assert "<title>4. The M matrix</title>" in html
    assert "numbers agree to 40 digits: kmatrix.M" in html


def test_the_functions_on_the_page_exist():
    names = set(re.findall(r"`(_\w+(?:\.\w+)+)`", PAGE))
    assert names
    for name in names:
        assert callable(pkgutil.resolve_name(f"glft_ref.{name}")), name


def test_the_tests_on_the_page_exist():
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("tests/test_*.py"))
    named = set(re.findall(r"`(test_\w+)`", PAGE))
    assert named
    assert not named - set(re.findall(r"^def (test_\w+)", source, re.MULTILINE))


def test_the_page_and_the_readme_link_to_exactly_the_notebooks():
    readme = (FOLDER / "README.md").read_text(encoding="utf-8")
    names = [path.name for path in NOTEBOOKS]
    assert names
    assert re.findall(r"\((\d\d_\w+\.py)\)", readme) == names
    links = dict(re.findall(r"^\[(\d+)\]: \.\./derivations/(\S+)$", PAGE, re.MULTILINE))
    assert links == {str(int(name[:2])): name for name in names}
    assert set(re.findall(r"\[(\d+)\](?!:)", PAGE)) == set(links)


def test_every_equation_that_the_code_cites_is_on_the_page():
    paths = [*NOTEBOOKS, *ROOT.glob("glft_ref/**/*.py")]
    source = "\n".join(path.read_text(encoding="utf-8") for path in paths)
    assert not set(re.findall(rf"\b{LABEL}", source)) - set(re.findall(LABEL, PAGE))


def test_a_printed_matrix_cites_the_numbers_of_the_page():
    printed = str(glft.kmatrix("rb", 120, nu="9.7", steps="all", digits=3))
    numbers = re.findall(rf"`{LABEL}` \| (\(\w+\))", PAGE)
    assert set(re.findall(r"Eq\. (\(\w+\))", printed)) == set(numbers) != set()
    assert not re.search(LABEL, printed)
