"""What Kornya's lemmas are tried on, and the library's width norms under his names.

A is a real series, B a polynomial generating function of probabilities, and n the point at which a lemma is read.
"""

from random import Random

from flint import arb, fmpq

from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.scalars import rational
from riskexact.papers.statements.polynomials import Case, Function, U, random_law, random_signed
from riskexact.series import norms
from riskexact.series.series import Series

LENGTH = 12
"""Above every n, and the degree of every A."""


def series(f: Function) -> Series:
    return Series(f.coeffs(), LENGTH)


def _element(value: Element) -> Element:
    return value if isinstance(value, arb) else rational(value)


def width(a: Function | Series, k: int | None, n: int | None = None, lookback: int = LENGTH) -> Element:
    """w_k^l(a_n), with l infinite by default. With no n it is w_k(A), and with no k as well w(A)."""
    return _element((a if isinstance(a, Series) else series(a)).width(k, at=n, lookback=lookback))


def partial_sum(a: Function | Series, n: int) -> Element:
    """a_n^S, which is 0 for n < 0."""
    return sum((_element(a[j]) for j in range(n + 1)), fmpq(0))


def negative_mass(a: Function, n: int) -> Element:
    """epsilon_n."""
    return norms.negative_mass([a[j] for j in range(n + 1)])


def simple_width(a: Function, k: int, n: int) -> Element:
    """sup_{i<=n} |a_i^S - a_{i-k}^S| + 2 epsilon_n, the right side of eq. 3.21."""
    return norms.concentration([a[j] for j in range(n + 1)], k) + 2 * negative_mass(a, n)


def _drawn(random: Random) -> Function:
    return random_signed(random, 0, 7) + random.choice([0, 1]) * random_signed(random, 0, 7)


def pairs() -> list[Case]:
    """Two series, two scalars, and the indices of a width."""
    random = Random(3)
    return [
        Case(
            A=_drawn(random),
            B=_drawn(random),
            alpha=fmpq(random.randint(-3, 3), 2),
            beta=random.choice([-2, 1, 3]),
            k=random.randint(0, 4),
            l=random.randint(0, 4),
            n=random.randint(0, 9),
        )
        for _ in range(200)
    ]


def products() -> list[Case]:
    """A series, a generating function, and the indices of a width."""
    random = Random(4)
    simplest = [Case(A=Function([1]), B=U, k=1, l=0, n=n) for n in range(3)]
    return simplest + [
        Case(
            A=_drawn(random),
            B=random_law(random, 0, 3),
            k=random.randint(1, 4),
            l=random.randint(0, 3),
            n=random.randint(0, LENGTH - 1),
        )
        for _ in range(250)
    ]
