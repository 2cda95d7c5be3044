"""The portfolios that refute Hipp's (5): N policies with the same q, where policy i pays B^(i-1).

Their totals run to B^N, far beyond any convolution, but a total is a number of N digits in base B.

Let h be the approximation for one policy that pays 1. The approximation H of the portfolio is the image of the
product measure h x ... x h under (x_1, ..., x_N) -> sum x_i B^(i-1), and the true law G is that of (p, q) x ... x
(p, q). On the tuples with every x_i < B the map is one to one. Put

    L = sum_{x<B} |h(x)|,    M = sum_{x<B} h(x),    T >= sum_{x>=B} |h(x)|.

The other tuples, whose digits carry, have a total absolute mass of at most C = (L + T)^N - L^N.

Lower bound. Let A be the N-digit numbers with h(x_1) ... h(x_N) < 0. G lives on the digits 0 and 1, and h(0) and
h(1) are positive, so G(A) = 0. The products over all N-digit numbers have the sum M^N and the absolute sum L^N, so
those in A add up to -(L^N - M^N) / 2. Carries change H(A) by at most C. Hence

    sup |G(A) - H(A)| >= (L^N - M^N) / 2 - C.

Upper bound. G and H have mass 1, so that supremum is half their l1 distance, which is at most that of the two
product measures: the sum over j of C(N, j) |p^(N-j) q^j - h(0)^(N-j) h(1)^j| on the digits 0 and 1, and at most
(L + T)^N - (h(0) + h(1))^N on the rest.

The tail. h has the generating function exp(c_0 + c_1 u + ... + c_k u^k), whose coefficients are no larger in size
than those of exp(c_0 + |c_1| u + ... + |c_k| u^k). At any u = R >= 1 that is at least R^B times the sum of those
from B on, which gives T.
"""

from dataclasses import dataclass
from functools import cached_property

from flint import arb, fmpq

from riskexact.arithmetic import generic
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.scalars import plain_text
from riskexact.distribution.distribution import measure_of
from riskexact.distribution.quantity import Quantity
from riskexact.methods.classical import kornya
from riskexact.model.policy import Policy
from riskexact.model.portfolio import Portfolio
from riskexact.papers.statements.relation import RING
from riskexact.series import norms

_RADII = (2, 4, 8, 16)


@dataclass
class DigitPortfolio:
    q: fmpq
    size: int
    order: int = 2
    base: int = 64

    @property
    def least_error(self) -> Element:
        """At most the largest error of Kornya's approximation on a set."""
        h, n = self._digits, self.size
        if not (h[0] > 0 and h[1] > 0):
            return arb(0)
        absolute = norms.l1(h)
        carries = (absolute + self._tail) ** n - absolute**n
        return (absolute**n - generic.power(sum(h), n)) / 2 - carries

    @property
    def greatest_error(self) -> Element:
        """At least that error."""
        h, n, q = self._digits, self.size, arb(self.q)
        true, approximate, on_support = (1 - q) ** n, h[0] ** n, arb(0)
        for j in range(n + 1):
            on_support += abs(true - approximate)
            ways = fmpq(n - j, j + 1)
            true, approximate = true * ways * q / (1 - q), approximate * ways * h[1] / h[0]
        return (on_support + (norms.l1(h) + self._tail) ** n - (abs(h[0]) + abs(h[1])) ** n) / 2

    @cached_property
    def _one_policy(self) -> Element:
        return measure_of(kornya(Portfolio([Policy(self.q, 1)]), self.order))

    @cached_property
    def _digits(self) -> list[Element]:
        return list(self._one_policy.values(RING, Quantity.PMF, [fmpq(x) for x in range(self.base)]))

    @cached_property
    def _tail(self) -> Element:
        c = self._one_policy.log_coefficients(RING, [fmpq(x) for x in range(self.order + 1)])
        majorants = (c[0] + sum(abs(c[j]) * radius**j for j in range(1, len(c))) for radius in _RADII)
        return generic.minimum(value.exp() / radius**self.base for value, radius in zip(majorants, _RADII, strict=True))

    def __str__(self) -> str:
        return (
            f"{self.size} policies with q = {plain_text(self.q)} and amounts 1, {self.base}, {self.base}^2, ..., "
            f"order {self.order}"
        )
