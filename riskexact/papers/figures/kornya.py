"""The figures of Kornya (2007), section 6. His F_K, F*_K and F**_K are our `hipp`, `kornya` and `de_pril`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from riskexact.arithmetic.generic import maximum
from riskexact.arithmetic.precision import Formula
from riskexact.arithmetic.rings import Balls
from riskexact.bounds.widths import Widths
from riskexact.bounds.window import window_for
from riskexact.distribution.distribution import Distribution, measure_of
from riskexact.distribution.lattice import LatticeMeasure
from riskexact.methods.classical import de_pril, hipp, kornya
from riskexact.methods.exact import exact
from riskexact.model.examples import example
from riskexact.model.policy import Compound, Policy
from riskexact.model.portfolio import Portfolio
from riskexact.model.severity import LatticeSeverity
from riskexact.papers.figures import printed
from riskexact.papers.figures.figure import Explained, Explanation, Figure, Recipe, Unavailable, in_table, in_text
from riskexact.papers.figures.quantities import BoundsOf, gap, mean, scaled, value, values
from riskexact.papers.finding import Cause

PAPER = "kornya2007"
_SIZES = range(10_000, 90_001, 20_000)
_DOLLARS_A_UNIT = 50_000


def figures() -> Iterator[Figure]:
    first = {f"{size:,}": _first_example(size) for size in _SIZES}
    second = _SecondExample()
    yield from in_table(PAPER, 1, lambda quantity, size: (f"{quantity} at N = {size}", first[size][quantity]))
    yield from in_table(PAPER, 3, second.coefficient)
    yield from second.cdfs()
    yield from in_table(PAPER, 5, second.width_norm)
    yield from in_text(PAPER, _text_of_first(first) | second.text())


def _distributions(book: Portfolio, order: int) -> dict[str, Distribution]:
    return {"F": exact(book), "F_K": hipp(book, order), "F*_K": kornya(book, order), "F**_K": de_pril(book, order)}


def _first_example(size: int) -> dict[str, Formula | Explained]:
    """One column of Table 1."""
    distributions = _distributions(Portfolio([Policy("0.003", 1, size)]), 1)
    expected = size * 3 // 1000
    cdf = {name: value(distribution, "cdf", expected) for name, distribution in distributions.items()}
    bounds = {name: BoundsOf(distribution) for name, distribution in distributions.items()}
    other_error = Explanation(
        "The figure is |F*_K(lambda) - F**_K(lambda)|: it is measured from F*_K, not from F.",
        gap(cdf["F*_K"], cdf["F**_K"]),
        Cause.MATHEMATICS,
    )
    return {
        "lambda": mean(distributions["F"]),
        **{f"{name}(lambda)": cdf[name] for name in cdf},
        "|F(lambda) - F_K(lambda)|": gap(cdf["F"], cdf["F_K"]),
        "|F(lambda) - F*_K(lambda)|": gap(cdf["F"], cdf["F*_K"]),
        "|F(lambda) - F**_K(lambda)|": Explained(gap(cdf["F"], cdf["F**_K"]), [other_error]),
        "bound (1.14)": bounds["F_K"].at(f"{PAPER}-1.14", expected),
        "bound (1.21)": bounds["F*_K"].at(f"{PAPER}-1.21", expected),
        "bound (1.28)": bounds["F_K"].uniform(f"{PAPER}-1.28"),
        "bound (1.30)": bounds["F**_K"].uniform(f"{PAPER}-1.30"),
        "bound (1.33)": bounds["F_K"].uniform(f"{PAPER}-1.33"),
    }


def _text_of_first(columns: dict[str, dict[str, Formula | Explained]]) -> dict[str, Recipe]:
    recipes: dict[str, Recipe] = {
        f"{quantity} at N = {size}, in percent": _in_percent(recipe)
        for size, column in columns.items()
        for quantity, recipe in column.items()
    }
    errors: list[Any] = [column["|F(lambda) - F_K(lambda)|"] for column in columns.values()]
    return recipes | {"largest |F(lambda) - F_K(lambda)|": lambda ring: maximum(error(ring) for error in errors)}


def _in_percent(recipe: Formula | Explained) -> Recipe:
    if not isinstance(recipe, Explained):
        return scaled(recipe, 100)
    explanations = [replace(other, formula=scaled(other.formula, 100)) for other in recipe.explanations]
    return Explained(scaled(recipe.formula, 100), explanations)


class _SecondExample:
    """The 50,000 lives of Table 2, at order 2."""

    def __init__(self) -> None:
        self._book = example("kornya")
        self._distributions = _distributions(self._book, 2)
        self._peaks = {name: _Peak(self._distributions[name]) for name in ("F_K", "F*_K")}

    def coefficient(self, k: str, column: str) -> tuple[str, Recipe]:
        distribution = self._distributions["F*_K" if "*" in column else "F_K"]
        return column.replace("k", k), value(distribution, "h", int(k))

    def cdfs(self) -> Iterator[Figure]:
        """Table 4, whose first column of values stands for two distributions."""
        cells = list(printed.table(PAPER, 4))
        units = {claims: int(claims.replace(",", "")) * 1000 // _DOLLARS_A_UNIT for claims, _, _ in cells}
        cdfs = {name: values(distribution, "cdf", units.values()) for name, distribution in self._distributions.items()}
        for claims, column, figure in cells:
            for name in column.split(" or "):
                yield Figure(f"Table 4, {name} at {claims}", figure, cdfs[name][units[claims]])

    def width_norm(self, row: str, column: str) -> tuple[str, Recipe]:
        if column in ("delta_l", "gamma_l"):
            lives = self._book if row == "Total" else Portfolio(p for p in self._book if _amount(p) == int(row))
            # His delta is the epsilon of Hipp's method, and his gamma that of De Pril's.
            share = BoundsOf((hipp if column == "delta_l" else de_pril)(lives, 2)).epsilon
            return f"total of {column}" if row == "Total" else f"{column} at l = {row}", share
        peak = self._peaks["F*_K" if "*" in column else "F_K"]
        if row == "Total":
            return f"total of {column}", lambda ring: ring.sum(mass(ring) for mass in peak.masses.values())
        if column.startswith("width"):
            return f"{column} at l = {row}", peak.width(int(row))
        point = peak.points[int(row) - 1]
        return f"{column} at l = {row}", point if column == "units" else peak.masses[point]

    def text(self) -> dict[str, Recipe]:
        expected = scaled(mean(self._distributions["F"]), _DOLLARS_A_UNIT)
        limit = _DOLLARS_A_UNIT * max(map(_amount, self._book))
        # Age 65 has the highest mortality.
        _, oldest_limit = max((p.q, _amount(p)) for p in self._book if isinstance(p, Policy))
        true, approximate = (value(self._distributions[name], "pmf", 0) for name in ("F", "F*_K"))
        recipes: dict[str, Recipe] = {
            "lives": self._book.count,
            "retention limit": limit,
            "retention limit at age 65": _DOLLARS_A_UNIT * oldest_limit,
            "retention limit in percent of expected claims": lambda ring: 100 * limit / expected(ring),
            "expected claims in thousands": scaled(expected, 1, 1000),
            "expected claims in millions": scaled(expected, 1, 1_000_000),
            "F(0)/F*_K(0)": lambda ring: true(ring) / approximate(ring),
            "Hipp-Roos bound": Unavailable("It needs Propositions 1 and 2 of Roos (2005), which we do not have."),
        }
        for name, equations in (("F_K", ("1.7", "1.12")), ("F*_K", ("1.22", "1.25")), ("F**_K", ("1.30",))):
            bounds = BoundsOf(self._distributions[name])
            recipes |= {f"bound ({equation})": bounds.uniform(f"{PAPER}-{equation}") for equation in equations}
        return recipes


def _amount(lives: Compound) -> int:
    assert isinstance(lives.severity, LatticeSeverity)
    return int(lives.severity.smallest)


class _Peak:
    """The ten largest masses of a distribution, in descending order, and its widths."""

    def __init__(self, distribution: Distribution) -> None:
        measure = measure_of(distribution)
        assert isinstance(measure, LatticeMeasure)
        self._widths = Widths(measure)
        # All the masses outside this window add up to far less than one that is among the largest.
        with (ring := Balls(128)).active():
            window = window_for(measure, ring)
        points = range(window.first, window.last + 1)
        ranked = sorted(zip(distribution.pmf(points), points, strict=True), reverse=True)
        self.points = [point for _, point in ranked[:10]]
        self.masses = values(distribution, "pmf", self.points)

    def width(self, span: int) -> Formula:
        """sup |F(i) - F(i - span)|, which he takes to be the sum of that many of the largest masses."""
        return lambda ring: self._widths.concentration(ring, span)
