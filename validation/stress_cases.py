"""Random problems of every kind, extremes included. A seed always gives the same one.

The mix is cheap on purpose: mostly n = 4 to 12, narrow windows and few digits.
"""

from decimal import Decimal
from fractions import Fraction
from itertools import product
from random import Random
from typing import Any, NamedTuple

KINDS = {"dimer": 74, "spins": 17, "perturbers": 9}
"""Each kind's share, in percent."""

_TERMS = ("1S0", "3S1", "1P1", "3P0", "3P1", "3P2")
_MODELS = (
    ("rational", "table", "effective_range", "modified_effective_range"),
    ("rational", "table", "constant_volume", "polarization"),
    ("rational", "table", "polarization"),
)
_SOLIDS = {
    "tetrahedron": [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)],
    "triangle": [(1, -1, 0), (0, 1, -1), (-1, 0, 1)],
    "corner": [(1, 0, 0), (0, 1, 0), (0, 0, 1)],
    "pyramid": [(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (0, 0, 1)],
    "mirror pair": [(2, 1, 2), (2, -1, 2)],
    "line": [(1, 2, 2), (-1, -2, -2)],
}


class Case(NamedTuple):
    """The arguments of `roots`. If `weak`, no root moves by as much as 1e-4 in ν."""

    kind: str
    problem: dict[str, Any]
    options: dict[str, Any]
    weak: bool


class _Dice(Random):
    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def pick(self, weights: dict[Any, float]) -> Any:
        return self.choices(list(weights), list(weights.values()))[0]

    def number(self, low: float, high: float, places: int = 3) -> Fraction:
        return Fraction(f"{self.uniform(low, high):.{places}f}")

    def signed(self, low: float, high: float) -> Fraction:
        return self.choice((-1, 1)) * self.number(low, high)

    def power(self, low: int, high: int) -> Fraction:
        return Fraction(10) ** self.randint(low, high)


def draw(seed: int) -> Case:
    """The case of this seed. Its numbers are exact, and written as text."""
    dice = _Dice(seed)
    kind, weak = dice.pick(KINDS), dice.chance(0.22)
    large = dice.chance(0.04 if kind == "dimer" else 0.01)
    n = dice.randint(20, 80) if large else dice.randint(4, 12 if kind == "dimer" else 8)
    places = {"inside": 56, "deep": 8, "turning point": 14, "outside": 16, "far": 6 * (n < 9)}
    R = _distance(dice, n, dice.pick(places))
    defects = _defects(dice, n, kind == "spins")
    problem, options = {"dimer": _dimer, "spins": _spins, "perturbers": _perturbers}[kind](
        dice, n, R, weak
    )
    options |= {
        "nu": _window(dice, n, defects, weak),
        "digits": dice.pick({3: 2, 6: 10, 10: 6, 25: 1}),
        "method": dice.choice(("glft", "green")),
    }
    return Case(kind, _as_text({"quantum_defects": defects} | problem), _as_text(options), weak)


def _as_text(data: Any) -> Any:
    if isinstance(data, dict):
        return {str(key): _as_text(x) for key, x in data.items()}
    if isinstance(data, list | tuple):
        return [_as_text(x) for x in data]
    if not isinstance(data, Fraction):
        return data
    decimal = Decimal(data.numerator) / data.denominator
    return str(decimal if decimal == data else data)


def _distance(dice: _Dice, n: int, place: str) -> Fraction:
    """R, where the turning point of the manifold is 2n²."""
    if place == "deep":
        return dice.number(1, 9) * dice.power(-1, 0)
    if place == "turning point":
        return 2 * n * n + dice.choice((0, 1, 1)) * dice.signed(1, 9) * dice.power(-9, 0)
    low, high = {"inside": (0.2, 1.9), "outside": (2.05, 4), "far": (5, 15)}[place]
    return dice.number(low * n * n, high * n * n, 2)


def _defects(dice: _Dice, n: int, by_j: bool) -> list[Any]:
    """Ordinary, integer, tiny, equal and nearly equal defects, and Ritz series."""
    drawn: list[list[Fraction]] = []

    def series() -> list[Fraction]:
        repeats = 10 * bool(drawn)
        style = dice.pick(
            {"plain": 45, "Ritz": 15, "integer": 8, "tiny": 10, "equal": repeats, "close": repeats}
        )
        if style in ("equal", "close"):
            first, *rest = dice.choice(drawn)
            step = dice.power(-18, -4) * (style == "close")
            drawn.append([first + dice.randint(0, 1) + step, *rest])
        elif style == "integer":
            drawn.append([Fraction(dice.randint(0, 3))])
        elif style == "tiny":
            drawn.append([dice.signed(1, 9) * dice.power(-16, -3)])
        else:
            drawn.append([dice.number(0, 3.5), *[dice.signed(0.05, 0.9)] * (style == "Ritz")])
        return drawn[-1]

    return [
        {f"{2 * l + s}/2": series() for s in (-1, 1)}
        if by_j and l and dice.chance(0.6)
        else series()
        for l in range(min(dice.choice((0, 1, 1, 2, 2, 3, 4)), n - 2))
    ]


def _window(dice: _Dice, n: int, defects: list[Any], weak: bool) -> list[Fraction]:
    """Around a level, ending on one, very narrow, or a whole unit of ν."""
    series = [x for entry in defects for x in (entry.values() if type(entry) is dict else [entry])]
    level = n - dice.choice([Fraction(0), *(x[0] % 1 for x in series if dice.chance(0.6))])
    below, above = dice.number(0.02, 0.4), dice.number(0.01, 0.2)
    style = dice.pick({"around": 60, "on": 18 * (not weak), "narrow": 7 * (not weak), "unit": 12})
    if style == "on":
        below, above = dice.choice(((below, 0), (below, 0), (0, above)))
    elif style == "narrow":
        below, above = (x * dice.power(-12, -2) for x in (below, above))
    elif style == "unit":
        below, above = below + Fraction(3, 10), Fraction(7, 10) - below
    return [level - below, level + above]


def _wave(dice: _Dice, L: int, n: int, R: Fraction, weak: bool) -> dict[str, Any]:
    """Any model. `size` is about tan δ/k^(2L+1), which is ordinary when δ is near 1 at k = 1/n."""
    scale = dice.pick({1: 70, dice.power(-8, -2): 12, dice.power(2, 12): 18})
    scale = dice.power(-30, -18) if weak else scale
    size = dice.signed(0.1, 3) * n ** (2 * L + 1) * scale
    wave: dict[str, Any] = {"model": dice.choice(_MODELS[L])}
    if wave["model"] == "rational":
        # A zero of the numerator is a resonance, and one of the denominator a Ramsauer minimum.
        wave["numerator"] = [1, 0, *[dice.signed(0.3, 9) * n * n] * (not weak and dice.chance(0.5))]
        wave["denominator"] = [size, *[size * dice.signed(0.3, 3) * n] * dice.chance(0.5)]
    elif wave["model"] == "table":
        wave |= _table(dice, L, n, R, min(scale, 1), size)
    elif wave["model"] == "constant_volume":
        wave["scattering_length"] = Fraction(f"{abs(size) ** (1 / 3):.3e}") * (
            1 if size > 0 else -1
        )
    elif wave["model"] == "polarization":
        wave["polarizability"] = dice.number(1, 9) * n * n * scale
    else:
        wave |= {"scattering_length": size, "polarizability": dice.number(0, 3) * n * n * scale}
        if wave["model"] == "modified_effective_range":
            wave["polarizability"] = dice.number(0, 3) * n * n * min(scale, 1)
            wave["higher_terms"] = [size * dice.signed(0, 9) for _ in range(dice.randint(0, 2))]
    if wave["model"] != "table" and dice.chance(0.3):
        wave["k_min"] = dice.number(0.01, 1 / n)
    return wave | {"imaginary_k": dice.choice(("cot", "amplitude"))}


def _table(dice: _Dice, L: int, n: int, R: Fraction, scale: Any, size: Fraction) -> dict[str, Any]:
    """Phases, lengths or volumes, on a grid that reaches the k of a perturber at R/2."""
    rows, last = dice.randint(4, 7), Fraction(f"{max(2.1 / R**0.5, 1.5 / n):.2f}")
    ks = [
        min(Fraction(1, 100), last / 25),
        *(last * Fraction(i * i, 25) for i in range(2, rows + 2)),
    ]
    ks[-1] = max(ks[-1], last)
    if L < 2 and scale == 1 and dice.chance(0.4):
        quantity, values = ("length", "volume")[L], [size * dice.number(0.5, 1.5) for _ in ks]
    else:
        steps = [dice.signed(0.001, 0.01), *(dice.number(-0.6, 1.1) for _ in ks[1:])]
        quantity, values = "radians", [sum(steps[: i + 1]) * scale for i in range(len(ks))]
    interpolation = dice.choice(("linear", "cubic"))
    return {"x": ks, "values": values, "quantity": quantity, "interpolation": interpolation}


Parts = tuple[dict[str, Any], dict[str, Any]]
"""A kind's keys of the problem, and its options."""


def _dimer(dice: _Dice, n: int, R: Fraction, weak: bool) -> Parts:
    m = dice.pick({0: 60, 1: 27, 2: 13})
    names = dice.choice([x for x in ("S", "P", "D", "SP", "SP", "PD", "SD", "SPD") if _top(x) >= m])
    waves = {name: _wave(dice, "SPD".index(name), n, R, weak) for name in names}
    return {"phase_shifts": waves}, {"R": R, "symmetry": ("sigma", "pi", "delta")[m]}


def _top(names: str) -> int:
    return "SPD".index(names[-1])


def _spins(dice: _Dice, n: int, R: Fraction, weak: bool) -> Parts:
    I = Fraction(dice.choice((0, 1, 1, 2, 3, 3, 5, 7)), 2)
    terms = dice.sample(_TERMS, dice.pick({1: 30, 2: 40, 3: 22, 6: 8}))
    waves = {term: _wave(dice, "SP".index(term[1]), n, R, weak) for term in terms}
    if dice.chance(0.2):  # Terms that scatter alike make roots coincide.
        waves = {term: next(x for t, x in waves.items() if t[1] == term[1]) for term in terms}
    A = dice.pick({0: 15, dice.power(-6, 3): 35, dice.number(1000, 10**5 * min(1, 8 / n) ** 3): 50})
    problem = {"phase_shifts": waves, "nuclear_spin": I, "hyperfine_mhz": A * dice.choice((-1, 1))}
    if I and dice.chance(0.3):
        problem["k_threshold"] = I + dice.choice((-1, 1)) * Fraction(1, 2)
    largest = I + max(int(term[2]) for term in terms)
    omega = dice.choice((-1, 1)) * (largest - min(dice.choice((0, 0, 1, 1, 2, 3)), int(largest)))
    return problem, {"R": R, "omega": omega}


def _perturbers(dice: _Dice, n: int, R: Fraction, weak: bool) -> Parts:
    style = dice.pick({"general": 35, "shape": 35, "solid": 20, "close": 10})
    if style == "shape":
        count, options = _shape(dice, R)
    else:
        positions = _positions(dice, R, style)
        count, options = len(positions), {"positions": positions}
    names = dice.pick({"S": 3 * count * count, "SP": 12, "P": 6})
    waves = {name: _wave(dice, "SP".index(name), n, R, weak) for name in names}
    return {"phase_shifts": waves}, options


def _shape(dice: _Dice, R: Fraction) -> tuple[int, dict[str, Any]]:
    shape = dice.choice(("linear", "one-sided", "bent", "ring"))
    count = dice.randint(2, {"ring": 5, "one-sided": 3}.get(shape, 2))
    equal = shape != "one-sided" and dice.chance(0.7)
    distances = [R if equal else R * (1 + i * dice.number(0.15, 0.2)) for i in range(count)]
    options: dict[str, Any] = {"shape": shape, "distances": distances}
    if shape == "ring":
        options["count"] = count
    if shape == "bent":
        options["angle"] = dice.pick({dice.number(10, 350, 1): 6, 90: 1, 180: 1, "179.9999": 1})
    return count, options


def _positions(dice: _Dice, R: Fraction, style: str) -> list[list[Fraction]]:
    """Anywhere; on a solid, perhaps slightly distorted; or two that almost touch."""
    if style == "solid":
        corners = dice.choice(list(_SOLIDS.values()))
        scale = R * Fraction(f"{sum(x * x for x in corners[0]) ** -0.5:.2f}")
        positions = [[scale * x for x in corner] for corner in corners]
        positions[0][1] += dice.chance(0.3) * dice.power(-12, -2)
        return positions
    directions = [x for x in product(range(-6, 7), repeat=3) if 16 <= sum(y * y for y in x) <= 49]
    count = 1 if style == "close" else dice.pick({1: 15, 2: 40, 3: 25, 4: 12, 5: 8})
    positions = [[R * x / 5 for x in direction] for direction in dice.sample(directions, count)]
    if style == "close":
        positions.append([x + dice.signed(0.02, 0.5) for x in positions[0]])
    return positions
