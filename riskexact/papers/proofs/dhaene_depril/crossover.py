"""Eq. 44: the retention at which the bounds of Theorems 2 and 3 cross."""

from sympy import exp, symbols

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril.family import crossover, theorem_bound
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

epsilon, delta = symbols("epsilon delta", positive=True)
t, premium, true_mean = symbols("t Pi E_S", real=True)


def argue(by: Argument, crossing: Element = crossover) -> None:
    gap = theorem_bound(epsilon, 0, premium + t - true_mean) - theorem_bound(epsilon, delta, premium)
    remark = "The bound of eq. 33 less that of eq. 40 is a multiple of t - t*,"
    by.chain(remark, gap).equals((exp(epsilon) - 1) * (t - crossing(epsilon, delta, true_mean)))
    by.chain("and the factor is positive.", 0).below(exp(epsilon) - 1)


PROOF = Proof(
    name="crossover",
    paper="dhaene-depril1994",
    equations=("44",),
    claim="The bound of eq. 33 is below that of eq. 40 exactly when t < t* = E(S) + delta / (1 - exp(-epsilon)).",
    scope="every epsilon > 0 and delta > 0",
    assumes=(),
    argue=argue,
)
