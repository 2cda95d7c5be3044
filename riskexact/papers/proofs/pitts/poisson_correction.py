"""Eq. 3.4: the first order about the compound Poisson approximation."""

from sympy import Function, Sum, exp

from riskexact.arithmetic.generic import Element
from riskexact.distribution.generating import policy_pgf
from riskexact.methods.factors import PoissonFactors
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.pitts import common_factor
from riskexact.papers.proofs.pitts.common_factor import a
from riskexact.papers.proofs.pitts.derivatives import i, m
from riskexact.papers.proofs.pitts.symbolic_laws import CLAIMS, RATE, first_order, first_order_of_three
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

q, y = Function("q"), Function("y")
POLICIES = Sum(policy_pgf(q(i), y(i)), (i, 1, m))
EXPECTED, EXPECTED_CLAIMS = Sum(q(i), (i, 1, m)), Sum(q(i) * y(i), (i, 1, m))
"""lambda, and lambda y."""


def printed(a: Element, m: Element, rate: Element, claims: Element) -> Element:
    return (m - rate) * a ** (m - 1) + claims * a ** (m - 1) - (m - 1) * a**m


def argue(by: Argument, formula: Element = printed) -> None:
    remark = "Put x_i = 1 - q_i + q_i y_i in eq. 3.3."
    by.chain(remark, first_order(a, POLICIES, m)).equals(formula(a, m, EXPECTED, EXPECTED_CLAIMS))
    remark = "For three policies that pay 1, 2 and 3, the library's own factor is a = exp(lambda (y - 1) / m)."
    by.chain(remark, first_order_of_three(PoissonFactors)).equals(formula(exp((CLAIMS - RATE) / 3), 3, RATE, CLAIMS))


PROOF = Proof(
    name="pitts-poisson",
    paper="pitts2004",
    equations=("3.4",),
    claim="The first order is (m - lambda) a^(m-1) + lambda y a^(m-1) - (m - 1) a^m, where lambda = sum q_i and "
    "lambda y = sum q_i y_i.",
    scope="every m; three policies with symbolic q for the way in which the library builds a",
    assumes=(notation.POLYNOMIAL_IDENTITY,),
    uses=(common_factor.PROOF,),
    argue=argue,
)
