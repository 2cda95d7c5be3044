"""The sums of |d(n)| and of n |d(n)| over a remainder's coefficients, and their relaxation to elementary bounds."""

from collections.abc import Iterator

import sympy

from riskexact.symbolic.derivation.geometric import ByBase, gathered, tail_over_power, written
from riskexact.symbolic.derivation.remainder import Remainder, degree, is_monomial, majorant
from riskexact.symbolic.derivation.signs import lerch_range, linear_parts, magnitude, sign, tidy
from riskexact.symbolic.derivation.symbols import G, k, r
from riskexact.symbolic.parsing import Expr


def norm_parts(remainder: Remainder, *, weighted: bool) -> Iterator[tuple[Expr, ByBase]]:
    """Pairs (weight, part), such that the norm is the sum of weight |part|."""

    def size_and_weight(base: Expr, shift: int, n: Expr) -> tuple[Expr, Expr]:
        """The coefficients of G^shift majorant^n have this sum, per unit of n, and this mean power of G."""
        size, slope = (each.xreplace({G: 1}) for each in (majorant(base), majorant(base).diff(G)))
        return size, n * sympy.cancel(slope / size) + shift if weighted else sympy.S.One

    for factor, shift, base in remainder.tails:
        size, weight = size_and_weight(base, shift, k)
        tail = tail_over_power(magnitude(factor) * weight, size, remainder.first)
        yield sympy.S.One, gathered([(size, tail * size ** (remainder.first - r))])

    by_power: dict[Expr, list[tuple[Expr, Expr]]] = {}
    for factor, shift, base in remainder.finite:
        if is_monomial(base):
            by_power.setdefault(degree(base) * r + shift, []).append((base.xreplace({G: 1}), factor))
        else:
            size, weight = size_and_weight(base, shift, r)
            yield weight, gathered([(size, factor)])
    for power, pairs in by_power.items():
        if (part := gathered(pairs)) and not (weighted and power == 0):
            yield power if weighted else sympy.S.One, part


def norm(remainder: Remainder, *, weighted: bool) -> tuple[Expr, Expr]:
    """The sum itself, and an upper bound on it that is free of Lerch functions."""
    signed: list[tuple[Expr, Expr]] = []
    unsigned = unsigned_bound = sympy.S.Zero
    for weight, part in norm_parts(remainder, weighted=weighted):
        (base, factor), *others = part.items()
        if not others and (known := sign(factor)):
            signed.append((magnitude(base), known * weight * factor))
        else:
            unsigned += weight * sympy.Abs(written(part), evaluate=False)
            unsigned_bound += weight * written(gathered((magnitude(w), _size_bound(c)) for w, c in part.items()))
    total = gathered(signed)
    return written(total) + unsigned, written({w: _relaxed(c) for w, c in total.items()}) + unsigned_bound


def _relaxed(value: Expr) -> Expr:
    """An upper bound on a linear function of Lerch functions.

    A Phi(w, 1, a) + B Phi(-w, 1, a) is the sum of (A + (-1)^n B) w^n / (a + n). If no term is negative, a may
    stand for each a + n. This is how an alternating tail is bounded together with a positive one: alone, it
    would not obey that bound.
    """
    total, factors = linear_parts(value, sympy.lerchphi)
    for tail, factor in factors.items():
        w, _, a = tail.args
        mirrored = factors.get(sympy.lerchphi(tidy(-w), 1, a), sympy.S.Zero)
        even, odd = (factor, mirrored) if sign(w) == 1 else (mirrored, factor)
        if sign(even + odd) == sign(even - odd) == 1:
            total += factor / (a * (1 - w))
        else:
            low, high = lerch_range(tail)
            total += factor * low if sign(factor) == -1 else _size_bound(factor) * high
    return total


def _size_bound(value: Expr) -> Expr:
    """An upper bound on |value| that is free of Lerch functions."""
    if known := sign(value):
        return _relaxed(known * value)
    rest, factors = linear_parts(value, sympy.lerchphi)
    if not factors:
        return sympy.Abs(tidy(value), evaluate=False)
    return _size_bound(rest) + sympy.Add(*(_size_bound(c) * lerch_range(tail)[1] for tail, c in factors.items()))
