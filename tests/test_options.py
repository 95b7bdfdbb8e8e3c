"""An option is understood or refused, never guessed."""

from functools import partial

import numpy as np
import pytest

import glft_ref as glft
from glft_ref._problem.exact import flag

PLACE = {"R": [100], "n": 10}
ROWS = [(100, "9.8")]
roots = partial(glft.roots, "rb", R=100, n=10)
curves = partial(glft.curves, "rb", **PLACE)
compare = partial(glft.compare, "rb", ROWS, n=10, jobs=1)
converge = partial(glft.converge, "rb", **PLACE, families="l_max", sizes=[20], jobs=1)


def test_the_spellings_of_a_switch():
    assert all(flag(x, "x") is True for x in (True, np.True_, 1, "yes", "True", "on"))
    assert all(flag(x, "x") is False for x in (False, np.False_, 0, "no", "False", "0", None))


def test_no_means_no():
    assert roots(polarization="no") == roots() != roots(polarization="yes")
    assert compare(complete="no").request()["complete"] is False
    assert converge(richardson="no").request()["richardson"] is False
    assert not converge(richardson="no").richardson


def test_no_needs_no_polarizability():
    wave = {"model": "table", "quantity": "length", "x": [0, 1], "values": [1, 1]}
    problem = glft.Problem(atom="H", phase_shifts={"S": wave})
    assert len(glft.roots(problem, R=100, n=10, polarization="no"))
    with pytest.raises(glft.InputError, match="no polarizability"):
        glft.roots(problem, R=100, n=10, polarization="yes")


@pytest.mark.parametrize("bad", ["maybe", 2.5, [False]])
@pytest.mark.parametrize(
    ("function", "field"),
    [
        (roots, "polarization"),
        (partial(glft.levels, "sr", "30s"), "polarization"),
        (partial(glft.first_order, "rb", **PLACE), "polarization"),
        (compare, "complete"),
        (converge, "richardson"),
        (lambda **keys: glft.compare("rb", {"rows": ROWS} | keys), "relative"),
        (curves, "jobs"),
        (curves, "progress"),
        (curves, "executor"),
        (partial(glft.verify_golden, "tiny-steps"), "seed"),
        (partial(glft.verify_golden, "tiny-steps"), "sample"),
        (lambda **keys: glft.plot(roots(), **keys), "zoom"),
        (partial(glft.read_curves, "mine.csv"), "skip_rows"),
        (partial(glft.read_curves, "mine.csv"), "delimiter"),
    ],
)
def test_a_bad_option_is_refused_by_name(function, field, bad):
    with pytest.raises(glft.InputError, match=field.replace("_", ".")):
        function(**{field: bad})


def test_a_checkpoint_is_not_a_switch():
    with pytest.raises(glft.InputError, match="checkpoint"):
        curves(checkpoint=True)


def test_a_bad_zoom_is_refused_before_the_search(glft_command, monkeypatch):
    monkeypatch.setitem(vars(glft), "crossings", lambda **_: pytest.fail("work was begun"))
    result = glft_command("crossings rb --R 1050:1130 --n 30 --zoom widest -o x.png")
    assert result.exit_code == 2
    assert "zoom: must be an index" in result.stderr
