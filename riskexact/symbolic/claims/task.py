"""One goal in the search for a proof, as a tactic sees it."""

from typing import TYPE_CHECKING, NamedTuple

from riskexact.symbolic.claims.algebra import Quotient, quotient
from riskexact.symbolic.claims.boxes import Box
from riskexact.symbolic.claims.proof import Proof
from riskexact.symbolic.parsing import Expr

if TYPE_CHECKING:
    from riskexact.symbolic.claims.prover import Prover


class Task(NamedTuple):
    """To show that `value` is positive on `box`, or if not `strict` at least zero."""

    prover: "Prover"
    value: Expr
    box: Box
    strict: bool
    depth: int

    @property
    def form(self) -> Quotient:
        return quotient(self.value)

    def shows(self, value: Expr, box: Box | None = None, *, strict: bool | None = None, cost: int = 1) -> Proof:
        """A smaller goal, by default on the same box and as strict as this one."""
        box, strict = self.box if box is None else box, self.strict if strict is None else strict
        return self.prover.shows(value, box, strict=strict, depth=self.depth - cost)

    def on(self, part: Box, cost: int = 0) -> Proof:
        return self.shows(self.value, part, cost=cost)

    def sign(self, value: Expr, *, strict: bool = True) -> int | None:
        return self.prover.sign(value, self.box, strict=strict, depth=int(self.depth > 1))
