"""One policy's log P - log F as a series in G, the generating function of its claim.

G^n has coefficients that are at least 0, with sum 1 and mean n mu. So if the series is the sum of d(n) G^n, then
sum |t(x) - h(x)| <= sum |d(n)| and sum x |t(x) - h(x)| <= mu sum n |d(n)|, with equality for a fixed amount.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import sympy

from riskexact.distribution.generating import policy_pgf
from riskexact.methods.classical import DE_PRIL
from riskexact.symbolic.derivation.geometric import Piece, pieces, tail_over_power, without_lerch
from riskexact.symbolic.derivation.signs import magnitude, sign, split_logs, tidy
from riskexact.symbolic.derivation.symbols import G, NoClosedFormError, k, q, r
from riskexact.symbolic.parsing import Expr

TRUE_LOG = sympy.log(policy_pgf(q, G))
TRUE_TERM = DE_PRIL.term(DE_PRIL.ratio(q) ** k, G, k)
"""The term in G^k of `TRUE_LOG`."""


@dataclass(frozen=True)
class Remainder:
    """The sum of the `tails`, which are in k, over k >= first; plus the `finite` pieces, which are in r."""

    tails: list[Piece]
    first: Expr
    finite: list[Piece]
    is_separated: bool
    """Whether the parts are known not to cancel in any power of G, so that their norms add up to the whole's."""


def remainder_of_series(term: Expr, extra: Expr) -> Remainder:
    """For log F = the sum of `term` over k <= r, plus `extra`."""
    terms = pieces(term, k)
    for piece in terms:
        room = sympy.cancel(1 - majorant(piece.base).xreplace({G: 1}))
        if room == 0 or sign(room) != 1:
            raise NoClosedFormError(f"the series has the ratio {tidy(piece.base)}, and need not converge for q < 1/2")
    finite = pieces(split_logs(_left_by_whole_series(terms) - extra), r)
    tails = [piece for piece in terms if piece.base.has(G)]
    finite += [Piece(tail_over_power(c, w, r + 1) * w, shift, w) for c, shift, w in terms if not w.has(G)]

    # The first terms of a tail join the finite pieces where those reach the same powers of G.
    reach = max([0, *(piece.shift for piece in finite if degree(piece.base) == 1)])
    taken = reach if all(is_monomial(piece.base) for piece in tails) else 0
    for c, shift, w in tails:
        for n in range(1, taken + 1):
            finite += pieces(c.xreplace({k: r + n}) * G**shift * w ** (r + n), r)
    first = r + 1 + taken
    return Remainder(tails, first, finite, _is_separated(tails, first, finite))


def remainder_of_polynomial(coefficients: Mapping[int, Expr]) -> Remainder:
    """For log F = the sum of coefficients[n] G^n. Here r stands for the degree."""
    true = {n: TRUE_TERM.xreplace({k: sympy.Integer(n), G: 1}) for n in range(1, max(coefficients) + 1)}
    true[0] = TRUE_LOG.xreplace({G: 0})
    gaps = {n: tidy(split_logs(t - coefficients.get(n, 0))) for n, t in sorted(true.items())}
    finite = [Piece(gap, n, sympy.S.One) for n, gap in gaps.items() if gap != 0]
    return Remainder(pieces(TRUE_TERM, k), r + 1, finite, is_separated=True)


def majorant(base: Expr) -> Expr:
    """A polynomial in G, with each coefficient replaced by its absolute value."""
    return sympy.Add(*(magnitude(c) * G**power for (power,), c in sympy.Poly(base, G).terms()))


def degree(base: Expr) -> int:
    return int(sympy.degree(base, G))


def is_monomial(base: Expr) -> bool:
    return bool(sympy.Poly(base, G).is_monomial)


def _left_by_whole_series(terms: list[Piece]) -> Expr:
    """log P less the series summed to infinity, if that is a polynomial in G."""
    y = sympy.Dummy()
    sums = (without_lerch(y * tail_over_power(c, y, 1)).xreplace({y: w}) * G**shift for c, shift, w in terms)
    left = tidy(TRUE_LOG - sympy.Add(*sums))
    slope, start = sympy.cancel(sympy.together(left.diff(G))), left.xreplace({G: sympy.S.Zero})
    if not slope.is_polynomial(G) or start.has(sympy.nan, sympy.zoo):
        raise NoClosedFormError("the terms do not add up to log(p + q G), nor to that plus a polynomial")
    return start + sympy.Poly(slope, G).integrate().as_expr()


def _is_separated(tails: list[Piece], first: Expr, finite: list[Piece]) -> bool:
    if len(tails) != 1 or not all(is_monomial(piece.base) for piece in finite):
        return False
    _, shift, base = tails[0]
    if not is_monomial(base):
        # In (a + b G)^k with a > 0, the sign of a power of G does not depend on k.
        return not finite and degree(base) == 1 and sign(base.xreplace({G: 0})) == 1
    powers = {degree(piece.base) * r + piece.shift for piece in finite}
    start = degree(base) * first + shift
    are_below = all(sign(start - power - 1) == 1 for power in powers)
    return are_below and all(1 in (sign(a - b - 1), sign(b - a - 1)) for a, b in combinations(powers, 2))
