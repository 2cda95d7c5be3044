"""Deciding an identity, by rewriting its two sides as rational functions of independent unknowns.

Every rule replaces an expression by an equal one, so a difference that comes out as 0 is 0. No numbers are tried.
"""

import math

import sympy
from sympy.core.function import AppliedUndef

from riskexact.symbolic.parsing import Expr
from riskexact.symbolic.steps.facts import Facts, StepError

# exp(x), exp(x/2) and exp(x/3) are all powers of one unknown.
_COMMON_ROOT = 6
_EVERYWHERE_DEFINED = (AppliedUndef, sympy.Derivative, sympy.Abs, sympy.binomial, sympy.NumberSymbol)


class NormalForm:
    """Raises `StepError` unless the facts prove each side condition, such as a denominator that is not 0."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._unknowns: dict[tuple[object, ...], Expr] = {}

    def is_zero(self, value: Expr) -> bool:
        above = sympy.expand(sympy.numer(sympy.together(self._rewritten(value))))
        signs = {name for key, name in self._unknowns.items() if key[0] == "sign"}
        return bool(above.replace(lambda e: e.is_Pow and e.base in signs, lambda e: e.base ** (e.exp % 2)) == 0)

    def require_defined(self, value: Expr) -> None:
        self._rewritten(value)

    def require_equal(self, left: Expr, right: Expr) -> None:
        # The sides are kept apart, so that a division by zero in both does not cancel unseen.
        if not self.is_zero(sympy.Add(left, -right, evaluate=False)):
            raise StepError(f"not established: {left} = {right}")

    def _unknown(self, *key: object) -> Expr:
        return self._unknowns.setdefault(key, sympy.Dummy())

    def _rewritten(self, value: Expr) -> Expr:
        if value.is_Rational or value.is_Symbol:
            return value
        if value.is_Add or value.is_Mul:
            return value.func(*map(self._rewritten, value.args))
        if value.is_Pow:
            return self._power(value.base, value.exp)
        if isinstance(value, sympy.exp) or value == sympy.E:
            return self._exponential(value.as_base_exp()[1])
        if isinstance(value, sympy.log):
            return self._rewritten_log(value.args[0])
        if isinstance(value, sympy.Sum):
            return self._sum(value)
        if not isinstance(value, _EVERYWHERE_DEFINED):
            raise StepError(f"{value} is not known to have an exact real value")
        for argument in value.args[:1] if isinstance(value, sympy.Derivative) else value.args:
            self.require_defined(argument)
        return self._unknown("other", value)

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        """(a b)^n = a^n b^n and a^(m+n) = a^m a^n, for whole exponents or positive bases."""
        if not exponent.is_integer:
            return self._exponential(exponent * sympy.log(base, evaluate=False))
        if exponent.is_Integer:
            if exponent < 0:
                self._require_nonzero(base)
            return self._rewritten(base) ** exponent
        self.require_defined(exponent)
        if sympy.cancel(base) == 0:
            self.require_defined(base)
            self._facts.require(sympy.Gt(exponent, 0))
            return sympy.S.Zero
        self._require_nonzero(1 / sympy.denom(sympy.together(base)) if exponent.is_nonnegative else base)
        whole, rest = sympy.expand(exponent).as_coeff_Add()
        terms = [term.as_coeff_Mul() for term in sympy.Add.make_args(rest)]
        if not (whole.is_Integer and all(times.is_Integer and n.is_integer for times, n in terms)):
            self._require_nonzero(base)
            self.require_defined(base)
            return self._unknown("other", base**exponent)
        if whole < 0 or any(times < 0 or not n.is_nonnegative for times, n in terms):
            self._require_nonzero(base)
        product = self._rewritten(base) ** whole
        for factor, multiplicity in _factors(base):
            for times, n in terms:
                product *= self._unknown("sign" if factor == -1 else "power", factor, n) ** (multiplicity * times)
        return product

    def _require_nonzero(self, value: Expr) -> None:
        for factor, _ in _factors(value):
            if factor.is_zero is not False:
                self._facts.require(sympy.Ne(factor, 0, evaluate=False))

    def _split_log(self, argument: Expr) -> Expr:
        """log(a b) = log a + log b and log(a^c) = c log a, where a and b are proved to be positive."""
        self.require_defined(argument)
        if isinstance(argument, sympy.exp):
            return argument.args[0]
        if argument.is_Pow and self._is_positive(argument.base):
            return argument.exp * self._split_log(argument.base)
        self._facts.require(sympy.Gt(argument, 0))
        factors = [(factor, n) for factor, n in _factors(argument) if factor != -1]
        turned = [(factor if self._is_positive(factor) else -factor, n) for factor, n in factors]
        if not all(self._is_positive(factor) for factor, _ in turned):
            return sympy.log(argument)
        is_whole = len(turned) == 1 and turned[0][1] == 1
        return sympy.Add(*(n * (sympy.log if is_whole or not f.args else self._split_log)(f) for f, n in turned))

    def _is_positive(self, value: Expr) -> bool:
        return self._facts.holds(sympy.Gt(value, 0))

    def _rewritten_log(self, argument: Expr) -> Expr:
        split = self._split_log(argument)
        names = {call: self._unknown("log", call) for call in split.atoms(sympy.log)}
        return self._rewritten(split.xreplace(names))

    def _exponential(self, exponent: Expr) -> Expr:
        """exp(a + b) = exp(a) exp(b), and exp(n log a) = a^n."""
        exponent = exponent.replace(sympy.log, self._split_log)
        logs = sorted(exponent.atoms(sympy.log), key=sympy.default_sort_key)
        self._rewritten(exponent)
        product = sympy.S.One
        for term in sympy.Add.make_args(sympy.expand(exponent, power_exp=False, power_base=False, log=False)):
            times, rest = term.as_coeff_Mul()
            whole = [call for call in logs if (term / call).is_integer]
            if whole:
                product *= self._power(whole[0].args[0], term / whole[0])
            elif term != 0:
                root = math.lcm(times.q, _COMMON_ROOT)
                product *= self._unknown("exp", sympy.factor(rest), root) ** (times * root)
        return product

    def _sum(self, total: Expr) -> Expr:
        """A sum is linear in its terms, and is the difference of two running totals."""
        *inner, (index, first, last) = total.limits
        summand = sympy.Sum(total.function, *inner) if inner else total.function
        NormalForm(self._facts.along(index, first, last)).require_defined(summand)
        result = sympy.S.Zero
        for term in sympy.Add.make_args(sympy.expand(summand, power_base=False, log=False)):
            constant, varying = term.as_independent(index, as_Add=False)
            if last == sympy.oo and term != 0:
                self._facts.require_convergent(varying, index)
            result += self._rewritten(constant) * (
                self._running(varying, index, last) - self._running(varying, index, first - 1)
            )
        return result

    def _running(self, term: Expr, index: Expr, last: Expr) -> Expr:
        """C(last), where C(n) - C(n-1) is the term at n. At infinity it is the limit of C."""
        name = term.xreplace({index: self._unknown("index")})
        if last == sympy.oo:
            return self._unknown("total", name, last)
        if term == 1:
            return self._rewritten(last)
        steps, start = last.as_coeff_Add()
        if not steps.is_Integer:
            return self._unknown("total", name, last)
        added = sum(term.xreplace({index: start + n}) for n in range(1, steps + 1))
        removed = sum(term.xreplace({index: start - n}) for n in range(-steps))
        return self._unknown("total", name, start) + self._rewritten(sympy.sympify(added - removed))


def _factors(value: Expr) -> list[tuple[Expr, int]]:
    """Irreducible factors with their whole powers, among them -1 and primes."""
    found: list[tuple[Expr, int]] = []
    for factor in sympy.Mul.make_args(sympy.factor(value)):
        base, exponent = factor.as_base_exp()
        if factor.is_Rational:
            found += [(sympy.Integer(prime), n) for prime, n in sympy.factorrat(factor).items()]
        elif not exponent.is_Integer or base == sympy.E:
            found.append((factor, 1))
        elif base.is_Add and base.could_extract_minus_sign():
            found += [(sympy.S.NegativeOne, int(exponent)), (-base, int(exponent))]
        else:
            found.append((base, int(exponent)))
    return found
