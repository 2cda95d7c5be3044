"""Eq. 3.3: the first order with one factor for all policies."""

from sympy import Function, Sum, Symbol

from riskexact.arithmetic.generic import Element
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.pitts import derivatives
from riskexact.papers.proofs.pitts.derivatives import i, m
from riskexact.papers.proofs.pitts.symbolic_laws import first_order
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

a, x = Symbol("a", positive=True), Function("x")


def argue(by: Argument, approximation: Element = first_order) -> None:
    total = Sum(x(i), (i, 1, m))
    (
        by.chain("Put a for each a_i in eq. 3.1.", a**m + Sum((x(i) - a) * a ** (m - 1), (i, 1, m)))
        .equals(total * a ** (m - 1) - (m - 1) * a**m)
        .equals(approximation(a, total, m), "the library's formula")
    )


PROOF = Proof(
    name="pitts-common-factor",
    paper="pitts2004",
    equations=("3.2", "3.3"),
    claim="With a common factor a, the first order is (sum x_i) a^(m-1) - (m - 1) a^m.",
    scope="every m",
    assumes=(notation.POLYNOMIAL_IDENTITY,),
    uses=(derivatives.PROOF,),
    argue=argue,
)
