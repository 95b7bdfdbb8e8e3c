"""Numbers that carry a first derivative along each of two directions, and the mixed one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .balls import Scalar, reciprocal, square_root


@dataclass(frozen=True, slots=True)
class Dual:
    """value + first ε + second ε' + mixed εε', with ε² = ε'² = 0. Put it left of a scalar."""

    value: Scalar
    first: Scalar = 0
    second: Scalar = 0
    mixed: Scalar = 0

    def __add__(self, other: Any) -> "Dual":
        y = other if isinstance(other, Dual) else Dual(other)
        return Dual(
            self.value + y.value, self.first + y.first, self.second + y.second, self.mixed + y.mixed
        )

    def __sub__(self, other: Any) -> "Dual":
        return self + other * -1

    def __mul__(self, y: Any) -> "Dual":
        a, b, c, d = self.value, self.first, self.second, self.mixed
        if not isinstance(y, Dual):
            return Dual(a * y, b * y, c * y, d * y)
        mixed = a * y.mixed + b * y.second + c * y.first + d * y.value
        return Dual(a * y.value, a * y.first + b * y.value, a * y.second + c * y.value, mixed)

    def through(self, derivatives: Sequence[Scalar]) -> "Dual":
        """A function of this number, from the function and two derivatives at `value`."""
        f, df, ddf = derivatives[:3]
        mixed = df * self.mixed + ddf * self.first * self.second
        return Dual(f, df * self.first, df * self.second, mixed)

    def reciprocal(self) -> "Dual":
        x = reciprocal(self.value)
        return self.through([x, -x * x, 2 * x * x * x])

    def sqrt(self) -> "Dual":
        root = square_root(self.value)
        x = reciprocal(root)
        return self.through([root, x / 2, -x * x * x / 4])
