"""The figures of Dhaene and Sundt (1997), which are those of the example in section 6.3."""

from collections.abc import Iterator

from riskexact.methods.exact import exact
from riskexact.model.policy import Compound, Policy
from riskexact.model.portfolio import Portfolio
from riskexact.papers.figures.figure import Figure, in_text
from riskexact.papers.figures.quantities import mean, value

PAPER = "dhaene-sundt1997"


def figures() -> Iterator[Figure]:
    p = exact(Portfolio([Policy("1/2", 1, count=2)]))
    q = exact(Portfolio([Compound({0: "1/8", 1: "3/4", 2: "1/8"}, 1)]))
    of_p, of_q = value(p, "stop_loss", 1), value(q, "stop_loss", 1)
    return in_text(
        PAPER, {"mu_1(p)": mean(p), "mu_1(q)": mean(q), "Pi_p(1) - Pi_q(1)": lambda ring: of_p(ring) - of_q(ring)}
    )
