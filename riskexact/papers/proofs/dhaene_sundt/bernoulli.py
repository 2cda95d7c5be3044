"""Section 6.2: the errors of putting any count with the same mean for a Bernoulli count."""

from riskexact.arithmetic.generic import Element
from riskexact.bounds.dhaene_sundt import formulas as library
from riskexact.papers.proofs.dhaene_sundt import bernoulli_lemma, counts
from riskexact.papers.proofs.dhaene_sundt.bernoulli_lemma import pi, q0, q1
from riskexact.papers.proofs.dhaene_sundt.counts import one_side, premium
from riskexact.papers.proofs.notation import mu
from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.steps.argument import Argument


def argue(by: Argument, l1: Element = library.bernoulli_l1, eta: Element = library.bernoulli_eta) -> None:
    e0, e1 = library.bernoulli_gaps(pi, q0, q1, pi)
    by.chain("With q as in the lemma, eq. 5.1 gives 6.5.", e0).equals(l1(pi, q1))
    by.chain("Eq. 5.9 gives 6.6.", library.equal_means_eta(mu, e0, e1, 1 - pi - q0)).equals(eta(mu, 1 - pi, q0))
    by.chain("Eq. 5.7 gives the upper end of 6.7,", one_side(pi, 1 - pi)).equals(0)
    by.chain("and its lower end.", -one_side(pi, q0)).equals(-(mu - premium) * (q0 - (1 - pi)))


PROOF = Proof(
    name="sundt-bernoulli",
    paper="dhaene-sundt1997",
    equations=("6.5", "6.6", "6.7"),
    claim="Eqs. 6.5 to 6.7 follow from the general bounds.",
    scope="a Bernoulli p, and every q with the same mean",
    assumes=(counts.GENERAL_BOUNDS,),
    uses=(bernoulli_lemma.PROOF,),
    argue=argue,
)
