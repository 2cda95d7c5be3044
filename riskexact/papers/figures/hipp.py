"""The figures of Hipp (1986). His H_k is our `kornya`, and his H*_k our `hipp`. We number his tables 1 and 2."""

from collections.abc import Iterator

from riskexact.arithmetic.precision import Formula
from riskexact.bounds.hipp.formulas import printed_kornya_set
from riskexact.distribution.distribution import Distribution
from riskexact.methods.classical import de_pril, hipp, kornya
from riskexact.methods.exact import exact
from riskexact.model.examples import example
from riskexact.papers.figures.figure import Explained, Explanation, Figure, Recipe, in_table, in_text
from riskexact.papers.figures.quantities import BoundsOf, errors, gap, values
from riskexact.papers.finding import Cause

PAPER = "hipp1986"


def figures() -> Iterator[Figure]:
    book = example("gerber")
    truth = exact(book)
    approximations = {f"{h}_{k}": method(book, k) for h, method in (("H", kornya), ("H*", hipp)) for k in (1, 2, 3)}
    cdfs = {name: values(d, "cdf", range(20)) for name, d in ({"G": truth} | approximations).items()}
    actual: dict[str, Recipe] = {}
    for name, approximation in approximations.items():
        note = "The figure is the error at x = 1, which is not the largest."
        first_error = Explanation(note, gap(cdfs["G"][0], cdfs[name][0]), Cause.MATHEMATICS)
        actual[f"E(K) of {name}"] = Explained(errors(truth, approximation)["sup"], [first_error])

    def error_or_bound(row: str, name: str) -> tuple[str, Recipe]:
        if row == "E(K)":
            return f"E(K) of {name}", actual[f"E(K) of {name}"]
        equation, bound = _bound(approximations[name])
        return f"bound ({equation}) for {name}", bound

    # He tabulates P(S < x).
    yield from in_table(PAPER, 1, lambda x, name: (f"{name} below {x}", cdfs[name][int(x) - 1]))
    yield from in_table(PAPER, 2, error_or_bound)
    yield from in_text(PAPER, actual | {"policies in the Gerber portfolio": book.count})


def _bound(approximation: Distribution) -> tuple[int, Formula]:
    assert approximation.order is not None
    equation = 6 if approximation.method == "hipp" else 5
    if equation == 6 or approximation.order % 2:
        return equation, BoundsOf(approximation).uniform(f"hipp1986-{equation}")
    # For an even order the library corrects (5), and the table has it as printed. Its tau is De Pril's epsilon.
    tau = BoundsOf(de_pril(approximation.portfolio, approximation.order)).epsilon
    return equation, lambda ring: printed_kornya_set(tau(ring))
