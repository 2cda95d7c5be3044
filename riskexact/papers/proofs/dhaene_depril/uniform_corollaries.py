"""The corollaries that hold for every set, or every retention."""

from sympy import S, exp, symbols

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril.family import l1_bound, set_bound, theorem_bound
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

epsilon, delta = symbols("epsilon delta", nonnegative=True)
inside, outside, premium, true_mean, error = symbols("a b Pi E_S e", real=True)


def argue(by: Argument, on_sets: Element = set_bound, uniform: Element = theorem_bound) -> None:
    remark = "Let a and b be the sums of p - f on a set and off it, so that F(1) = 1 - a - b. Theorem 1 gives"
    theorem = by.suppose(remark, abs(inside) + abs(outside), l1_bound(epsilon))
    triangle = by.chain("Also", abs(inside)).at_most(abs(outside) + abs(inside + outside)).inequality
    bound, half = on_sets(epsilon, 1 - inside - outside), S.Half
    by.combine("So eq. 28 holds:", abs(inside), bound, (half, theorem), (half, triangle))
    mass = by.chain("Its second inequality follows from", abs(inside + outside)).at_most(abs(inside) + abs(outside))
    by.combine("and is", bound, l1_bound(epsilon), (half, theorem), (half, mass.inequality))

    theorem = by.suppose("Theorem 3 bounds a stop-loss error e:", error, theorem_bound(epsilon, delta, premium))
    capped = by.suppose("A premium at t >= 0 is at most the mean:", premium, true_mean)
    by.combine("So eq. 43 holds:", error, uniform(epsilon, delta, true_mean), (1, theorem), (exp(epsilon) - 1, capped))


PROOF = Proof(
    name="uniform-corollaries",
    paper="dhaene-depril1994",
    equations=("28", "43"),
    claim="Eq. 17 implies 28, and 40 implies 43.",
    scope="every epsilon >= 0 and delta >= 0",
    assumes=("Theorems 1 and 3: eqs. 17 and 40", "the triangle inequality", "Pi(t) <= E(S) for t >= 0"),
    argue=argue,
)
