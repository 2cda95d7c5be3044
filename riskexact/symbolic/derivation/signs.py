"""Signs and readable forms of expressions, for 0 < q < 1/2 and r, k >= 1. A sign that is given is certain."""

from functools import lru_cache

import sympy

from riskexact.symbolic.derivation.symbols import NoClosedFormError, k, q, r
from riskexact.symbolic.parsing import Expr

_MOST_DERIVATIVES = 4
# Past this power only repeated factors are split off, as a full factorisation takes seconds.
_HIGHEST_FACTORED = 12


@lru_cache(maxsize=4096)
def sign(value: Expr) -> int | None:
    """1 if the value is never negative, -1 if it is never positive, and None if neither is established."""
    if value.is_Rational:
        return -1 if value < 0 else 1
    if value.has(sympy.lerchphi):
        return _sign_by_ranges(value)
    if value.free_symbols - {q, r, k}:
        return None
    if value.is_rational_function():
        return _rational_sign(value)
    return _sign_by_derivatives(value) if value.free_symbols == {q} else None


def magnitude(value: Expr) -> Expr:
    """|value|, without an absolute value."""
    if (known := sign(value)) is None:
        raise NoClosedFormError(f"the sign of {tidy(value)} is not known for every q below 1/2")
    return known * value


def lerch_range(tail: Expr) -> tuple[Expr, Expr]:
    """The ends between which Phi(w, 1, a) lies, for |w| < 1 and a > 0.

    It is the integral of t^(a-1) / (1 - w t) over 0..1, whose denominator lies between 1 and 1 - w.
    """
    w, _, a = tail.args
    ends = 1 / a, 1 / (a * (1 - w))
    return ends if magnitude(w) == w else ends[::-1]


def linear_parts(value: Expr, *functions: type) -> tuple[Expr, dict[Expr, Expr]]:
    """(c, {f: c_f}) with value = c + sum of c_f f, over the outermost calls f of these functions."""
    names = {call: sympy.Dummy() for call in sorted(value.atoms(*functions), key=sympy.default_sort_key)}
    plain = value.xreplace(names)
    factors = {call: plain.diff(name) for call, name in names.items() if plain.has(name)}
    if any(factor.has(*names.values()) for factor in factors.values()):
        return value, {}
    return plain.xreplace(dict.fromkeys(names.values(), sympy.S.Zero)), factors


def tidy(value: Expr) -> Expr:
    """Factored, with each factor positive where it has one sign: 1 - 2q, and not 2q - 1."""
    rest, factors = linear_parts(value, sympy.lerchphi, sympy.log, sympy.Abs)
    return _factored(rest) + sympy.Add(*(_factored(factor) * call for call, factor in factors.items()))


def split_logs(value: Expr) -> Expr:
    """Each log of a product of positive factors as a sum, so that equal logs cancel."""

    def split(argument: Expr) -> Expr:
        powers = [factor.as_base_exp() for factor in _factors(argument) if factor != -1]
        if sign(argument) == 1 and all(sign(base) == 1 and exponent.is_Integer for base, exponent in powers):
            return sympy.Add(*(exponent * sympy.log(base) for base, exponent in powers))
        return sympy.log(argument)

    return value.replace(sympy.log, split)


def _factored(value: Expr) -> Expr:
    return sympy.Mul(*_factors(value))


def _factors(value: Expr) -> list[Expr]:
    is_long = any(power.exp.is_Integer and abs(power.exp) > _HIGHEST_FACTORED for power in value.atoms(sympy.Pow))
    split = sympy.sqf if is_long and value.free_symbols == {q} and value.is_rational_function() else sympy.factor
    number, rest = split(value).as_coeff_Mul()
    factors = [abs(number), sympy.sign(number)]
    for factor in sympy.Mul.make_args(rest):
        base, exponent = factor.as_base_exp()
        is_flipped = base.is_Add and exponent.is_Integer and sign(base) == -1
        factors += [(-base) ** exponent, (-1) ** exponent] if is_flipped else [factor]
    return factors


def _rational_sign(value: Expr) -> int | None:
    """With q = 1 / (2 + u) and r = 1 + s, the domain is u > 0 and s >= 0."""
    field, u, s, t = sympy.field([q, r, k], sympy.QQ)
    try:
        fraction, product = field.from_expr(value), 1
    except ValueError:
        # It has an irrational constant, which is dealt with only as a factor.
        constant, rest = value.as_independent(q, r, k, as_Add=False)
        known = sign(rest) if constant != 1 and (constant.is_positive or constant.is_negative) else None
        return known and (known if constant.is_positive else -known)
    if fraction == 0:
        return 1
    for side in (fraction.numer, fraction.denom):
        # Reversing the powers of q multiplies by a power of 2 + u, which is positive.
        flipped = side.ring({(side.degree(0) - a, b, c): factor for (a, b, c), factor in side.items()})
        part = flipped.compose([(n.numer, n.numer + start) for n, start in ((u, 2), (s, 1), (t, 1))])
        polynomial = sympy.Poly.from_dict(dict(part), q, r, k).exclude()
        if len({bool(c > 0) for c in polynomial.coeffs()}) > 1 and not _is_free_of_sign_changes(polynomial):
            return None
        product *= -1 if polynomial.LC() < 0 else 1
    return product


def _is_free_of_sign_changes(polynomial: Expr) -> bool:
    if not polynomial.is_univariate or not (polynomial.domain.is_ZZ or polynomial.domain.is_QQ):
        return False
    odd = (factor for factor, power in polynomial.sqf_list()[1] if power % 2)
    return all(factor.count_roots(0) == int(factor.eval(0) == 0) for factor in odd)


def _sign_by_ranges(value: Expr) -> int | None:
    """A linear function of Lerch functions is least, and greatest, with each at an end of its range."""
    rest, factors = linear_parts(value, sympy.lerchphi)
    if not factors:
        return None
    corners = [rest]
    for tail, factor in factors.items():
        corners = [corner + factor * end for corner in corners for end in lerch_range(tail)]
    found = {sign(corner) for corner in map(sympy.cancel, corners) if corner != 0}
    return found.pop() if len(found) == 1 else None


def _sign_by_derivatives(value: Expr) -> int | None:
    """A smooth function has its derivative's sign, unless it starts on the other side of 0."""
    if not _is_smooth(value):
        return None
    starts = set()
    for _ in range(_MOST_DERIVATIVES):
        start = value.xreplace({q: sympy.S.Zero})
        if not start.is_Rational:
            return None
        starts |= {sign(start)} if start else set()
        value = sympy.cancel(value.diff(q))
        if value.is_rational_function():
            found = starts | {sign(value)}
            return found.pop() if len(found) == 1 else None
    return None


def _is_smooth(value: Expr) -> bool:
    """Whether it is made of logs and whole powers, with no zero under a log or in a denominator on 0 <= q < 1/2."""
    powers = value.atoms(sympy.Pow)
    if value.atoms(sympy.Function) != value.atoms(sympy.log) or not all(power.exp.is_Integer for power in powers):
        return False
    delicate = [call.args[0] for call in value.atoms(sympy.log)] + [power.base for power in powers if power.exp < 0]
    if not all(part.is_rational_function() for part in delicate):
        return False
    polynomials = (sympy.Poly(side, q) for part in delicate for side in sympy.fraction(sympy.cancel(part)))
    return all(each.count_roots(0, sympy.S.Half) == int(each.eval(sympy.S.Half) == 0) for each in polynomials)
