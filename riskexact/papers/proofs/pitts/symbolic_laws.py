"""The library's generating functions as sympy expressions, for the proofs about Pitts's corrections."""

from sympy import Add, symbols

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import EXPRESSIONS
from riskexact.arithmetic.scalars import to_sympy
from riskexact.distribution.generating import GeneratingFunction, Leaf, constant
from riskexact.methods.cohort import Cohort
from riskexact.methods.collective import same_mean
from riskexact.methods.corrections import with_common_factor
from riskexact.methods.factors import Factors
from riskexact.model.grouping import group_rows
from riskexact.model.policy import Policy
from riskexact.papers.proofs.notation import u

QS = symbols("q1:4", positive=True)
"""Of three policies, which pay 1, 2 and 3."""
RATE, CLAIMS = Add(*QS), Add(*(q * u**amount for amount, q in enumerate(QS, 1)))


def first_order(a: Element, total: Element, m: Element) -> Element:
    """The library's first order, from the common factor a and the sum of the x_i."""

    def law(value: Element) -> GeneratingFunction:
        return constant(lambda _: value, positive=False)

    return _in_u(with_common_factor(lambda k: law(a**k), lambda _: law(total), m, 1))


def first_order_of_three(kind: type[Factors]) -> Element:
    """The same for the three policies, with the library's own factor of this kind."""
    groups = group_rows(Policy(q, amount) for amount, q in enumerate(QS, 1)).policies
    factors = kind([Cohort(group, same_mean) for group in groups], True)
    return _in_u(with_common_factor(factors.common_power, factors.policy_sum, len(QS), 1))


def _in_u(function: GeneratingFunction) -> Element:
    def value(leaf: Leaf) -> Element:
        atoms = leaf.lattice_severity.atoms(EXPRESSIONS)
        return leaf.at(EXPRESSIONS, Add(*(mass * u ** to_sympy(amount) for amount, mass in atoms)))

    return function.fold(value)
