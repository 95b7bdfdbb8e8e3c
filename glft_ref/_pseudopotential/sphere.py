"""Real spherical harmonics in doubles. The recurrence is normalized, so no l overflows."""

from collections.abc import Iterator

import numpy as np

from .._numerics.arrays import Array


def real_harmonics(top: int, directions: Array) -> Iterator[tuple[Array, Array]]:
    """For each l up to `top`, Y[m, i] and its gradient [m, i, 3] on the unit sphere.

    `directions[i]` is a unit vector, and m runs from -l to l. Y = p_lm(z) times √2 Re (x + iy)^m
    for m > 0, and √2 Im (x + iy)^|m| for m < 0, as in `solid_harmonics`.
    """
    x, y, z = directions.T
    orders = np.arange(top + 1)[:, None]
    powers = np.cumprod([np.ones_like(x), *[x + 1j * y] * top], axis=0)
    rates = orders * np.roll(powers, 1, axis=0) * np.sqrt(2)
    powers = powers * np.where(orders, np.sqrt(2), 1)
    p, before = np.zeros((2, top + 2, len(z)))
    diagonal = 1 / np.sqrt(4 * np.pi)
    for l in range(top + 1):
        m, new = orders[:l], np.zeros_like(p)
        lower = np.sqrt(((l - 1) ** 2 - m * m) / (4 * (l - 1) ** 2 - 1))
        new[:l] = np.sqrt((4 * l * l - 1) / (l * l - m * m)) * (z * p[:l] - lower * before[:l])
        new[l], diagonal = diagonal, diagonal * np.sqrt((2 * l + 3) / (2 * l + 2))
        p, before, m = new, p, orders[: l + 1]
        by_x, by_z = p[: l + 1] * rates[: l + 1], np.sqrt((l - m) * (l + m + 1)) * p[1 : l + 2]
        parts = np.stack(
            [p[: l + 1] * powers[: l + 1], by_x, 1j * by_x, by_z * powers[: l + 1]], axis=-1
        )
        real = np.concatenate([parts[:0:-1].imag, parts.real])
        outward = (real[..., 1:] * directions).sum(axis=-1, keepdims=True)
        yield real[..., 0], real[..., 1:] - outward * directions
