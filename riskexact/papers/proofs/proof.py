"""What a proof consists of."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from riskexact.symbolic.parsing import Expr
from riskexact.symbolic.steps.argument import Argument, StepError


@dataclass(frozen=True, eq=False, kw_only=True)
class Proof:
    name: str
    paper: str
    equations: tuple[str, ...]
    """As the paper numbers them, without brackets; or "Table 2 epsilon kornya", "section 4.4" and the like."""
    claim: str
    """Exactly what is established, which may be only a part of an equation's own proof."""
    scope: str
    assumes: tuple[str, ...]
    """The facts that join the checked steps to the claim. They are not checked."""
    argue: Callable[..., None]
    """Makes the steps. Its keyword arguments are the formulas that the claim is about."""
    given: tuple[Expr, ...] = ()
    uses: tuple["Proof", ...] = ()

    @property
    def rests_on(self) -> tuple[str, ...]:
        """Everything that is assumed, here or in the proofs that this one uses."""
        return tuple(dict.fromkeys([*self.assumes, *(fact for earlier in self.uses for fact in earlier.rests_on)]))

    def check(self) -> Argument:
        """The checked steps. If one fails, here or in a proof that this one uses, `StepError` is raised."""
        return _checked(self)

    def check_with(self, **formulas: Any) -> Argument:
        """The same steps, with other formulas in the claim."""
        argument = Argument(self.given)
        try:
            self.argue(argument, **formulas)
        except StepError as error:
            raise StepError(f"the proof {self.name} fails: {error}") from None
        return argument


@cache
def _checked(proof: Proof) -> Argument:
    for earlier in proof.uses:
        earlier.check()
    return proof.check_with()
