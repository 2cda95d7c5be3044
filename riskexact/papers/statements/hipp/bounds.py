"""The error bounds (1) to (10), and the steps of their proofs that can be checked. z = q/p."""

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril import key_values
from riskexact.bounds.hipp import family
from riskexact.bounds.hipp import formulas as hipp_formulas
from riskexact.bounds.widths import Widths
from riskexact.distribution.distribution import measure_of
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.methods.collective import poisson
from riskexact.papers.finding import Cause
from riskexact.papers.statements.books import Approximated, Book, books, by_hipp, by_kornya, with_quick_logs
from riskexact.papers.statements.hipp.digits import DigitPortfolio
from riskexact.papers.statements.laws import POINTS
from riskexact.papers.statements.polynomials import mean
from riskexact.papers.statements.relation import RING, Relations, at_most
from riskexact.papers.statements.statement import Section

SECTION = Section()
_MASS_AT_ZERO = "M_0 - R_k also has a mass at 0, which is as large as tau at most."
_IN_PROOF = "The paper's proof uses ||M_0 - R_k|| <= tau, which is false."


def _tau(case: Approximated | DigitPortfolio) -> Element:
    if isinstance(case, DigitPortfolio):
        return arb(case.size * key_values.de_pril_epsilon(case.q, case.order))
    return case.book.over_q(lambda q: key_values.de_pril_epsilon(q, case.order))


def _obeys(case: Approximated, equation: int) -> Relations:
    return case.obeys(family.statements, f"hipp1986-{equation}")


@SECTION.states("(1)", "G(t, inf) <= H_1(t, inf)", by_kornya, proof=["1"])
def safe_side(case: Approximated) -> Relations:
    return (at_most(case.law.cdf[t], case.book.truth.cdf[t], f"t = {t}") for t in POINTS if case.order == 1)


@SECTION.states("(2)", "sup |G(A) - H(A)| <= sum q^2", by_hipp)
def poisson_sets(case: Approximated) -> Relations:
    return _obeys(case, 2)


@SECTION.states("(3)", "sup |G(A) - H_1(A)| <= sum z^2 / 2", by_kornya, proof=["3"])
def poisson_odds_sets(case: Approximated) -> Relations:
    return _obeys(case, 3)


@SECTION.states("(4)", "the cdf error of H <= 5 sum (q^2 / p) C(P, alpha)", by_hipp)
def poisson_cdf(case: Approximated) -> Relations:
    return _obeys(case, 4)


@SECTION.states("(5), odd k", "sup |G(A) - H_k(A)| <= e^tau - 1", by_kornya, note=_IN_PROOF)
def odd_sets(case: Approximated) -> Relations:
    if case.order % 2:
        yield at_most(case.gap.set, hipp_formulas.printed_kornya_set(_tau(case)))


def _even_orders() -> list[Approximated | DigitPortfolio]:
    digits = [
        DigitPortfolio(fmpq(215, 1000), 326),
        DigitPortfolio(fmpq(1, 20), 10_000),
        DigitPortfolio(fmpq(1, 10), 1056),
    ]
    return [*digits, *(case for case in by_kornya() if case.order % 2 == 0)]


@SECTION.states(
    "(5), even k",
    "sup |G(A) - H_k(A)| <= e^tau - 1",
    _even_orders,
    note="A is the totals whose digits in base 64 have a negative product of one policy's H_2, so G(A) = 0. The left "
    "side shown is a certified lower bound on -H_2(A), from the product structure, with the carries between digits "
    "bounded. Dhaene and De Pril (1994), section 4, remark that (5) contains an error.",
    counterexamples=2,
)
def even_sets(case: Approximated | DigitPortfolio) -> Relations:
    error = case.least_error if isinstance(case, DigitPortfolio) else case.gap.set
    yield at_most(error, hipp_formulas.printed_kornya_set(_tau(case)))


@even_sets.corrected(Cause.MATHEMATICS, "sup |G(A) - H_k(A)| <= (e^(2 tau) - 1) / 2")
def _(case: Approximated | DigitPortfolio) -> Relations:
    error = case.greatest_error if isinstance(case, DigitPortfolio) else case.gap.set
    yield at_most(error, hipp_formulas.kornya_set(_tau(case), case.order))


@SECTION.states("(6)", "sup |G(A) - H_k*(A)| <= e^sigma - 1", by_hipp)
def hipp_sets(case: Approximated) -> Relations:
    return _obeys(case, 6)


@SECTION.states("(7)", "the cdf error of H_1 <= 5 sum (e^(2 tau_i) - 1) C(P, 2 alpha)", by_kornya, note=_IN_PROOF)
def poisson_odds_cdf(case: Approximated) -> Relations:
    return _obeys(case, 7)


@SECTION.states(
    "(8)",
    "(1 - delta) times the cdf error of H_k <= 5 sum (e^(2 tau_i) - 1) C(P, (k+1) alpha)",
    by_kornya,
    note=f"{_IN_PROOF} In the text we have, its last line has k - 1 for k + 1.",
)
def kornya_cdf(case: Approximated) -> Relations:
    return _obeys(case, 8)


@SECTION.states(
    "(9)", "(1 - delta*) times the cdf error of H_k* <= 5 sum (e^(2 sigma_i) - 1) C(P, (k+1) alpha)", by_hipp
)
def hipp_cdf(case: Approximated) -> Relations:
    return _obeys(case, 9)


@SECTION.states(
    "(10)",
    "the stop-loss error of H_k <= (e^tau - 1) premium + e^tau D, with D = sum alpha z^(k+1) p / (p - q)",
    by_kornya,
    note=f"{_IN_PROOF} For even k no proof is known to us, and the library's bound is e^(2 tau) D.",
)
def stop_loss(case: Approximated) -> Relations:
    d = case.book.total(lambda row: key_values.de_pril_delta(row.q, mean(row.g), case.order))
    for z, true, value in zip(POINTS, case.book.truth.premium, case.law.premium, strict=True):
        yield at_most(abs(true - value), hipp_formulas.printed_kornya_stop_loss(_tau(case), d, true), f"retention {z}")


@SECTION.states(
    "(10), as the library uses it",
    "the stop-loss error of H_k <= e^tau D for odd k, and e^(2 tau) D for even k",
    by_kornya,
    note="This is not the paper's statement. For odd k it implies (10).",
)
def safe_stop_loss(case: Approximated) -> Relations:
    return _obeys(case, 10)


@SECTION.states(
    "proof of (5), the norm of M_0 - R_k", "||M_0 - R_k|| <= tau", lambda: with_quick_logs("kornya"), note=_MASS_AT_ZERO
)
def log_norm(case: Approximated) -> Relations:
    yield at_most(case.log_distances[0], _tau(case))


@log_norm.corrected(Cause.MATHEMATICS, "||M_0 - R_k|| <= 2 tau")
def _(case: Approximated) -> Relations:
    yield at_most(case.log_distances[0], 2 * _tau(case))


@SECTION.states("proof of (5), the norm of G - H_k", "||G - H_k|| <= e^tau - 1", by_kornya, note=_MASS_AT_ZERO)
def total_variation(case: Approximated) -> Relations:
    yield at_most(case.gap.l1, _tau(case).expm1())


@total_variation.corrected(Cause.MATHEMATICS, "||G - H_k|| <= e^(2 tau) - 1")
def _(case: Approximated) -> Relations:
    yield at_most(case.gap.l1, (2 * _tau(case)).expm1())


@SECTION.states("proof of (8), the concentration of G", "C(G, r) <= (pi^2 / 2) C(P, r)", books)
def concentration(book: Book) -> Relations:
    true, auxiliary = book.truth.measure, measure_of(poisson(book.portfolio, rates=hipp_formulas.auxiliary_rate))
    assert isinstance(true, LatticeMeasure)
    assert isinstance(auxiliary, LatticeMeasure)
    of_true, of_auxiliary = Widths(true), Widths(auxiliary)
    for span in (1, 2, 5):
        bound = arb.pi() ** 2 / 2 * of_auxiliary.concentration(RING, span)
        yield at_most(of_true.concentration(RING, span), bound, f"r = {span} steps")
