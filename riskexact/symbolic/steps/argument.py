"""An argument: the steps of one proof. A step is checked when it is made, and raises `StepError` if that fails."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

import sympy

from riskexact.errors import RiskExactError
from riskexact.symbolic.claims.prove import prove
from riskexact.symbolic.parsing import Expr
from riskexact.symbolic.steps.identities import NormalForm


class StepError(RiskExactError):
    """A step of a proof is false, or could not be checked."""


@dataclass(frozen=True)
class Link:
    relation: str
    """"=", "<=" or "<"."""
    right: Expr
    reason: str


@dataclass
class Step:
    """left, followed by each link in turn."""

    remark: str
    left: Expr
    links: list[Link] = field(default_factory=list)


class Argument:
    """Steps that hold wherever the `given` relations, and the symbols' own assumptions, do."""

    def __init__(self, given: Iterable[Expr] = ()) -> None:
        self.given = tuple(given)
        self.steps: list[Step] = []
        self._known: list[Expr] = list(self.given)

    def chain(self, remark: str, start: Expr) -> "Chain":
        self.steps.append(step := Step(remark, sympy.sympify(start, strict=True)))
        return Chain(self, step)

    def suppose(self, remark: str, small: Expr, large: Expr) -> Expr:
        """Take small <= large as a hypothesis, for `combine`. It is the one step that is not checked."""
        self.steps.append(Step(remark, small, [Link("<=", large, "hypothesis")]))
        self._known.append(relation := sympy.Le(small, large, evaluate=False))
        return relation

    def combine(self, remark: str, small: Expr, large: Expr, *parts: tuple[Expr, Expr]) -> Expr:
        """small <= large, as the sum of weight * inequality over parts (weight, an earlier inequality)."""
        total = sympy.S.Zero
        for weight, relation in parts:
            if relation not in self._known:
                raise StepError(f"{relation} is not among the hypotheses and earlier steps")
            self.require(sympy.Ge(weight, 0))
            total += weight * (relation.gts - relation.lts)
        self.require_equal(large - small, total)
        self.steps.append(Step(remark, small, [Link("<=", large, "a positive combination of earlier lines")]))
        self._known.append(result := sympy.Le(small, large, evaluate=False))
        return result

    def holds(self, relation: Expr, *also_given: Expr) -> bool:
        return relation is sympy.true or _is_proved(relation, (*self.given, *also_given))

    def require(self, relation: Expr, *also_given: Expr) -> None:
        if not self.holds(relation, *also_given):
            raise StepError(f"not established: {relation}")

    def require_equal(self, left: Expr, right: Expr, *also_given: Expr) -> None:
        form = NormalForm(lambda each: self.holds(each, *also_given), lambda each: self.require(each, *also_given))
        # The sides are kept apart, so that a division by zero in both does not cancel unseen.
        if not form.is_zero(sympy.Add(left, -right, evaluate=False)):
            raise StepError(f"not established: {left} = {right}")


class Chain:
    """a = b <= c < d, built from the left. Each method checks one link from the expression reached so far."""

    def __init__(self, argument: Argument, step: Step) -> None:
        self._argument, self._step = argument, step

    @property
    def end(self) -> Expr:
        return self._step.links[-1].right if self._step.links else self._step.left

    @property
    def inequality(self) -> Expr:
        """start <= end, for `Argument.combine`."""
        self._argument._known.append(relation := sympy.Le(self._step.left, self.end, evaluate=False))
        return relation

    def equals(self, right: Expr, reason: str = "algebra") -> "Chain":
        self._argument.require_equal(self.end, right := sympy.sympify(right, strict=True))
        return self._linked("=", right, reason)

    def at_most(self, right: Expr, reason: str = "decided by prove") -> "Chain":
        self._argument.require(sympy.Le(self.end, right, evaluate=False))
        return self._linked("<=", right, reason)

    def below(self, right: Expr, reason: str = "decided by prove") -> "Chain":
        self._argument.require(sympy.Lt(self.end, right, evaluate=False))
        return self._linked("<", right, reason)

    def termwise_at_most(self, term: Expr) -> "Chain":
        """Replace the term of a sum by a larger one."""
        old, (index, first, last) = self._series()
        bounds = [index >= first, *([] if last == sympy.oo else [index <= last])]
        self._argument.require(sympy.Le(old, term, evaluate=False), *bounds)
        return self._linked("<=", sympy.Sum(term, (index, first, last)), "term by term")

    def regrouped(self, size: int, term: Expr, new_index: Expr) -> "Chain":
        """Take the terms of a convergent series `size` at a time, counting the groups from 0."""
        old, (index, first, last) = self._series()
        if last != sympy.oo or old.has(new_index) or first.has(new_index) or not _counts_from(new_index, 0):
            raise StepError("only an infinite series is regrouped, by a new whole index that may be 0")
        group = sympy.Add(*(old.xreplace({index: first + size * new_index + n}) for n in range(size)))
        self._argument.require_equal(group, term)
        reason = "a shift of the index" if size == 1 else f"{size} terms at a time"
        return self._linked("=", sympy.Sum(term, (new_index, 0, last)), reason)

    def geometric(self, ratio: Expr, value: Expr) -> "Chain":
        """Sum an infinite series, each of whose terms is `ratio` times the one before."""
        term, (index, first, last) = self._series()
        if last != sympy.oo or ratio.has(index):
            raise StepError("a geometric series is infinite, and has a constant ratio")
        self._argument.require(sympy.Lt(ratio**2, 1, evaluate=False))
        self._argument.require_equal(term.xreplace({index: index + 1}), ratio * term, index >= first)
        self._argument.require_equal(term.xreplace({index: first}), (1 - ratio) * value)
        return self._linked("=", value, "a geometric series")

    def by_induction(self, n: Expr, least: int, value: Expr) -> "Chain":
        """An identity for every whole n >= least: it holds there, and both sides then grow alike."""
        if not _counts_from(n, least) or any(relation.has(n) for relation in self._argument.given):
            raise StepError(f"induction needs a free whole variable that starts at {least}")
        sides = self.end, value
        self._argument.require_equal(*(side.xreplace({n: sympy.Integer(least)}) for side in sides))
        self._argument.require_equal(*(side.xreplace({n: n + 1}) - side for side in sides))
        return self._linked("=", value, f"induction on {n}")

    def limit(self, n: Expr, value: Expr) -> "Chain":
        """The chain so far must be `Limit(..., n, oo)`."""
        if not isinstance(self.end, sympy.Limit) or self.end.args[1:3] != (n, sympy.oo):
            raise StepError(f"{self.end} is not a limit as {n} grows")
        self._argument.require_equal(self.end.doit(), value)
        return self._linked("=", value, "sympy's limit")

    def _series(self) -> tuple[Expr, Expr]:
        if not isinstance(self.end, sympy.Sum) or len(self.end.limits) != 1:
            raise StepError(f"{self.end} is not a single sum")
        index, first, _ = self.end.limits[0]
        # The index's own assumptions are used in checks, so they must hold all along its range.
        if not any(_counts_from(index, least) and self._argument.holds(first >= least) for least in (0, 1)):
            raise StepError(f"the assumptions on {index} do not cover the range of {self.end}")
        return self.end.function, self.end.limits[0]

    def _linked(self, relation: str, right: Expr, reason: str) -> "Chain":
        self._step.links.append(Link(relation, sympy.sympify(right, strict=True), reason))
        return self


def _counts_from(symbol: Expr, least: int) -> bool:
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
    return bool(prove(relation, [each for each in conditions if each.free_symbols & symbols]))
