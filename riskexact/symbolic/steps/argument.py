"""An argument: the steps of one proof. A step is checked when it is made, and raises `StepError` if that fails."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import sympy

from riskexact.symbolic.parsing import Expr
from riskexact.symbolic.steps.facts import Facts, StepError, counts_from
from riskexact.symbolic.steps.identities import NormalForm
from riskexact.symbolic.steps.limits import NoLimitError, limit_of

__all__ = ["Argument", "Chain", "Link", "Step", "StepError"]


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
        self.facts = Facts(tuple(given))
        self.steps: list[Step] = []
        self._known: list[Expr] = list(self.facts.given)

    def chain(self, remark: str, start: Expr) -> "Chain":
        self.steps.append(step := Step(remark, sympy.sympify(start, strict=True)))
        return Chain(self, step)

    def suppose(self, remark: str, small: Expr, large: Expr) -> Expr:
        """Take small <= large as a hypothesis, for `combine`. Hypotheses are the only steps that are not checked."""
        self.steps.append(Step(remark, small, [Link("<=", large, "hypothesis")]))
        self._known.append(relation := sympy.Le(small, large, evaluate=False))
        return relation

    def suppose_convergent(self, remark: str, series: Expr) -> None:
        """Take it as a hypothesis that a series of unknown terms converges absolutely."""
        sizes = sympy.Sum(abs(series.function), *series.limits)
        self.steps.append(Step(remark, sizes, [Link("<", sympy.oo, "hypothesis")]))
        self.facts = replace(self.facts, convergent=(*self.facts.convergent, series))

    def combine(self, remark: str, small: Expr, large: Expr, *parts: tuple[Expr, Expr]) -> Expr:
        """small <= large, as the sum of weight * inequality over parts (weight, an earlier inequality)."""
        total = sympy.S.Zero
        for weight, relation in parts:
            if relation not in self._known:
                raise StepError(f"{relation} is not among the hypotheses and earlier steps")
            self.facts.require(sympy.Ge(weight, 0))
            total += weight * (relation.gts - relation.lts)
        NormalForm(self.facts).require_equal(large - small, total)
        self.steps.append(Step(remark, small, [Link("<=", large, "a positive combination of earlier lines")]))
        self._known.append(result := sympy.Le(small, large, evaluate=False))
        return result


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
        self._form.require_equal(self.end, right := sympy.sympify(right, strict=True))
        return self._linked("=", right, reason)

    def at_most(self, right: Expr, reason: str = "decided by prove") -> "Chain":
        self._facts.require(sympy.Le(self.end, right, evaluate=False))
        return self._linked("<=", right, reason)

    def below(self, right: Expr, reason: str = "decided by prove") -> "Chain":
        self._facts.require(sympy.Lt(self.end, right, evaluate=False))
        return self._linked("<", right, reason)

    def termwise_at_most(self, term: Expr) -> "Chain":
        """Replace the term of a sum by a larger one."""
        old, span = self._series()
        self._facts.along(*span).require(sympy.Le(old, term, evaluate=False))
        self._form.require_defined(larger := sympy.Sum(term, span))
        return self._linked("<=", larger, "term by term")

    def regrouped(self, size: int, term: Expr, new_index: Expr) -> "Chain":
        """Take the terms of a convergent series `size` at a time, counting the groups from 0."""
        old, (index, first, last) = self._series()
        if last != sympy.oo or size < 1 or self.end.has(new_index):
            raise StepError("only an infinite series is regrouped, and by a new index")
        group = sympy.Add(*(old.xreplace({index: first + size * new_index + n}) for n in range(size)))
        NormalForm(self._facts.along(new_index, sympy.S.Zero, last)).require_equal(group, term)
        reason = "a shift of the index" if size == 1 else f"{size} terms at a time"
        return self._linked("=", sympy.Sum(term, (new_index, 0, last)), reason)

    def geometric(self, ratio: Expr, value: Expr) -> "Chain":
        """Sum an infinite series, each of whose terms is `ratio` times the one before."""
        term, (index, first, last) = self._series()
        if last != sympy.oo or ratio.has(index):
            raise StepError("a geometric series is infinite, and has a constant ratio")
        self._facts.require(sympy.Lt(ratio**2, 1, evaluate=False))
        inside = NormalForm(self._facts.along(index, first, last))
        inside.require_equal(term.xreplace({index: index + 1}), ratio * term)
        self._form.require_equal(term.xreplace({index: first}), (1 - ratio) * value)
        return self._linked("=", value, "a geometric series")

    def by_induction(self, n: Expr, least: int, value: Expr) -> "Chain":
        """An identity for every whole n >= least: it holds there, and both sides then grow alike."""
        if not counts_from(n, least) or not self._facts.is_free(n):
            raise StepError(f"induction needs a free whole variable that starts at {least}")
        sides = self.end, sympy.sympify(value, strict=True)
        for side in sides:
            self._form.require_defined(side)
            if any(n in total.variables for total in side.atoms(sympy.Sum)):
                raise StepError(f"the index {n} has another meaning outside its sum")
        self._form.require_equal(*(side.xreplace({n: sympy.Integer(least)}) for side in sides))
        self._form.require_equal(*(side.xreplace({n: n + 1}) - side for side in sides))
        return self._linked("=", value, f"induction on {n}")

    def limit(self, n: Expr, value: Expr) -> "Chain":
        """The chain so far must be `Limit(..., n, oo)`."""
        if not isinstance(self.end, sympy.Limit) or self.end.args[1:3] != (n, sympy.oo) or not self._facts.is_free(n):
            raise StepError(f"{self.end} is not a limit as a free {n} grows")
        try:
            self._form.require_equal(limit_of(self.end.args[0], n, self._form), value)
        except NoLimitError:
            raise StepError(f"no finite value was found for {self.end}") from None
        return self._linked("=", value, f"a series in 1/{n}")

    @property
    def _facts(self) -> Facts:
        return self._argument.facts

    @property
    def _form(self) -> NormalForm:
        return NormalForm(self._facts)

    def _series(self) -> tuple[Expr, Expr]:
        if not isinstance(self.end, sympy.Sum) or len(self.end.limits) != 1:
            raise StepError(f"{self.end} is not a single sum")
        self._form.require_defined(self.end)
        return self.end.function, self.end.limits[0]

    def _linked(self, relation: str, right: Expr, reason: str) -> "Chain":
        self._step.links.append(Link(relation, sympy.sympify(right, strict=True), reason))
        return self
