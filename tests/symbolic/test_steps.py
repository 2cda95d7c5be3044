import pytest
from sympy import Function, Limit, Rational, S, Sum, Symbol, exp, log, oo, sqrt, symbols

from riskexact.symbolic.steps.argument import Argument, StepError

q = Symbol("q", positive=True)
x, y = symbols("x y", real=True)
k, r = symbols("k r", integer=True, positive=True)
n = Symbol("n", integer=True, nonnegative=True)
f = Function("f")


def chain(start):
    return Argument([q < S.Half]).chain("", start)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ((2 * q) ** (r + 1), 2 * q * 2**r * q**r),
        ((x - 1) ** k, (-1) ** k * (1 - x) ** k),
        ((-q) ** (2 * r + 1), -(q ** (2 * r + 1))),
        (log((1 - q) / (1 - 2 * q)), log(1 - q) - log(1 - 2 * q)),
        (exp(r * log(1 - q) + x), (1 - q) ** r * exp(x / 2) ** 2),
        (((1 - q) ** x) ** (1 / r), (1 - q) ** (x / r)),
        (Sum(f(k) + 1, (k, 1, r + 1)), Sum(f(n), (n, 0, r)) - f(0) + f(r + 1) + r + 1),
    ],
    ids=str,
)
def test_true_identities(left, right):
    assert chain(left).equals(right).end == right


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (sqrt(x**2), x),
        (log(x**2), 2 * log(x)),
        (log(x * y), log(x) + log(y)),
        (sqrt(x * y), sqrt(x) * sqrt(y)),
        (((q - 1) ** 2) ** (1 / r), (q - 1) ** (2 / r)),
        ((-1) ** r, 1),
        ((-1) ** (2 * x), 1),
        ((x**2 - 1) / (x - 1), x + 1),
        ((1 - 16 * q**2) / (1 - 4 * q), 1 + 4 * q),
        (1 / x, 1 / x),
        (S.Zero**n, 0),
        (oo, oo),
        (exp(x) + exp(y), exp(x + y)),
        (q, q + Rational(1, 10**100)),
        (Sum(f(k), (k, 1, r)), Sum(f(k), (k, 2, r))),
        (Sum(f(k), (k, 1, r)), Sum(f(k), (k, 1, oo))),
        (Sum(k * f(k), (k, 1, r)), k * Sum(f(k), (k, 1, r))),
    ],
    ids=str,
)
def test_false_or_undefined_identities(left, right):
    with pytest.raises(StepError):
        chain(left).equals(right)


@pytest.mark.parametrize(
    "step",
    [
        lambda: chain(q / (1 - q)).at_most(q + q**2),
        lambda: chain(q).below(q),
        lambda: chain(Sum(q**k / k, (k, r, oo))).termwise_at_most(q**k / (r + 1)),
        lambda: chain(Sum(q**k, (k, 0, oo))).termwise_at_most(k * q**k),
        lambda: chain(Sum((3 * q) ** k, (k, 1, oo))).geometric(3 * q, 3 * q / (1 - 3 * q)),
        lambda: chain(Sum(q**k / k, (k, 1, oo))).geometric(q, q / (1 - q)),
        lambda: chain(Sum(q**k, (k, 1, oo))).geometric(q, 1 / (1 - q)),
        lambda: chain(Sum(q**k, (k, 1, r))).geometric(q, q / (1 - q)),
        lambda: chain(Sum(q**k, (k, 1, oo))).regrouped(2, q ** (2 * n + 1), n),
        lambda: chain(Sum(k, (k, 1, r))).by_induction(r, 1, r * (r + 1) / 2 + 1),
        lambda: chain(Sum(k, (k, 1, r))).by_induction(r, 1, r**2),
        lambda: chain(x * (x - 1)).by_induction(x, 0, 0),
        lambda: chain(Limit(r * (exp(q / r) - 1), r, oo)).limit(r, 2 * q),
        lambda: chain(q).limit(r, q),
    ],
)
def test_false_steps(step):
    with pytest.raises(StepError):
        step()


def test_induction():
    assert chain(Sum(k, (k, 1, r))).by_induction(r, 1, r * (r + 1) / 2).end == r * (r + 1) / 2


def test_combination_needs_known_lines_and_positive_weights():
    by = Argument()
    known = by.suppose("", x, y)
    assert by.combine("", 2 * x, 2 * y, (2, known)) == (2 * x <= 2 * y)
    for small, large, part in [(y, x, (-1, known)), (y, x, (1, y <= x)), (2 * x, y, (1, known))]:
        with pytest.raises(StepError):
            by.combine("", small, large, part)
