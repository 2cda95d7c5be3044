"""Every derived quantity of one policy, for a symbolic order or a numeric one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache

import sympy

from riskexact.arithmetic.scalars import brief
from riskexact.errors import InputError
from riskexact.methods.custom import Scheme, coefficients_of, extra_of, term_of
from riskexact.symbolic.derivation import coefficients
from riskexact.symbolic.derivation.geometric import without_lerch
from riskexact.symbolic.derivation.leading import leading_error, leading_norm
from riskexact.symbolic.derivation.norms import norm
from riskexact.symbolic.derivation.remainder import (
    TRUE_LOG,
    TRUE_TERM,
    Remainder,
    remainder_of_polynomial,
    remainder_of_series,
)
from riskexact.symbolic.derivation.signs import split_logs, tidy
from riskexact.symbolic.derivation.symbols import G, NoClosedFormError, k, mu, q, r, x
from riskexact.symbolic.parsing import Expr

QUANTITIES = (
    *("epsilon", "delta", "log_mass", "mean_ratio", "epsilon_sum", "delta_sum", "leading_error", "leading_epsilon"),
    *("t0", "t", "h0", "h"),
)
_FROM_REMAINDER = ("epsilon", "delta", "epsilon_sum", "delta_sum", "leading_error", "leading_epsilon")
# A function that branches on k == 3 takes one branch for a symbol, silently. It shows at these numbers.
_ORDERS_COMPARED = 12
_LONGEST_WRITTEN_OUT = 12
_SMALL_Q = sympy.Rational(1, 1009)

Recipes = Mapping[str, Callable[[], Expr]]


@dataclass
class Formulas:
    found: dict[str, Expr] = field(default_factory=dict)
    missing: dict[str, str] = field(default_factory=dict)
    """Why each of the other quantities has no closed form."""
    is_sharp: bool = True
    """Whether `epsilon_sum` and `delta_sum` are attained by a policy with a fixed amount."""

    def attempt(self, recipes: Recipes) -> None:
        for name, recipe in recipes.items():
            try:
                self.found[name] = recipe()
                self.missing.pop(name, None)
            except NoClosedFormError as error:
                self.found.pop(name, None)
                self.missing[name] = str(error)


@lru_cache(maxsize=256)
def formulas_of(scheme: Scheme, order: int | None) -> Formulas:
    return _for_every_order(scheme) if order is None else _for_order(scheme, order)


def _for_every_order(scheme: Scheme) -> Formulas:
    formulas = Formulas(
        {"t0": TRUE_LOG.xreplace({G: 0}), "t": coefficients.series_coefficient(TRUE_TERM, sympy.S.Zero, x)}
    )
    _polynomial(scheme, 1)  # Refuses a malformed scheme.
    try:
        term, extra = _general_parts(scheme, _ORDERS_COMPARED)
    except NoClosedFormError as error:
        formulas.missing = {name: str(error) for name in QUANTITIES if name not in formulas.found}
        return formulas
    if term == 0 and not extra.has(r):
        formulas.attempt(_from_polynomial(scheme, 1, with_remainder=True))
        return formulas

    @cache
    def remainder() -> Remainder:
        found = remainder_of_series(term, extra)
        formulas.is_sharp = found.is_separated
        return found

    formulas.attempt(
        {
            **_from_remainder(remainder, r),
            "log_mass": lambda: coefficients.series_value(term, extra, 1),
            "mean_ratio": lambda: mu * coefficients.series_slope(term, extra),
            "h0": lambda: coefficients.series_value(term, extra, 0),
            "h": lambda: coefficients.series_coefficient(term, extra),
        }
    )
    return formulas


def _for_order(scheme: Scheme, order: int) -> Formulas:
    """The general formulas at this order. Where they are missing or lose something, the polynomial's own."""
    general, formulas = formulas_of(scheme, None), Formulas()
    try:
        _general_parts(scheme, order)
        formulas.found = {name: _at_order(value, order) for name, value in general.found.items()}
    except NoClosedFormError:
        formulas.found = {name: general.found[name] for name in ("t0", "t")}
    is_whole = general.is_sharp and all(name in formulas.found for name in _FROM_REMAINDER)
    if len(formulas.found) < len(QUANTITIES) or not is_whole or order <= _LONGEST_WRITTEN_OUT:
        recipes = _from_polynomial(scheme, order, with_remainder=not is_whole)
        kept = set(formulas.found) - {"h", *_FROM_REMAINDER}
        formulas.attempt({name: recipe for name, recipe in recipes.items() if name not in kept})
    return formulas


def _at_order(value: Expr, order: int) -> Expr:
    def written_out(total: Expr) -> Expr:
        return sympy.Add(*(total.function.xreplace({k: sympy.Integer(n)}) for n in range(1, order + 1)))

    value = value.xreplace({r: sympy.Integer(order)})
    plain = {total: written_out(total) for total in value.atoms(sympy.Sum) if not total.has(x)}
    return _shortest(without_lerch(value.xreplace(plain)), order)


def _shortest(value: Expr, order: Expr) -> Expr:
    """As it stands, or with its fractions combined if that saves a quarter. At a high order it would not."""
    if not sympy.sympify(order).is_Integer or order > _LONGEST_WRITTEN_OUT or value.has(sympy.Sum):
        return value
    combined = tidy(value)
    return combined if 4 * sympy.count_ops(combined) <= 3 * sympy.count_ops(value) else value


def _from_polynomial(scheme: Scheme, order: int, *, with_remainder: bool) -> Recipes:
    polynomial = _polynomial(scheme, order)
    recipes: dict[str, Callable[[], Expr]] = {
        "log_mass": lambda: tidy(split_logs(sympy.Add(*polynomial.values()))),
        "mean_ratio": lambda: mu * tidy(split_logs(sympy.Add(*(n * c for n, c in polynomial.items())))),
        "h0": lambda: polynomial[0],
        "h": lambda: coefficients.polynomial_coefficient(polynomial),
    }
    if with_remainder:
        remainder = cache(lambda: remainder_of_polynomial(polynomial))
        recipes |= _from_remainder(remainder, sympy.Integer(max(polynomial)))
    return recipes


def _polynomial(scheme: Scheme, order: int) -> dict[int, Expr]:
    polynomial = coefficients_of(scheme, order)
    for c in polynomial.values():
        if not c.is_rational_function() and c.xreplace({q: _SMALL_Q}).is_extended_real is False:
            raise InputError(f"the scheme's coefficient {brief(c)} has no real value for small q")
    return polynomial


def _from_remainder(remainder: Callable[[], Remainder], order: Expr) -> Recipes:
    @cache
    def both(weighted: bool) -> list[Expr]:
        sums = norm(remainder(), weighted=weighted)
        return [_shortest(without_lerch(each.xreplace({r: order})), order) for each in sums]

    return {
        "epsilon": lambda: both(False)[1],
        "delta": lambda: mu * both(True)[1],
        "epsilon_sum": lambda: both(False)[0],
        "delta_sum": lambda: mu * both(True)[0],
        "leading_error": lambda: leading_error(remainder(), order),
        "leading_epsilon": lambda: leading_norm(remainder(), order),
    }


def _general_parts(scheme: Scheme, last: int) -> tuple[Expr, Expr]:
    """The term in k and the extra part in r, after a check that numbers up to `last` give the same."""
    try:
        term, extra = term_of(scheme, k), extra_of(scheme, r)
    except InputError:
        raise NoClosedFormError("the scheme's functions need a number for the order") from None
    for n in map(sympy.Integer, range(1, last + 1)):
        for gap in (term.xreplace({k: n}) - term_of(scheme, n), extra.xreplace({r: n}) - extra_of(scheme, n)):
            if gap != 0 and sympy.cancel(gap.doit()) != 0:
                raise NoClosedFormError(f"the scheme's functions treat the order {n} differently from a symbol")
    if (term.free_symbols - {q, G, k}) or (extra.free_symbols - {q, G, r}):
        raise NoClosedFormError("the scheme has symbols of its own")
    return term, extra
