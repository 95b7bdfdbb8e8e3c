"""Show that each error term has a test that fails without it: `python -m validation.bounds`.

Each row of `TERMS` removes one term or guard from a copy of the package, and runs one test of
tests/test_bounds.py, which must then fail by an assertion. A test that passes, raises another error
or runs out of time makes the exit status 1. Arguments select the rows whose file or test has one
of them in its name. A new bound gets a test and a row.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from xml.etree import ElementTree

ROOT = Path(__file__).parent.parent
SECONDS = 60
CAUGHT = "fails by assertion"


class Term(NamedTuple):
    """`text` occurs once in `file`, under glft_ref. With `replacement` instead, `test` fails."""

    file: str
    text: str
    replacement: str
    test: str


# For each file and test: the text, and its replacement.
_TABLE = {
    ("_numerics/chebyshev.py", "test_the_interpolation_remainder"): [
        ("return 8 * bound /", "return 0 * bound /"),
        ("arb(count ** (2 * order))", "arb(1)"),
        ("(rest + x.abs_upper())", "(x.abs_upper())"),
        (" + error * magnified * UNIT", ""),
        ("[[x * UNIT for x in self.errors]]", "[[0 * x for x in self.errors]]"),
        ("if inside else None", "if True else None"),
    ],
    ("_numerics/chebyshev.py", "test_the_error_of_a_derivative_on_a_short_interval"): [
        ("(2 * order)) * scale", "(2 * order))"),
    ],
    ("_numerics/chebyshev.py", "test_the_remainder_is_refused_where_it_is_not_derived"): [
        ("if 3 * order <= count", "if True"),
        ("if reach < MIN_REACH:", "if False:"),
        ("if count < _MIN_POINTS:", "if False:"),
    ],
    ("_numerics/chebyshev.py", "test_the_radius_of_a_sample"): [
        ("lagrange = 2", "lagrange = 1"),
    ],
    ("_special/radial_series.py", "test_the_taylor_tail"): [
        ("[tail * UNIT, ", "[0 * UNIT, "),
        ("tail * (len(terms) + 1) / self.step", "tail / self.step"),
        (" + self._tails", ""),
    ],
    ("_special/radial_series.py", "test_the_terms_after_a_series_at_least_halve"): [
        (".max(abs(a[-2]) / 2).max(abs(a[-3]) / 4)", ""),
        (".max(abs(a[-3]) / 4)", ""),
        ("2 * ratio + (", "("),
        ("(4 * abs(alpha) + 8 * beta)", "0"),
    ],
    ("_special/radial_series.py", "test_a_series_refuses_what_lies_outside_its_cell"): [
        ("if not abs(x) <= 1:", "if False:"),
        ("/ self._step) <= 1:", "/ self._step) <= 100:"),
    ],
    ("_special/coulomb_table.py", "test_the_error_of_the_table"): [
        ("[x * unit for x", "[x * 0 for x"),
        ("if abs(x) <= ONE", "if True"),
    ],
    ("_special/asymptotic.py", "test_the_remainder_of_the_decaying_series"): [
        ("total + term * UNIT,", "total,"),
        (" + terms * term * UNIT", " + term * UNIT"),
    ],
    ("_special/asymptotic.py", "test_the_remainder_of_the_growing_series"): [
        (" * 2 ** (nu + terms + 1)", ""),
    ],
    ("_special/near_core.py", "test_the_tail_near_the_core"): [
        ("value + tail", "value"),
    ],
    ("_molecules/dimer.py", "test_the_glft_at_the_middle_of_the_pair"): [
        (" + (green - green)", ""),
    ],
    ("_special/coulomb.py", "test_the_radii_of_the_arguments"): [
        (" + a * dnu", ""),
        (" + b * dr", ""),
    ],
    ("_special/coulomb.py", "test_a_ball_beyond_cauchys_disc_gives_nan"): [
        ("if nu.rad() < RATE_REACH", "if True"),
    ],
    ("_special/bounds.py", "test_the_radii_of_the_arguments"): [
        ("k2 * f", "0 * f"),
        ("k2 * d", "0 * d"),
    ],
    ("_special/bounds.py", "test_cauchys_factor"): [
        ("factorial(order) * 5**order", "factorial(order)"),
        ("factorial(order) * 5**order", "5**order"),
    ],
    ("_special/bounds.py", "test_the_bounds_on_a_complex_disc"): [
        ("2 * _barrier(least - 1, t).exp()", "2"),
        ("arb.pi() * radius + ", ""),
        (" + rate * t * radius / least", ""),
        ("most * f", "f"),
    ],
    ("_special/bounds.py", "test_the_bounds_are_no_less_than_those_derived"): [
        ("regular = 2 * ", "regular = "),
        ("_barrier(least - 1, t)", "_barrier(least, t)"),
        ("_barrier(most + 1, t)", "_barrier(most, t)"),
        (" * (t / (4 * (most + 1))).sqrt().max(arb(1))", ""),
        (" + (most * most - centre * centre) / (2 * r)", ""),
        ("growth = start * ", "growth = "),
        ("most * d", "d"),
        ("2 * rate * f", "rate * f"),
        ("2 * rate * d", "rate * d"),
    ],
    ("_special/derivatives.py", "test_the_third_derivative"): [
        (" + third * x * h * h", ""),
        (" + 2 * third * h * h", ""),
        ("second + 2 * third * h,", "second,"),
    ],
    ("_special/derivatives.py", "test_a_table_may_belong_to_either_end_of_the_ball"): [
        ("x * 2 * r.rad()", "x * r.rad()"),
    ],
    ("_molecules/paths.py", "test_a_wave_that_was_left_out_may_wake_on_a_box"): [
        ("y if self._still_silent else", "y if True else"),
    ],
    ("_special/derivatives.py", "test_the_drift_in_r"): [
        ("elif not r.is_exact():", "elif False:"),
        ("cauchy_factor(order) * y", "(order != 1) * cauchy_factor(order) * y"),
        ("cauchy_factor(order) * y", "(order != 2) * cauchy_factor(order) * y"),
    ],
    ("_special/derivatives.py", "test_a_ball_beyond_cauchys_disc_gives_nan"): [
        ("nu.rad() < RATE_REACH and ", ""),
    ],
    ("_theory/atom.py", "test_the_least_sine"): [
        ("gaps[0].min(gaps[1])", "gaps[0]"),
        ("gaps[0].min(gaps[1])", "gaps[1]"),
        ("disc(1, steepest)", "disc(1, 0)"),
        (" * stretch(disc(ball(centre), ball(radius)), self.threshold)", ""),
        ("(2 * rate.abs_upper())", "rate.abs_upper()"),
    ],
    ("_theory/atom.py", "test_no_least_sine_where_poles_may_be_complex"): [
        ("rate.real.lower()", "rate.real.mid()"),
    ],
    ("_theory/atom.py", "test_the_disc_from_another_threshold"): [
        ("disc(middle, size), threshold", "disc(middle, 0), threshold"),
    ],
    ("_theory/energy.py", "test_the_energy_on_a_circle"): [
        ("self.nu = disc(c, r)", "self.nu = disc(c, 0)"),
        ("1 / ((c - r) * (c - r)) - 1 / (c * c)", "0"),
        ("disc(0, self._largest)", "disc(0, 1)"),
        ("disc(0, bound)", "disc(0, 0)"),
        ("1 / series.least_sine(*self._circle) + ", ""),
        (" + self._largest + 2", " + 2"),
    ],
    ("_theory/energy.py", "test_a_cotangent_can_exceed_the_cosecant"): [
        ("self._largest + 2", "self._largest"),
    ],
    ("_engine/model.py", "test_the_share_of_the_poles_in_the_bound"): [
        ("self._size) + poles)", "self._size))"),
        (" - abs(position - middle)", ""),
    ],
    ("_engine/model.py", "test_the_error_of_a_model"): [
        ("unit * bound", "0 * bound"),
    ],
    ("_engine/model.py", "test_a_model_off_the_centre_has_a_smaller_disc"): [
        (" - abs(self.centre - outer)", ""),
    ],
    ("_engine/inertia.py", "test_a_pivot_that_may_vanish_decides_nothing"): [
        ("elif not pivot > 0:", "elif False:"),
        ("if determinant > ZERO and (", "if ("),
        (" and all(x > 0 for _, x in pivots(rows))", ""),
    ],
    ("_engine/count.py", "test_the_count_passes_a_pole_unchanged"): [
        ("count += rank", "pass"),
    ],
    ("_engine/direction.py", "test_the_spread_of_a_matrix"): [
        ("(x / w).abs_upper()", "0"),
        ("(x / w).abs_upper()", "x.abs_upper() / 4"),
    ],
    ("_engine/direction.py", "test_the_mean_value_form_of_a_ratio"): [
        (" + slope * h * UNIT", ""),
    ],
    ("_engine/direction.py", "test_no_direction_is_claimed_against_a_root"): [
        ("model.taylor(centre + h * UNIT, 1)", "model.taylor(centre, 1)"),
        (" - self._slope_spread + least", " + least"),
        (" - self._slope_spread - most", " - most"),
        ("(x + self._h) * (x + self._h)", "x * x"),
        ("(x - self._h) * (x - self._h)", "x * x"),
        ("if all(x > self._h for x in distances):", "if True:"),
        ("least -= spread", "pass"),
        ("most += spread", "pass"),
        ("self._gain - poles", "self._gain"),
        (" + arb_mat(slope) * (h * UNIT)", ""),
        ("if far else arb(1)", "if far else arb(0)"),
        ("gamma_spread + spread * h", "spread * h"),
        ("gamma_spread + spread * h", "gamma_spread + self._floor * h"),
    ],
    ("_engine/direction.py", "test_a_ratio_may_lie_anywhere_in_its_ball"): [
        (" - spread * (1 / h)", ""),
    ],
    ("_engine/direction.py", "test_the_gain_beside_a_pole"): [
        ("h * h * t * t if far", "arb(0) if far"),
    ],
    ("_engine/isolate.py", "test_the_phases_are_taken_on_the_whole_interval"): [
        ("centre + h * UNIT", "centre"),
    ],
    ("_engine/folds.py", "test_lagranges_remainder_at_a_fold"): [
        ("polynomial(UNIT) + lagrange * UNIT", "polynomial(UNIT)"),
        ("_ORDER * lagrange * UNIT", "lagrange * UNIT"),
        ("centre + h * UNIT", "centre"),
    ],
    ("_engine/folds.py", "test_the_other_pivots_keep_their_signs_at_a_fold"): [
        (" and all(sign(coefficient(x, 0)) for x in far)", ""),
    ],
    ("_engine/isolate.py", "test_the_frozen_counts"): [
        ("x.lower() for x in ratios", "x.mid() for x in ratios"),
        ("x.upper() for x in ratios", "x.mid() for x in ratios"),
        ("(upper, 1), (lower, 1), (upper, 0)", "(lower, 1)"),
        ("if not DirectionTest(", "if False and DirectionTest("),
    ],
    ("_engine/branch.py", "test_gershgorins_discs"): [
        ("if j != i", "if False"),
    ],
    ("_engine/branch.py", "test_a_curve_stays_in_its_box"): [
        (" and box.contains_interior(swept)", ""),
        ("nu + slope * ball(reach) * UNIT", "nu"),
        ("Surface(root, box,", "Surface(root, nu,"),
    ],
    ("_engine/branch.py", "test_a_box_spans_the_parameter"): [
        (" + reach * UNIT", ""),
    ],
    ("_engine/branch.py", "test_a_slope_needs_a_definite_norm"): [
        ("is_positive(self.norm) or is_positive(-self.norm)", "True"),
    ],
    ("_problem/phases.py", "test_both_sides_of_a_kink"): [
        ("for side in sides)", "for side in sides[:1])"),
        ("for side in sides)", "for side in sides[order:])"),
        ("return hull(sides)", "return sides[0]"),
        ("*[arb.nan()] * like.prec", "0"),
    ],
    ("_problem/phases.py", "test_the_continuation_across_threshold"): [
        ("power(size, 2 * L + 1) * UNIT", "arb(0)"),
        ("(L + 0.5) * ", "L * "),
        (" * k2[1] if L", " if L"),
        ("if L else arb.nan()", "if L else arb(0)"),
    ],
    ("_problem/formulas.py", "test_the_logarithm_at_threshold"): [
        ("most * (most * most).max(arb(1))", "0"),
        ("(most * most).max(arb(1))", "1"),
        ("(most * most).max(arb(1))", "most * most"),
    ],
    ("_exploring/minimum.py", "test_the_newton_box"): [
        ("box.curvature > 0 and ", ""),
        (" and abs(offset) < ball(reach)", ""),
        (" + box.slope * offset", ""),
    ],
    ("_exploring/minimum.py", "test_the_height_of_a_corner"): [
        (" + box.slope * ball(reach) * UNIT", ""),
    ],
    ("_exploring/sample.py", "test_a_trend_needs_a_proved_sign"): [
        ("slope > doubt", "slope > 0"),
        ("slope < -doubt", "slope < 0"),
    ],
}
TERMS = [Term(file, *change, test) for (file, test), rows in _TABLE.items() for change in rows]


def outcome(folder: Path, tests: Iterable[str], seconds: float, *flags: str) -> str:
    """How these tests end in a copy of the project. `flags` go to Python."""
    report = folder / "report.xml"
    report.unlink(missing_ok=True)
    names = [f"tests/test_bounds.py::{test}" for test in tests]
    command = [sys.executable, *flags, "-m", "pytest", "-x", "--tb=line", f"--junitxml={report}"]
    settings = {"PYTHONPATH": str(folder), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    try:
        status = subprocess.run(
            [*command, *names],
            cwd=folder,
            env=os.environ | settings,
            capture_output=True,
            timeout=seconds,
        ).returncode
    except subprocess.TimeoutExpired:
        return "runs out of time"
    if status == 0:
        return "passes"
    failure = ElementTree.parse(report).find(".//failure") if report.exists() else None
    if failure is None:
        return "does not run"
    message = failure.get("message", "")
    asserted = message.startswith(("assert ", "AssertionError", "Failed: DID NOT RAISE"))
    return CAUGHT if asserted else f"raises {message.splitlines()[0]}"


def without(term: Term, folder: Path) -> str:
    """The outcome of a term's test while the copy lacks it."""
    path = folder / "glft_ref" / term.file
    source = path.read_text("utf-8")
    if source.count(term.text) != 1:
        return "is not run, since the text does not occur exactly once"
    path.write_text(source.replace(term.text, term.replacement), "utf-8")
    try:  # -B, or the next run might take this one's bytecode for its own.
        return outcome(folder, [term.test], SECONDS, "-B")
    finally:
        path.write_text(source, "utf-8")


def main(words: Sequence[str] = ()) -> int:
    terms = [x for x in TERMS if not words or any(w in x.file or w in x.test for w in words)]
    if not terms:
        print("no row matches")
        return 1
    with TemporaryDirectory() as name:
        folder = Path(name)
        for part in ("glft_ref", "tests", "validation"):
            shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("*.pyc"))
        shutil.copy(ROOT / "pyproject.toml", folder)
        intact = outcome(folder, sorted({x.test for x in terms}), 5 * SECONDS)
        if intact != "passes":
            print(f"with nothing removed, a test {intact}")
            return 1
        caught = 0
        for term in terms:
            result = without(term, folder)
            caught += result == CAUGHT
            change = f"{term.file}: {term.text!r} -> {term.replacement!r}"
            print(
                "ok " if result == CAUGHT else "BAD", f"{change}: {term.test} {result}", flush=True
            )
    print(f"{caught} of {len(terms)} removals make their test fail")
    return int(caught < len(terms))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
