"""Eq. 1.31: the width bound as a multiple of De Pril's."""

from sympy import Symbol, exp, symbols

from riskexact.arithmetic.generic import Element
from riskexact.bounds.kornya.formulas import de_pril_l1, kornya_width
from riskexact.papers.proofs.notation import r
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

gamma, width = symbols("gamma W", positive=True)
epsilon = Symbol("epsilon", nonnegative=True)


def argue(by: Argument, width_bound: Element = kornya_width, l1_bound: Element = de_pril_l1) -> None:
    bound = width_bound(gamma, width, epsilon, r)
    factor = (exp(gamma) + 1) / 2 * (r + 1) * (width + 2 * epsilon)
    by.chain("Eq. 1.22 is eq. 1.30 times a factor.", bound).equals(l1_bound(gamma) * factor)
    by.chain("The last line puts (r + 1) W for that factor. It is smaller,", (r + 1) * width).below(factor)
    by.chain("but is the value at gamma = epsilon = 0.", factor.subs({gamma: 0, epsilon: 0})).equals((r + 1) * width)


PROOF = Proof(
    name="kornya-width-factor",
    paper="kornya2007",
    equations=("1.31",),
    claim="The equality in eq. 1.31 holds. Its last line is an approximation from below, and so is not itself a bound "
    "that follows from eq. 1.22.",
    scope="every order r, gamma > 0, W > 0 and epsilon >= 0",
    assumes=(),
    argue=argue,
)
