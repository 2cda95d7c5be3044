"""What a step may rely on, and the side conditions that follow from it."""

from dataclasses import dataclass, replace
from functools import lru_cache

import sympy

from riskexact.errors import InputError, RiskExactError
from riskexact.symbolic.claims.prove import prove
from riskexact.symbolic.parsing import Expr


class StepError(RiskExactError):
    """A step of a proof is false, or could not be checked."""


@dataclass(frozen=True)
class Facts:
    """The `given` relations, and each symbol's own assumptions. Every symbol is real."""

    given: tuple[Expr, ...] = ()
    convergent: tuple[Expr, ...] = ()
    """Series that converge by hypothesis."""

    def holds(self, relation: Expr) -> bool:
        return relation is sympy.true or _is_proved(relation, self.given)

    def require(self, relation: Expr) -> None:
        if not self.holds(relation):
            raise StepError(f"not established: {relation}")

    def is_free(self, symbol: Expr) -> bool:
        return not any(relation.has(symbol) for relation in self.given)

    def along(self, index: Expr, first: Expr, last: Expr) -> "Facts":
        """The facts inside a sum. Its range may be empty, but must not run backwards."""
        if not self.is_free(index) or first.has(index) or last.has(index):
            raise StepError(f"the index {index} has another meaning outside its sum")
        if not first.is_integer or not (last == sympy.oo or (last.is_integer and self.holds(last >= first - 1))):
            raise StepError(f"{first} to {last} is not known to be a range of whole numbers")
        # sympy has already simplified the term by the index's assumptions, so they must hold all along the range.
        if not any(counts_from(index, least) and self.holds(first >= least) for least in (0, 1)):
            raise StepError(f"the assumptions on {index} do not cover the range from {first}")
        return replace(self, given=(*self.given, index >= first, *([] if last == sympy.oo else [index <= last])))

    def require_convergent(self, term: Expr, index: Expr) -> None:
        """A rational function of the index times w^index, with |w| < 1, is summable."""
        if any(series.function.xreplace({series.variables[0]: index}) == term for series in self.convergent):
            return
        ratio = sympy.S.One
        for factor in sympy.Mul.make_args(sympy.factor(term)):
            if not factor.is_rational_function(index):
                base, exponent = factor.as_base_exp()
                if base.has(index) or not (slope := exponent.diff(index)).is_Rational:
                    raise StepError(f"the sum of {term} is not known to converge")
                ratio *= base**slope
        if not self.holds(sympy.Lt(ratio**2, 1)):
            raise StepError(f"the sum of {term} is not known to converge")


def counts_from(symbol: Expr, least: int) -> bool:
    """Whether the symbol's assumptions say exactly that it is a whole number from `least`, which is 0 or 1."""
    models = {0: sympy.Symbol("n", integer=True, nonnegative=True), 1: sympy.Symbol("n", integer=True, positive=True)}
    return least in models and bool(symbol.assumptions0 == models[least].assumptions0)


@lru_cache(maxsize=4096)
def _is_proved(relation: Expr, given: tuple[Expr, ...]) -> bool:
    """Conditions that share no symbol with the relation, even through others, are left out."""
    if relation is sympy.false:
        return False
    conditions, symbols = [each for each in given if each is not sympy.true], set(relation.free_symbols)
    for _ in conditions:
        symbols.update(*(each.free_symbols for each in conditions if each.free_symbols & symbols))
    try:
        return bool(prove(relation, [each for each in conditions if each.free_symbols & symbols]))
    except InputError:
        return False
