"""The GLFT K matrix exactly as the paper writes it, from the sums over l to the determinant."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import count

from . import inputs, phases
from .coulomb import regular_part
from .frame import Frame
from .numbers import Exact, Matrix, Number, cos_pi, sin_pi
from .whittaker import Pair

_LARGEST_DENSE_BLOCK = 12


class Literal(Frame):
    """The paper's matrices at one ν and R, for Σ, Π or Δ symmetry.

    `closed_channels` is N_c; None takes as many as change the result at `dps` digits. `l_max` is
    where the sums in M stop; None takes their limits from the closed forms. Matrices in L are
    indexed like `waves`, and matrices in l like `channels`, which starts at l = m. At least one
    wave must scatter, and tan δ must be finite.

    With a D wave, Σ_l (𝒥 𝒩 - 𝒰 𝒱) grows in proportion to l_max + 1. A cut sum is left as it is,
    and None takes the finite part: the constant term in powers of l_max + 1.
    """

    def __init__(
        self,
        problem: inputs.Problem,
        nu: Exact,
        R: Exact,
        symmetry: str = "sigma",
        closed_channels: int | None = None,
        l_max: int | None = None,
        dps: int = 50,
    ):
        super().__init__(problem, nu, R, symmetry, dps)
        self.closed_channels, self.l_max = closed_channels, l_max
        ratios = phases.phase_ratios(self.ctx, problem, self.m, self.k_squared)
        self.tan_delta = {L: self.k ** (2 * L + 1) * D / N for L, (N, D) in ratios.items() if D}
        self.waves = list(self.tan_delta)
        self.open = range(self.m, self.n_star)
        if not self.open:
            raise ValueError("the K matrix needs an open channel, so nu must exceed m")

    @cached_property
    def closed(self) -> range:
        """The strongly closed channels that are eliminated, l = n*, ..., n* + N_c - 1."""
        if self.closed_channels is not None:
            return range(self.n_star, self.n_star + self.closed_channels)
        # The terms fall faster than exponentially, but only after growing at large R.
        first = self._size_of_channel(self.n_star)
        last = next(
            l
            for l in count(max(self.n_star + 1, len(self.defects)))
            if self._size_of_channel(l) + self._size_of_channel(l + 1) <= self.ctx.eps * first
        )
        return range(self.n_star, last + 1)

    @cached_property
    def channels(self) -> range:
        """The open channels, then the closed ones."""
        return range(self.m, self.closed.stop)

    @cached_property
    def sum_JN_UV(self) -> Matrix:
        """Σ_l (𝒥 𝒩 - 𝒰(0) 𝒱) of Eq. (24). Its limit, or its finite part, is -𝒢."""
        if self.l_max is None:
            c = -self.ctx.gamma(1 - self.nu) / (2 * self.ctx.pi)
            return -self._closed_form(self.whittaker_w(0), c)
        ls = range(self.m, self.l_max + 1)
        return self._sum(self.J, self.N, ls) - self._sum(self.U0, self.V, ls)

    @cached_property
    def sum_UU(self) -> Matrix:
        """Σ_l 𝒰(0) 𝒰(0) of Eq. (23). Its limit is π𝒢 with M for W and ν/(2π) for c."""
        if self.l_max is None:
            return self.ctx.pi * self._closed_form(self.whittaker_m(0), self.nu / (2 * self.ctx.pi))
        return self._sum(self.U0, self.U0, range(self.m, self.l_max + 1))

    @cached_property
    def Lambda(self) -> Matrix:
        """The braces of Eq. (25), over every defect. An integer μ gives its limit, zero."""
        total = self.ctx.zeros(len(self.waves))
        for l in range(self.m, len(self.defects)):
            sine, cosine = sin_pi(self.ctx, self.mu(l)), cos_pi(self.ctx, self.mu(l))
            if sine:
                U, U0 = self._rows(self.U, [l]), self._rows(self.U0, [l])
                total += -(1 + cosine) / sine * (U.T * U + U0.T * U0)
                total += (U + U0).T * (U + U0) / sine
        return total

    @cached_property
    def M(self) -> Matrix:
        """M_{L'L} (Eq. 23)."""
        X = self.sum_JN_UV - self.Lambda + self.cot_pi_nu * self.sum_UU
        return (self._tangents * X * self._tangents - self._tangents) / self.ctx.pi

    @cached_property
    def C(self) -> Matrix:
        """𝒞_{lm,LM} = -tan δ_L 𝒰(μ_l)/π (Eq. 19), a row for each channel."""
        return -self._rows(self.U, self.channels) * self._tangents / self.ctx.pi

    @cached_property
    def K_bar(self) -> Matrix:
        """K̄ = -π 𝒞 M⁻¹ 𝒞ᵀ (Eq. 13a), over all channels."""
        return -self.ctx.pi * self.C * self.ctx.inverse(self.M) * self.C.T

    @cached_property
    def K_bar_phys(self) -> Matrix:
        """K̄_oo - K̄_oc [tan πν + K̄_cc]⁻¹ K̄_co (Eq. 26), over the open channels.

        A closed channel that has a defect, which the paper does not consider, takes tan π(ν+μ_l).
        """
        if 0 < len(self.closed) <= _LARGEST_DENSE_BLOCK:
            return self.eliminate_densely()
        return self.eliminate_by_low_rank()

    def eliminate_densely(self) -> Matrix:
        """Eq. (26) by inverting the closed block, which must not be empty."""
        K, n = self.K_bar, len(self.open)
        block = self.ctx.diag([1 / self._cot_closed(l) for l in self.closed]) + K[n:, n:]
        return K[:n, :n] - K[:n, n:] * self.ctx.inverse(block) * K[n:, :n]

    def eliminate_by_low_rank(self) -> Matrix:
        """Eq. (26) by Woodbury's identity: 𝒞_o [-M/π + 𝒞_cᵀ cot πν 𝒞_c]⁻¹ 𝒞_oᵀ."""
        n = len(self.open)
        core = -self.M / self.ctx.pi
        for index, l in enumerate(self.closed, start=n):
            core += self._cot_closed(l) * self.C[index, :].T * self.C[index, :]
        return self.C[:n, :] * self.ctx.inverse(core) * self.C[:n, :].T

    @cached_property
    def K(self) -> Matrix:
        """[sin πμ + cos πμ K̄^phys] [cos πμ - sin πμ K̄^phys]⁻¹ (Eq. 28)."""
        ctx = self.ctx
        sines = ctx.diag([sin_pi(ctx, self.mu(l)) for l in self.open])
        cosines = ctx.diag([cos_pi(ctx, self.mu(l)) for l in self.open])
        return (sines + cosines * self.K_bar_phys) * ctx.inverse(cosines - sines * self.K_bar_phys)

    @cached_property
    def determinant(self) -> Number:
        """det[1 + cot πν K] (Eq. 5): real up to rounding, with the poles of K."""
        return self.ctx.det(self.ctx.eye(len(self.open)) + self.cot_pi_nu * self.K)

    @cached_property
    def _tangents(self) -> Matrix:
        return self.ctx.diag(list(self.tan_delta.values()))

    def _cot_closed(self, l: int) -> Number:
        phase = self.exact_nu + self.mu(l)
        return cos_pi(self.ctx, phase) / sin_pi(self.ctx, phase)

    def _size_of_channel(self, l: int) -> Number:
        return self.ctx.fsum(abs(self.U0(l, L)) ** 2 for L in self.waves)

    def _rows(self, element: Callable[[int, int], Number], ls: Iterable[int]) -> Matrix:
        return self.ctx.matrix([[element(l, L) for L in self.waves] for l in ls])

    def _sum(
        self, left: Callable[[int, int], Number], right: Callable[[int, int], Number], ls: range
    ) -> Matrix:
        if not ls:
            return self.ctx.zeros(len(self.waves))
        return self._rows(left, ls).T * self._rows(right, ls)

    def _closed_form(self, outer: Pair, c: Number) -> Matrix:
        inner, top = self.whittaker_m(0), max(self.waves)
        scaled = regular_part(self.ctx, self.nu, self.R, self.m, top, outer, inner, c)
        return self.ctx.matrix(
            [[scaled[L, L2] / self.k ** (L + L2 + 1) for L2 in self.waves] for L in self.waves]
        )
