"""Closed forms of sums whose terms are rational functions of the index k times powers z**k.

Partial fractions leave polynomials in k, which telescope, and terms z**k/(k + a)**s. Those become partial sums
that all start at k = 0, and for an infinite sum a log or a Lerch function. Other sums stay as they are.
"""

from collections import defaultdict
from functools import cache
from itertools import count
from typing import TYPE_CHECKING

import sympy

from riskexact.symbolic.claims.algebra import linear_parts, quotient
from riskexact.symbolic.claims.boxes import Box, Range
from riskexact.symbolic.claims.tails import geometric_bound, outgrows_harmonic, sum_ball
from riskexact.symbolic.claims.terms import Lerch, Total, Unresolved, substituted
from riskexact.symbolic.parsing import Expr

if TYPE_CHECKING:
    from riskexact.symbolic.claims.prover import Prover

Parts = dict[Expr, Expr]
"""A term as the sum of R(k) * z**k: each ratio z, never zero, with its rational function R."""

_MOST_TERMS = 2000
_ONE = sympy.S.One


class _OtherKind(Unresolved):
    """The term is not made of rational functions and powers."""


def closed_sum(prover: "Prover", total: Expr, box: Box) -> Expr:
    """The normal form of a sum. For an infinite one, a result also shows that it converges."""
    term, index, first, last = total.args
    length = last - first + 1
    if length.is_Integer and length <= _MOST_TERMS:
        return prover.normal(sympy.Add(*(substituted(term, {index: first + n}) for n in range(length))), box)
    k = sympy.Dummy("k", integer=True)
    term = term.xreplace({index: k})
    if last is not sympy.oo and not prover.shows(length, box, strict=True):
        # An empty sum is defined even if its term is not, and then no algebra on the term is valid.
        onward = (*box, Range(k, sympy.S.Zero, sympy.oo))
        if not prover.is_defined(term, onward, {k: first + k}):
            raise Unresolved(length)
    if vanishing := [each for each in term.atoms(sympy.Pow) if each.exp.has(k) and _is_zero(prover, each.base, box)]:
        return _without_zero_powers(prover, Total(term, k, first, last), vanishing, box)
    try:
        parts = _parts(prover, term, k, box)
    except _OtherKind:
        kept = _kept(term, k, first, last)
        if last is sympy.oo and not _is_summable(prover, kept, box):
            raise
        return kept
    if last is sympy.oo and not all(_converges(prover, z, part, k, box) for z, part in parts.items()):
        raise Unresolved
    try:
        result = sympy.Add(*(_sum_of_part(prover, z, part, (k, first, last), box) for z, part in parts.items()))
    except _OtherKind:
        return _kept(term, k, first, last)
    return aligned(prover, result, box)


def aligned(prover: "Prover", value: Expr, box: Box) -> Expr:
    """With the last terms split off from sums that differ only by them."""
    families = defaultdict(list)
    for total in value.atoms(Total):
        if not any(total != other and other.has(total) for other in value.atoms(Total)):
            families[*total.args[:3], total.args[3].as_coeff_Add()[1]].append(total)
    changes = {}
    for (term, index, *_), totals in families.items():
        shortest, *others = sorted(totals, key=lambda total: total.args[3].as_coeff_Add()[0])
        for total in others:
            extra = total.args[3] - shortest.args[3]
            if extra.is_Integer and extra <= _MOST_TERMS:
                terms = (substituted(term, {index: total.args[3] - n}) for n in range(extra))
                changes[total] = shortest + prover.normal(sympy.Add(*terms), box)
    return value.xreplace(changes)


def diverges(prover: "Prover", total: Expr) -> bool:
    """Whether an infinite sum without variables, all of whose terms are defined, certainly diverges."""
    term, k = total.args[:2]
    try:
        parts = _parts(prover, term, k, ())
    except _OtherKind:
        return outgrows_harmonic(prover, total)
    return [_converges(prover, z, part, k, ()) for z, part in parts.items()].count(False) == 1


def _is_summable(prover: "Prover", total: Expr, box: Box) -> bool:
    is_enclosed = not total.free_symbols and sum_ball(prover, total) is not None
    return is_enclosed or geometric_bound(prover, total, box) is not None


def _kept(term: Expr, k: Expr, first: Expr, last: Expr) -> Expr:
    """A sum under the first standard index that is not in use, so that equal sums look alike."""
    index = next(each for each in map(_standard_index, count()) if not sympy.Tuple(term, first, last).has(each))
    return Total(term.xreplace({k: index}), index, first, last) if term != 0 else term


@cache
def _standard_index(_number: int) -> Expr:
    return sympy.Dummy("k", integer=True)


def _is_zero(prover: "Prover", value: Expr, box: Box) -> bool:
    return value.free_symbols <= {span.variable for span in box} and prover.sign(value, box) == 0


def _without_zero_powers(prover: "Prover", total: Expr, powers: list[Expr], box: Box) -> Expr:
    term, k, first, last = total.args
    lines = [linear_parts(power.exp, k) for power in powers]
    if not all(line and line[0].is_Rational and line[0] > 0 for line in lines):
        raise Unresolved
    rest = term.xreplace(dict.fromkeys(powers, sympy.S.Zero))
    starts = [power.exp.xreplace({k: first}) for power in powers]
    if all(prover.shows(start, box, strict=True) for start in starts):
        return prover.normal(Total(rest, k, first, last), box)
    if not all(prover.shows(start, box, strict=False) for start in starts):
        raise Unresolved
    if last is not sympy.oo and not prover.shows(last - first, box, strict=False):
        raise Unresolved(last - first + 1)
    return prover.normal(substituted(term, {k: first}) + Total(rest, k, first + 1, last), box)


def _parts(prover: "Prover", term: Expr, k: Expr, box: Box) -> Parts:
    if not term.has(k):
        if not term.free_symbols <= {span.variable for span in box}:
            raise _OtherKind
        return {_ONE: prover.normal(term, box)}
    if term == k:
        return {_ONE: k}
    if term.is_Add or term.is_Mul:
        result, *others = (_parts(prover, each, k, box) for each in term.args)
        for other in others:
            result = _gathered([*result.items(), *other.items()]) if term.is_Add else _product(result, other)
        return result
    if not (term.is_Pow or isinstance(term, sympy.exp)):
        raise _OtherKind
    base, exponent = term.base, term.exp
    if exponent.is_Integer:
        inner = _parts(prover, base, k, box)
        if len(inner) == 1:
            return {z**exponent: part**exponent for z, part in inner.items()}
        result = {_ONE: _ONE}
        for _ in range(exponent):
            result = _product(result, inner)
        if exponent > 0:
            return result
    if base.has(k) or not (line := linear_parts(exponent, k)):
        raise _OtherKind
    sign = prover.sign(base, box)
    if sign == 1 or (sign == -1 and all(each.is_integer for each in line)):
        return {prover.normal(base ** line[0], box): prover.normal(base ** line[1], box)}
    raise Unresolved(base)


def _product(left: Parts, right: Parts) -> Parts:
    return _gathered([(y * z, a * b) for y, a in left.items() for z, b in right.items()])


def _gathered(pairs: list[tuple[Expr, Expr]]) -> Parts:
    result: Parts = {}
    for z, part in pairs:
        result[z] = result.get(z, 0) + part
    return result


def _converges(prover: "Prover", z: Expr, part: Expr, k: Expr, box: Box) -> bool:
    """False is certain only without variables, which could make the leading coefficient vanish."""
    form = quotient(part)
    room = prover.sign(1 - z**2, box)
    if room == 1 or form.numerator.is_zero():
        return True
    above, below = form.coefficients(k), form.coefficients(k, below=True)
    if room is None or not prover.sign(below[-1], box):
        raise Unresolved(1 - z**2)
    if room == 0 and len(below) - len(above) >= (1 if prover.sign(z, box) == -1 else 2):
        return True
    if not prover.sign(above[-1], box):
        raise Unresolved(above[-1])
    return False


def _sum_of_part(prover: "Prover", z: Expr, part: Expr, span: tuple[Expr, Expr, Expr], box: Box) -> Expr:
    k, first, last = span
    if prover.sign(z - 1, box) == 0:
        z = _ONE
    polynomial, fractions = _partial_fractions(part, k)
    if not all(prover.is_defined(each, box) for each in [*polynomial, *(scale for scale, _, _ in fractions)]):
        raise _OtherKind
    result = sympy.S.Zero
    if any(each != 0 for each in polynomial):
        if z != 1 and not prover.sign(z - 1, box):
            raise Unresolved(z - 1)
        primitive = _primitive(polynomial, z, k)
        result = sympy.S.Zero if last is sympy.oo else primitive.xreplace({k: last + 1})
        result = prover.normal(result - primitive.xreplace({k: first}), box)
    for scale, shift, power in fractions:
        constant, moving = shift.as_coeff_Add()
        a = constant - sympy.ceiling(constant) + 1
        if not (moving.is_integer and prover.shows(first + shift - a, box, strict=False)):
            raise _OtherKind
        head, whole = (_partial_sum(z, power, a, end + shift - a) for end in (first - 1, last))
        head, whole = (each if each.has(Total) else prover.normal(each, box) for each in (head, whole))
        result += prover.normal(scale * z ** (a - shift), box) * (whole - head)
    return result


def _partial_fractions(part: Expr, k: Expr) -> tuple[list[Expr], list[tuple[Expr, Expr, int]]]:
    """The coefficients of a polynomial in k, and (scale, shift, power) for each scale/(k + shift)**power."""
    form = quotient(part)
    below = form.expression(form.denominator)
    if not below.has(k):
        return [each / below for each in form.coefficients(k)], []
    names = {each: each if each.is_Symbol else sympy.Dummy() for each in form.generators}
    back = {name: each for each, name in names.items()}
    top, bottom = (
        sympy.Poly.from_dict({tuple(map(int, m)): sympy.Rational(str(c)) for m, c in each.terms()}, *names.values())
        for each in (form.numerator, form.denominator)
    )
    polynomial, fractions = sympy.S.Zero, []
    ratio = top.as_expr() / bottom.as_expr()
    # apart takes many seconds over 1/k**1000.
    for piece in sympy.Add.make_args(sympy.expand_mul(ratio) if bottom.is_monomial else sympy.apart(ratio, k)):
        scale, moving = piece.as_independent(k, as_Add=False)
        if piece.is_polynomial(k):
            polynomial += piece
        elif moving.is_Pow and (line := linear_parts(moving.base, k)) and line[0].is_Rational:
            shift = sympy.expand(line[1] / line[0]).xreplace(back)
            fractions.append((scale.xreplace(back) * line[0] ** moving.exp, shift, -int(moving.exp)))
        else:
            raise _OtherKind
    rebuilt = polynomial.xreplace(back) + sympy.Add(*(scale / (k + shift) ** n for scale, shift, n in fractions))
    if not quotient(rebuilt - part).numerator.is_zero():
        raise _OtherKind
    return [each.xreplace(back) for each in reversed(sympy.Poly(polynomial, k).all_coeffs())], fractions


def _primitive(polynomial: list[Expr], z: Expr, k: Expr) -> Expr:
    """F with F(k + 1) - F(k) = P(k) z**k, of the form Q(k) z**k, solved for from the top coefficient down."""
    lift = int(z == 1)
    found: dict[int, Expr] = {}
    for n in reversed(range(len(polynomial))):
        known = sympy.Add(*(z * sympy.binomial(m, n) * each for m, each in found.items()))
        found[n + lift] = (polynomial[n] - known) / (n + 1 if lift else z - 1)
    return sympy.Add(*(each * k**m for m, each in found.items())) * z**k


def _partial_sum(z: Expr, power: int, a: Expr, last: Expr) -> Expr:
    """Of z**k/(k + a)**power from k = 0."""
    if last.has(sympy.oo):
        if power == 1 and a == 1:
            return sympy.S.Zero if z == 1 else -sympy.log(1 - z) / z
        return Lerch(z, power, a)
    if last.is_Integer and last < _MOST_TERMS:
        return sympy.Add(*(z**n / (n + a) ** power for n in range(last + 1)))
    k = sympy.Dummy("k", integer=True)
    if a == 1:
        return _kept(z**k / k**power, k, _ONE, last + 1) / z
    return _kept(z**k / (k + a) ** power, k, sympy.S.Zero, last)
