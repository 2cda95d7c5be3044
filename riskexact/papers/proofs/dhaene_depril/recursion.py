"""Eq. 12: the recursion gives the coefficients of exp(sum h(x) u^x)."""

from sympy import Function, Integer, Poly, exp, factorial, symbols

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.rings import EXPRESSIONS
from riskexact.papers.proofs.notation import u
from riskexact.papers.proofs.proof import Proof
from riskexact.series.kernels import Kernel
from riskexact.symbolic.steps.argument import Argument

LAST = 5


def library_recursion(h: list[Element]) -> list[Element]:
    return Kernel(EXPRESSIONS).exp(h)


def argue(by: Argument, recursion: Element = library_recursion) -> None:
    log_f = Function("H")(u)
    remark = "F = exp(H) solves this equation, whose coefficient of u^s is s f(s) = sum x h(x) f(s - x)."
    by.chain(remark, u * exp(log_f).diff(u)).equals((u * log_f.diff(u)) * exp(log_f))

    h = [Integer(0), *symbols(f"h1:{LAST + 1}")]
    series = Poly(h[::-1], u)
    exponential = sum((series**power * (1 / factorial(power)) for power in range(1, LAST + 1)), Poly(1, u))
    for s, value in enumerate(recursion(h)):
        remark = f"The library's f({s}) / f(0), against the coefficient of u^{s} in the sum of (H - h(0))^n / n!."
        by.chain(remark, value).equals(exponential.coeff_monomial(u**s))


PROOF = Proof(
    name="recursion",
    paper="dhaene-depril1994",
    equations=("3", "12", "14", "15"),
    claim="f(0) = exp h(0) and s f(s) = sum x h(x) f(s - x) give the coefficients of exp(sum h(x) u^x).",
    scope=f"every s for the recursion; s up to {LAST} for the library's own loop, run on symbols h(x)",
    assumes=("a power series is differentiated term by term, and the coefficients of a product are a convolution",),
    argue=argue,
)
