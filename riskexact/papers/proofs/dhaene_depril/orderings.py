"""Section 4.4: how the three methods' epsilon and delta compare."""

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_depril.key_values import KEY_VALUES
from riskexact.papers.proofs import notation
from riskexact.papers.proofs.notation import mu, p, q, r
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument

DE_PRIL, KORNYA, HIPP = (KEY_VALUES[name] for name in ("de-pril", "kornya", "hipp"))


def argue(
    by: Argument,
    de_pril_epsilon: Element = DE_PRIL.epsilon,
    kornya_epsilon: Element = KORNYA.epsilon,
    hipp_epsilon: Element = HIPP.epsilon,
    de_pril_delta: Element = DE_PRIL.delta,
    kornya_delta: Element = KORNYA.delta,
    hipp_delta: Element = HIPP.delta,
) -> None:
    by.chain("De Pril's epsilon is positive,", 0).below(de_pril_epsilon(q, r))
    by.chain("Kornya's is larger,", 1).below(2 * p).equals(kornya_epsilon(q, r) / de_pril_epsilon(q, r))
    by.chain("and Hipp's larger again.", 1).below(2 * (2 * p) ** (r - 1)).equals(
        hipp_epsilon(q, r) / kornya_epsilon(q, r)
    )

    by.chain("De Pril and Kornya share a positive delta,", 0).below(de_pril_delta(q, mu, r)).equals(
        kornya_delta(q, mu, r)
    )
    by.chain("and Hipp's is larger.", 1).below((2 * p) ** r).equals(hipp_delta(q, mu, r) / kornya_delta(q, mu, r))


PROOF = Proof(
    name="orderings",
    paper="dhaene-depril1994",
    equations=("section 4.4",),
    claim="For epsilon(r), De Pril < Kornya < Hipp. For delta(r), De Pril = Kornya < Hipp. This orders the bounds, "
    "not the errors.",
    scope=notation.EVERY_ORDER,
    assumes=("inequalities may be added over the policies",),
    given=notation.BELOW_HALF,
    argue=argue,
)
