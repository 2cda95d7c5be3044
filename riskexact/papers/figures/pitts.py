"""The figures of Pitts (2004). Her norm is our l1, and her h^(1) is Hipp's approximation of order 2."""

from collections.abc import Iterator

from riskexact.arithmetic.generic import maximum
from riskexact.arithmetic.precision import Formula
from riskexact.distribution.distribution import Distribution
from riskexact.methods.classical import hipp
from riskexact.methods.collective import binomial, negative_binomial, poisson
from riskexact.methods.exact import exact
from riskexact.methods.normal import normal
from riskexact.model.examples import example
from riskexact.model.portfolio import Portfolio
from riskexact.papers.figures import printed
from riskexact.papers.figures.figure import Explained, Explanation, Figure, Recipe, in_table, in_text
from riskexact.papers.figures.quantities import errors, gap, values

PAPER = "pitts2004"
_TOTALS = range(20)
_RETENTIONS = range(51)


def figures() -> Iterator[Figure]:
    gerber, gerber100 = _distributions(example("gerber")), _distributions(example("gerber100"))
    masses = {name: values(distribution, "pmf", _TOTALS) for name, distribution in gerber.items()}
    yield from in_table(PAPER, 2, lambda k, name: (f"{name}, mass at {k}", masses[name][int(k)]))
    yield from _error_table(3, gerber)
    yield from _error_table(4, gerber100)
    yield from in_table(
        PAPER, 6, lambda _, name: (f"stop-loss error of {name}", _stop_loss_error(gerber["exact"], gerber[name]))
    )
    yield from in_text(PAPER, _text(gerber["exact"], gerber100["exact"]))


def _distributions(book: Portfolio) -> dict[str, Distribution]:
    return {
        "exact": exact(book),
        "Poisson order 0": poisson(book),
        "Poisson order 1": poisson(book, 1),
        "binomial": binomial(book),
        "negative binomial order 0": negative_binomial(book),
        "negative binomial order 1": negative_binomial(book, 1),
    }


def _error_table(number: int, distributions: dict[str, Distribution]) -> Iterator[Figure]:
    true = {name: errors(distributions["exact"], distribution) for name, distribution in distributions.items()}
    return in_table(PAPER, number, lambda norm, name: (f"{norm} error of {name}", true[name][norm]))


def _stop_loss_error(truth: Distribution, approximation: Distribution) -> Formula:
    true, approximate = (values(d, "stop_loss", _RETENTIONS) for d in (truth, approximation))
    return lambda ring: maximum(gap(true[y], approximate[y])(ring) for y in _RETENTIONS)


def _text(gerber: Distribution, gerber100: Distribution) -> dict[str, Recipe]:
    klugman = exact(example("klugman"))
    recipes: dict[str, Recipe] = {}
    for name, truth, approximations in (
        ("Gerber", gerber, {"h^(1)": hipp(gerber.portfolio, 2)}),
        ("Gerber 100", gerber100, {"h^(1)": hipp(gerber100.portfolio, 2)}),
        ("Klugman", klugman, {f"normal order {order}": normal(klugman.portfolio, order) for order in (0, 1)}),
    ):
        recipes[f"policies in the {name} portfolio"] = truth.portfolio.count
        for method, approximation in approximations.items():
            for norm, error in errors(truth, approximation).items():
                recipe = _with_explanations(error, truth) if (method, norm) == ("h^(1)", "sup") else error
                recipes[f"{norm} error of {method} for {name}"] = recipe
    return recipes


def _with_explanations(error: Formula, truth: Distribution) -> Explained:
    """For the sup error of h^(1), which she compares with Hipp's paper."""
    points = range(truth.ppf("0.9999"))
    true, approximate = (values(d, "cdf", points) for d in (truth, hipp(truth.portfolio, 2)))
    one_sided = Explanation(
        "The figure agrees with the most by which the approximate cdf is too high, but it is too low by more.",
        lambda ring: maximum(approximate[x](ring) - true[x](ring) for x in points),
    )
    from_hipp = (
        Explanation(f"Hipp (1986) prints the same figure as the error of {name} for the 31 policies.", _number(figure))
        for row, name, figure in printed.table("hipp1986", 2)
        if row == "E(K)"
    )
    return Explained(error, [one_sided, *from_hipp])


def _number(figure: str) -> Formula:
    return lambda ring: ring(printed.claim_of(figure).value)
