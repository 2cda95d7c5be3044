import pytest
import sympy
from sympy import Abs, Function, Limit, Rational, S, Sum, Symbol, exp, log, oo, sqrt, symbols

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
        lambda: chain(Limit((n * r + 1) / (n * r + 2), r, oo)).limit(r, S.One),
        lambda: chain(Limit(x * r + 1, r, oo)).limit(r, S.One),
        lambda: chain(Limit(r * (x ** (1 / r) - 1), r, oo)).limit(r, log(x)),
        lambda: chain(Limit(f(r), r, oo)).limit(r, Limit(f(r), r, oo)),
        lambda: chain(Sum((-1) ** k, (k, 1, oo))).regrouped(2, S.Zero, n),
        lambda: chain(Sum(q**k, (k, 1, oo))).regrouped(0, S.Zero, n),
        lambda: chain(Sum(q**k, (k, 1, oo))).termwise_at_most(k),
        lambda: chain(Sum(1, (k, 5, r))).termwise_at_most(S(2)),
        lambda: chain(Sum(r, (r, 1, 3))).by_induction(r, 1, 6),
        lambda: Argument([k < 2]).chain("", Sum(k, (k, 1, r))).termwise_at_most(S.One),
        lambda: Argument([q < 1, q > 2]).chain("", q).below(q / (1 + q)),
    ],
)
def test_false_steps(step):
    with pytest.raises(StepError):
        step()


@pytest.mark.parametrize(
    "value",
    [
        Sum(1 / (k - 3), (k, 1, r)),
        Sum(log(k - 3), (k, 1, r)),
        Sum(Sum(1 / (k - n), (n, 0, k)), (k, 1, r)),
        Sum(Abs(k), (k, -3, r)),
        Sum(k, (k, 5, r)),
        Sum(k, (k, 1, q)),
        Sum(k, (k, 1, k)),
        Sum(1 / k, (k, 1, oo)),
        Sum((3 * q) ** k, (k, 1, oo)),
        Sum(f(k), (k, 1, oo)),
        f(1 / x),
        sympy.tan(x),
    ],
    ids=str,
)
def test_what_may_have_no_value_does_not_equal_itself(value):
    with pytest.raises(StepError):
        chain(value).equals(value)


def test_the_range_of_a_sum_keeps_its_denominator_from_zero():
    total = Sum(1 / (r + 1 - k), (k, 1, r))
    assert chain(total).equals(total).end == total


def test_convergence_may_be_a_hypothesis():
    by = Argument()
    by.suppose_convergent("", Sum(f(n), (n, 0, oo)))
    assert by.chain("", Sum(f(k), (k, 1, oo))).equals(Sum(f(n), (n, 0, oo)) - f(0))
    with pytest.raises(StepError, match="converge"):
        by.chain("", Sum(k * f(k), (k, 1, oo))).equals(Sum(n * f(n), (n, 0, oo)))


@pytest.mark.parametrize(
    ("sequence", "value"),
    [
        (r * (q ** (1 / r) - 1), log(q)),
        ((1 + x / r) ** r, exp(x)),
        ((q * r + 1) / (q * r + 2), S.One),
        (r**2 * (exp(1 / r) - 1 - 1 / r), S.Half),
        (x / r, S.Zero),
    ],
    ids=str,
)
def test_limits(sequence, value):
    assert chain(Limit(sequence, r, oo)).limit(r, value).end == value


def test_induction():
    assert chain(Sum(k, (k, 1, r))).by_induction(r, 1, r * (r + 1) / 2).end == r * (r + 1) / 2


def test_combination_needs_known_lines_and_positive_weights():
    by = Argument()
    known = by.suppose("", x, y)
    assert by.combine("", 2 * x, 2 * y, (2, known)) == (2 * x <= 2 * y)
    for small, large, part in [(y, x, (-1, known)), (y, x, (1, y <= x)), (2 * x, y, (1, known))]:
        with pytest.raises(StepError):
            by.combine("", small, large, part)
