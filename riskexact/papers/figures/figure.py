"""How a printed figure is recomputed, judged and explained."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from riskexact.arithmetic.precision import Formula, bits_for, certify, settle
from riskexact.papers.figures import printed
from riskexact.papers.figures.slips import slip_of_a_digit
from riskexact.papers.finding import Cause, Finding, Verdict


@dataclass(frozen=True)
class Explanation:
    """Another quantity that a wrong figure may be. The note is given only if the figure is that one, rounded."""

    note: str
    formula: Formula
    cause: Cause | None = None
    """Left open where the agreement may be chance."""


@dataclass(frozen=True)
class Explained:
    formula: Formula
    explanations: Sequence[Explanation]


@dataclass(frozen=True)
class Unavailable:
    reason: str


Recipe = Formula | Explained | Unavailable | int
"""An int is a count or a point of the lattice, which is never rounded."""


@dataclass(frozen=True)
class Figure:
    item: str
    printed: str
    recipe: Recipe


def in_table(paper: str, number: int, cell: Callable[[str, str], tuple[str, Recipe]]) -> Iterator[Figure]:
    """`cell` gives the description and the recipe for a row and a column."""
    for row, column, figure in printed.table(paper, number):
        description, recipe = cell(row, column)
        yield Figure(f"Table {number}, {description}", figure, recipe)


def in_text(paper: str, recipes: Mapping[str, Recipe]) -> Iterator[Figure]:
    for place, quantity, figure in printed.text(paper):
        yield Figure(f"{place}, {quantity}", figure, recipes[quantity])


def judged(paper: str, figure: Figure, digits: int) -> Finding:
    recipe, claim = figure.recipe, printed.claim_of(figure.printed)
    finding = partial(Finding, paper, figure.item, figure.printed)
    if isinstance(recipe, Unavailable):
        return finding(None, Verdict.NOT_CHECKED, recipe.reason)
    if isinstance(recipe, int):
        return finding(recipe, Verdict.MATCH if claim.value == recipe else Verdict.MISMATCH)

    def verdict_on(formula: Formula) -> Verdict:
        # At the precision of the value shown, so that its work is used again.
        return settle(lambda ring, keys: [formula(ring)], [None], claim.judge, bits_for(digits))[0]

    formula, explanations = (recipe.formula, recipe.explanations) if isinstance(recipe, Explained) else (recipe, ())
    computed, verdict = certify(formula, digits), verdict_on(formula)
    if verdict is not Verdict.MISMATCH:
        return finding(computed, verdict)
    if fitting := [other for other in explanations if verdict_on(other.formula) is Verdict.MATCH]:
        return finding(computed, verdict, " ".join(other.note for other in fitting), fitting[0].cause)
    slip = slip_of_a_digit(figure.printed, computed)
    return finding(computed, verdict, slip, Cause.SLIP) if slip else finding(computed, verdict)
