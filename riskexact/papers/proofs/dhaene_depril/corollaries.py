"""From each theorem, which needs the true value X, to its corollary, which needs only the approximation V."""

from sympy import exp, log, symbols

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril.family import corollary_bound, theorem_bound
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

epsilon, delta = symbols("epsilon delta", nonnegative=True)
true, value = symbols("X V", real=True)
error = abs(true - value)


def argue(by: Argument, corollary: Element = corollary_bound) -> None:
    theorem = by.suppose("The theorem says", error, theorem_bound(epsilon, delta, true))
    triangle = by.chain("Also", true).at_most(value + error).inequality
    room = 2 - exp(epsilon)
    parts = (1 / room, theorem), ((exp(epsilon) - 1) / room, triangle)
    by.combine("So, as the library computes it,", error, corollary(epsilon, delta, value), *parts)


PROOF = Proof(
    name="corollaries",
    paper="dhaene-depril1994",
    equations=("27", "34", "42", "48"),
    claim="Eq. 26 implies 27, 33 implies 34, 40 implies 42, and 47 implies 48. X is in turn the cdf, "
    "Pi(t) + t - E(S), Pi(t) and the layer's premium; in the first two, delta is 0. "
    "Eq. 27 has |V| for V, which is weaker.",
    scope="0 <= epsilon < log 2 and delta >= 0",
    assumes=("the theorem in question: eq. 26, 33, 40 or 47",),
    given=(epsilon < log(2),),
    argue=argue,
)
