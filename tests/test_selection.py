"""`roots` and `curves` for one state, chosen by its name."""

from fractions import Fraction

import pytest

import glft_ref as glft


def test_an_atomic_state_brings_its_window_and_zero():
    options = {"digits": 20, "unit": "MHz"}
    (root,) = result = glft.roots("rb", 1240, state="33S", **options)
    assert str(root.shift) == str(glft.roots("rb", 1240, n=30, zero="33s", **options)[2].shift)
    assert result.settings.nu == (Fraction("29.77"), Fraction("29.97"))
    assert len(glft.roots("rb", 1240, nu=result.settings.nu)) == 2  # The trilobite is left out.
    assert "whose label, an estimate, fits 33s" in str(result)


def test_the_choice_is_that_of_the_labels_of_states():
    options = {"n": 10, "digits": 6}
    result = glft.curves("rb", "80,100", state="trilobite", jobs=1, **options)
    for point in result:
        states = glft.states("rb", point.R, **options)
        assert [str(x.nu) for x in point] == [
            str(x.root.nu) for x in states if x.label == "trilobite"
        ]
        assert 0 < len(point) < len(states)


def test_with_spins():
    def nus(state):
        return [str(x.nu) for x in glft.roots("rb87", 150, state=state, digits=10)]

    lower, upper = nus("13s,F=1"), nus("13s1/2,f=2")
    assert lower
    assert upper
    assert nus("13s") == sorted(lower + upper)


def test_the_name_is_stored_and_keeps_checkpoints_apart(glft_command, tmp_path):
    assert glft_command("curves rb --R 100,120 --state 13s --jobs 1 -o s.json").exit_code == 0
    again = glft.rerun("s.json", checkpoint="kept")
    assert [len(point) for point in again] == [1, 1]
    assert str(glft.load("s.json")) == str(again)
    with pytest.raises(glft.InputError, match="other settings"):
        glft.rerun("s.json", checkpoint="kept", state=None)


@pytest.mark.parametrize(
    ("problem", "state", "message"),
    [
        ("rb", "trilobite", "n: trilobite needs a manifold"),
        ("rb", "trilobyte", "did you mean 'trilobite'"),
        ("rb", "30", "state: '30' is no atomic state"),
        ("rb", "33s,F=1", "state: this problem has no spins"),
        ("rb", "30h", "state: 30h is degenerate"),
        ("rb87", "33s,F=3", "state"),
        ("rb87", "33s,triplett", "state: write"),
        ("rb87", "31d", "state: say which j"),
    ],
)
def test_a_bad_name_is_refused(problem, state, message):
    with pytest.raises(glft.InputError, match=message):
        glft.roots(problem, 1240, state=state)


def test_a_figure_of_dipoles_shows_that_state_alone():
    result = glft.roots("rb", 100, n=10, state="13s", digits=6)
    (marks,) = glft.plot(result, colour="dipole").axes[0].collections
    assert marks.get_offsets()[:, 1].tolist() == pytest.approx([float(result[0].shift)], rel=1e-4)
