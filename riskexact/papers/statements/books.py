"""Small portfolios to try statements on, and their approximations."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import NamedTuple

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.scalars import plain_text, rational
from riskexact.bounds.dhaene_depril.sharp_key_values import SharpKeyValues
from riskexact.bounds.statement import Family, Uniform
from riskexact.bounds.subject import Subject
from riskexact.methods.classical import TRUNCATIONS
from riskexact.methods.exact import exact
from riskexact.model.policy import Policy
from riskexact.model.portfolio import Portfolio
from riskexact.papers.statements.laws import Gap, Law
from riskexact.papers.statements.polynomials import Function, U, convolution, mean, random_law, terms
from riskexact.papers.statements.relation import RING, Relations, at_most


class Row(NamedTuple):
    """`count` policies, with the claim probability q and the law g of the amount."""

    q: fmpq
    g: Function
    count: int = 1  # type: ignore[assignment]

    @property
    def law(self) -> Function:
        return 1 - self.q + self.q * self.g

    @property
    def odds(self) -> fmpq:
        return self.q / (1 - self.q)

    def __str__(self) -> str:
        policies = "one policy" if self.count == 1 else f"{self.count} policies"
        atoms = as_severity(self.g)
        amount = self.g.degree() if len(atoms) == 1 else " ".join(f"{x}:{plain_text(c)}" for x, c in atoms.items())
        return f"{policies} with q = {plain_text(self.q)} and amount {amount}"


def as_severity(g: Function) -> dict[int, fmpq]:
    return {x: c for x, c in enumerate(terms(g)) if c}


def row(q: str, amount: int = 1, count: int = 1) -> Row:
    return Row(rational(q), U**amount, count)


class Book:
    def __init__(self, *rows: Row) -> None:
        self.rows = rows
        self.portfolio = Portfolio(Policy(q, as_severity(g), count) for q, g, count in rows)
        self.truth = Law(exact(self.portfolio))

    @property
    def policies(self) -> list[Row]:
        return [Row(q, g) for q, g, count in self.rows for _ in range(count)]

    @property
    def law(self) -> Function:
        """By direct convolution, with no help from the library's engines."""
        return convolution(each.law**each.count for each in self.rows)

    @property
    def mean(self) -> Element:
        return self.total(lambda each: each.q * mean(each.g))

    def total(self, share: Callable[[Row], Element]) -> Element:
        """The sum over the policies."""
        return sum(each.count * share(each) for each in self.rows)

    def over_q(self, share: Callable[[Element], Element]) -> Element:
        """The sum over the policies of a formula in q, as a ball."""
        return self.total(lambda each: share(arb(each.q)))

    def __str__(self) -> str:
        return ", ".join(map(str, self.rows))


def small_books() -> list[Book]:
    """At most a dozen policies each. Bounds are nearly attained by one policy with a small q."""
    random, qs = Random(1994), ["0.002", "0.02", "0.05", "0.1", "0.15", "0.2", "1/4", "1/3", "0.4"]

    def random_row() -> Row:
        return Row(rational(random.choice(qs)), random_law(random, 1, 5), random.choice([1, 1, 2, 3]))

    simple = [[row("0.1")], [row("0.001")], [row("0.001", 3, 2), row("0.002", 2)], [row("0.45")]]
    return [Book(*rows) for rows in simple + [[random_row() for _ in range(1 + i % 4)] for i in range(16)]]


def books() -> list[Book]:
    """With some that are large enough for their concentration to matter."""
    large = [
        [row("0.003", 1, 2000)],
        [row("0.03", 1, 150), row("0.02", 2, 100)],
        [row("0.1", 3, 60), row("0.01", 1, 9)],
    ]
    return small_books() + [Book(*rows) for rows in large]


@dataclass
class Approximated:
    """A book, and its approximation by one of the three classical methods."""

    book: Book
    method: str
    order: int

    @cached_property
    def law(self) -> Law:
        return Law(TRUNCATIONS[self.method].approximate(self.book.portfolio, self.order, "auto"))

    @cached_property
    def gap(self) -> Gap:
        return Gap(self.book.truth, self.law)

    @cached_property
    def subject(self) -> Subject:
        return Subject(self.law.distribution)

    @cached_property
    def log_distances(self) -> tuple[Element, Element]:
        """The sums of |t(x) - h(x)| and of x |t(x) - h(x)|, over every x."""
        sums = SharpKeyValues(self.subject, strict=True)
        return sums.epsilon(RING), sums.delta(RING)

    def obeys(self, family: Family, name: str) -> Relations:
        """The true error is at most the library's bound of this name, if its conditions hold."""
        for bound in family(self.subject):
            if bound.name == name and isinstance(bound, Uniform):
                yield at_most(getattr(self.gap, bound.measure), bound.formula(RING))

    def __str__(self) -> str:
        return f"{self.book}, order {self.order}"


def approximations(method: str, some_books: list[Book], orders: range = range(1, 5)) -> Iterator[Approximated]:
    return (Approximated(book, method, order) for book in some_books for order in orders)


def by_hipp() -> list[Approximated]:
    return list(approximations("hipp", books()))


def by_kornya() -> list[Approximated]:
    return list(approximations("kornya", books()))


def by_de_pril() -> list[Approximated]:
    return list(approximations("de-pril", books()))


def with_quick_logs(method: str) -> list[Approximated]:
    """Cases for `log_distances`, whose series converge slowly as q nears 1/2."""
    modest = [book for book in small_books() if all(4 * each.q <= 1 for each in book.rows)]
    return list(approximations(method, [*modest, Book(row("0.4"))]))
