"""Table 2: delta for the three methods."""

from sympy import Sum, oo

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril.key_values import KEY_VALUES
from riskexact.methods.classical import DE_PRIL, HIPP, KORNYA
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.dhaene_depril import hipp_epsilon, log_series
from riskexact.papers.proofs.notation import G, k, mu, q, r, z
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument


def argue(
    by: Argument,
    de_pril: Element = KEY_VALUES["de-pril"].delta,
    kornya: Element = KEY_VALUES["kornya"].delta,
    hipp: Element = KEY_VALUES["hipp"].delta,
) -> None:
    for method, delta in ((DE_PRIL, de_pril), (KORNYA, kornya)):
        remark = f"Apart from a constant, which has weight x = 0, the k-th term of {method.name} is"
        varying = log_series.term(method) - log_series.term(method, 0)
        by.chain(remark, varying).equals((-1) ** (k + 1) * G**k * z**k / k)
        remark = "G^k has mean k mu. Add over k > r."
        by.chain(remark, Sum(k * mu * z**k / k, (k, r + 1, oo))).geometric(z, delta(q, mu, r))

    by.chain("The k-th term of hipp is", log_series.term(HIPP)).equals(-(q**k) * (1 - G) ** k / k)
    remark = "Its weighted sum is at most mu times the slope of q^k (1 + G)^k / k at G = 1. Add over k > r."
    slope = hipp_epsilon.MAJORANT.diff(G).subs(G, 1)
    by.chain(remark, Sum(mu * slope, (k, r + 1, oo))).geometric(2 * q, hipp(q, mu, r))


PROOF = Proof(
    name="deltas",
    paper="dhaene-depril1994",
    equations=("Table 2 delta de-pril", "Table 2 delta kornya", "Table 2 delta hipp"),
    claim="For each method, sum x |t(x) - h(x)| is at most Table 2's delta(r).",
    scope=notation.EVERY_ORDER,
    assumes=(notation.TRIANGLE, notation.CONVOLUTION_POWERS, hipp_epsilon.DOMINATION, notation.SUMS_OVER_POLICIES),
    given=notation.BELOW_HALF,
    uses=(log_series.PROOF,),
    argue=argue,
)
