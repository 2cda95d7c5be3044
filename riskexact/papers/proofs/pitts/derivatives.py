"""The first and second derivatives of the convolution product."""

from sympy import Function, Rational, Sum, Symbol, symbols

from riskexact.arithmetic.generic import Element
from riskexact.methods.corrections import multiplier
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

i, m = symbols("i m", integer=True, positive=True)
t = Symbol("t", real=True)
rho = Function("rho")


def first(m: Element) -> Element:
    """Eq. 2.2, divided by the product of the a_i."""
    return Sum(rho(i), (i, 1, m))


def second(m: Element) -> Element:
    """The sum over ordered pairs i != j, divided by the same."""
    return Sum(rho(i), (i, 1, m)) ** 2 - Sum(rho(i) ** 2, (i, 1, m))


def library_ratio(order: int) -> Element:
    """The library's correction, as a multiple of the product of the a_i."""
    total = 0
    for weight, powers in multiplier(m, order):
        for j in powers:
            weight *= Sum((1 + rho(i)) ** j, (i, 1, m))
        total += weight * Rational(1, order)
    return total


def argue(by: Argument, slope: Element = first, curvature: Element = second, ratio: Element = library_ratio) -> None:
    remark = (
        "With rho(i) = h_i / a_i, the product of the a_i + t h_i is that of the a_i times that of the 1 + t rho(i)."
    )
    by.chain(f"{remark} For m = 1 the latter's derivatives at t = 0 are", (1 + t * rho(1)).diff(t)).equals(slope(1))
    by.chain("and", (1 + t * rho(1)).diff(t, 2)).equals(curvature(1))

    longer = (1 + slope(m) * t + curvature(m) * t**2 / 2) * (1 + t * rho(m + 1))
    by.chain("One more factor takes the first from m to m + 1,", longer.diff(t).subs(t, 0)).equals(slope(m + 1))
    by.chain("and the second.", longer.diff(t, 2).subs(t, 0)).equals(curvature(m + 1))

    by.chain("The library's first order is the Taylor polynomial at t = 1,", ratio(1)).equals(1 + slope(m))
    by.chain("and so is its second.", ratio(2)).equals(1 + slope(m) + curvature(m) / 2)


PROOF = Proof(
    name="pitts-derivatives",
    paper="pitts2004",
    equations=("2.2", "3.1", "second derivative"),
    claim="In the direction h, the product of a_1, ..., a_m has the derivative sum h_i prod a_j over j != i, and the "
    "second derivative sum h_i h_j prod a_k over ordered pairs i != j. The library's corrections are these.",
    scope="every m",
    assumes=(
        "the principle of induction",
        notation.POLYNOMIAL_IDENTITY,
        "a polynomial map of a Banach algebra is Frechet differentiable, with its directional derivatives",
    ),
    argue=argue,
)
