"""No false claim is proved and no true one refuted. Each claim is true or false by construction, or by mpmath."""

from fractions import Fraction

import mpmath
import pytest
import sympy
from flint import arb, fmpq, fmpz_poly
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from riskexact.arithmetic.context import flint_settings
from riskexact.errors import RiskExactError
from riskexact.symbolic.claims.balls import ball_at
from riskexact.symbolic.claims.boxes import Range
from riskexact.symbolic.claims.decide import _Case, decide
from riskexact.symbolic.claims.end_values import end_value
from riskexact.symbolic.claims.expansion import Expander
from riskexact.symbolic.claims.isolation import root_ball, root_intervals
from riskexact.symbolic.claims.prover import Prover
from riskexact.symbolic.claims.statement import read_statement
from riskexact.symbolic.claims.terms import Unresolved

centres = st.fractions(Fraction(1, 50), Fraction(49, 50), max_denominator=997)
depths = st.integers(3, 60)
# Each is zero at t = 0 and positive elsewhere on -1 < t < 1.
BOWLS = ["T^2", "T^4/(1 + x)", "exp(T) - 1 - T", "T - log(1 + T)", "exp(T) + exp(-T) - 2 - T^2", "T*(exp(T) - 1)"]
bowls = st.builds(lambda bowl, centre: bowl.replace("T", f"(x - {centre})"), st.sampled_from(BOWLS), centres)


def verdict(claim, *givens):
    return decide([claim], givens).verdict


@settings(max_examples=9)
@given(bowls, depths)
def test_a_failure_on_a_very_narrow_interval(bowl, depth):
    assert verdict(f"{bowl} >= 1e-{depth}", "0 < x < 1") == "refuted"
    assert verdict(f"{bowl} > 0", "0 < x < 1") == "refuted"
    assert verdict(f"{bowl} >= 0", "0 < x < 1") == "proved"
    assert verdict(f"{bowl} > -1e-{depth}", "0 <= x <= 1") == "proved"


@settings(max_examples=4)
@given(bowls, depths, st.sampled_from(["y*(B) >= y*D", "(B)*2^n >= D", "(B) >= D*y/(1 + y)"]))
def test_a_narrow_failure_among_several_variables(bowl, depth, shape):
    claim = shape.replace("B", bowl).replace("D", f"1e-{depth}")
    assert verdict(claim, "0 < x < 1, y > 0, integer(n), n >= 0") == "refuted"


@given(
    st.lists(st.tuples(st.integers(-3, 3), st.sampled_from([-2, -1, 1, 2, 3])), min_size=1, max_size=4),
    st.sampled_from(["x > -2", "x <= 1", "-1 <= x < 2", "2 < x <= 3", "x != 0", "x > 3"]),
    st.sampled_from(["<", "<=", ">", ">=", "!="]),
)
def test_rational_functions_are_decided(factors, domain, relation):
    claim = "*".join(f"(x - {root})**{power}" for root, power in factors) + f" {relation} 0"

    def is_true(x):
        try:
            return not eval(domain, {"x": x}) or eval(claim, {"x": x})
        except ZeroDivisionError:
            return False

    # Signs change only at integers.
    truth = all(is_true(Fraction(n, 2)) for n in range(-9, 10))
    assert verdict(claim, domain) == ("proved" if truth else "refuted")


@settings(max_examples=15)
@given(
    st.sampled_from(["1", "k", "k**2", "1/k", "1/(k + 2)", "k/(2*k + 1)", "1/(k*(k + 1))", "1/(k + n)**2"]),
    st.sampled_from(["1", "-1", "z", "-z", "1/(1 + z)"]),
    st.sampled_from(["1", "2", "n"]),
    st.sampled_from(["n", "n + 2", "2*n"]),
)
def test_closed_sums_agree_with_their_terms(rational, ratio, first, last):

    statement = read_statement([f"Sum({rational}*({ratio})**k, (k, {first}, {last})) + 0*z >= 0"], [])
    n, z = statement.variables
    box = Range(n, sympy.S.One, sympy.oo), Range(z, sympy.S.Zero, sympy.S.One)
    closed = Prover().normal(statement.claims[0].goal.value, box)
    for count in (1, 2, 5):
        names = {"n": count, "z": Fraction(2, 7)}
        indices = range(eval(first, names), eval(last, names) + 1)
        total = Fraction(sum(eval(f"{rational}*({ratio})**k", names | {"k": Fraction(k)}) for k in indices))
        ball = ball_at(closed - sympy.Rational(total), {n: sympy.Integer(count), z: sympy.Rational(2, 7)}, 200)
        assert abs(ball) < 1e-12


@settings(max_examples=100)
@given(st.lists(st.integers(-(10**6), 10**6) | st.integers(-3, 3), min_size=3, max_size=9))
def test_real_roots_agree_with_flint(numbers):
    for factor, _ in fmpz_poly(numbers).factor()[1]:
        if factor.degree() > 1:
            coefficients = tuple(map(int, factor.coeffs()))
            roots = sorted((root.real for root, _ in factor.complex_roots() if root.imag.is_zero()), key=arb.mid)
            assert len(root_intervals(coefficients)) == len(roots)
            assert all(root_ball(coefficients, index, 100).overlaps(root) for index, root in enumerate(roots))


@pytest.mark.parametrize(
    ("claim", "givens"),
    [
        ("(1-q)^r >= 1 - r*q", "0 < q < 1, r > 0"),
        ("(1-q)^n > 1 - n*q", "0 < q < 1, integer(n), n >= 1"),
        ("(q/(1-q))^r <= (2*q)^r", "0 < q < 0.51, r > 0"),
        ("Sum(z^k/k, (k, r+1, oo)) <= z^(r+1)/((r+2)*(1-z))", "0 < z < 1, r >= 1"),
        ("Sum(1/k^2, (k, 1, n)) < 1.644", "n >= 1"),
        ("a + b > 2*sqrt(a*b)", "a > 0, b > 0"),
        ("x^n <= y^n", "x <= y, integer(n), n >= 0"),
        ("1/x >= 1/y", "x <= y, x != 0, y != 0"),
        ("abs(a + b) >= abs(a) - b", "a > 0"),
        ("Sum(x^2/(1 + x^2)^k, (k, 0, oo)) = 1 + x^2", "x >= 0"),
        ("Sum(1/k, (k, 1, n)) > 0", "n >= 0"),
        ("sqrt(y - x) > 0", "x <= y"),
        ("n >= x + 1", "integer(n), n > x"),
        ("x^y > 0", "x >= 0, y >= 0"),
    ],
)
def test_the_tactics_are_sound_without_any_sampling(claim, givens, monkeypatch):
    """Samples would stop these false claims before a tactic could be wrong about them."""
    monkeypatch.setattr("riskexact.symbolic.claims.prover._fails_at_a_sample", lambda *_: False)
    monkeypatch.setattr("riskexact.symbolic.claims.calculus._falls_somewhere", lambda *_: False)
    case = _Case(read_statement([claim], [givens]))
    assert case._proof(case._statement.claims[0], 1) is None


@pytest.mark.parametrize(
    "constant",
    [
        "1e30*log(1 + 1e-30) - 1/2",
        "log(2 - exp(1e-200))",
        "log(1e200*log(1 + 1e-200) - 1/3)",
        "1e30*log(1 + y*1e-30) - 1/2",
    ],
)
def test_sympy_does_not_guess_the_sign_of_a_constant(constant):
    """By its own estimate of the sign, sympy makes each of these square roots negative."""
    assert verdict(f"sqrt(({constant})^2) > 0", "y = sqrt(2)") == "proved"
    assert verdict(f"sqrt(({constant})^2) < 0", "y = sqrt(2)") == "refuted"


def test_a_sympy_without_a_hook_decides_nothing(monkeypatch):
    monkeypatch.delattr("sympy.core.relational._n2")
    with pytest.raises(RiskExactError, match="install sympy"):
        verdict("1 > 0")


def test_a_sympy_that_goes_round_a_hook_cannot_guess(monkeypatch):
    guess = sympy.Expr._eval_is_extended_positive_negative
    monkeypatch.setattr("riskexact.symbolic.claims.rigour._has_sign", guess)
    assert verdict("sqrt((1e31*log(1 + 1e-31) - 1/2)^2) < 0") != "proved"


def test_a_constant_is_not_mistaken_for_zero():
    assert verdict("1/(sqrt(1/(1e200*log(1 + 1e-200))) + 1/3) > 0.7") == "proved"


def test_a_limit_keeps_the_whole_denominator():
    """The square of this root is a fraction of its own."""
    x, y = sympy.symbols("x y", real=True)
    root, rest = sympy.sqrt(1 + 1 / y), (Range(y, sympy.S.Zero, sympy.oo),)
    limit = end_value(Prover(), x / (1 + x * root) * x / (2 + x * root), x, sympy.oo, rest)
    assert limit.subs(y, 3) == sympy.Rational(3, 4)


x = sympy.Symbol("x", real=True)
formulas = st.recursive(
    st.sampled_from([x, 1 + x, 2 * x, x**2, sympy.Rational(1, 3), sympy.exp(-x), sympy.log(1 + x), sympy.log(x)]),
    lambda parts: (
        st.builds(lambda a, b, how: how(a, b), parts, parts, st.sampled_from([sympy.Add, sympy.Mul]))
        | st.builds(lambda a, b: a - b, parts, parts)
        | st.builds(lambda a, b: a / (1 + b**2), parts, parts)
        | parts.map(lambda a: sympy.sqrt(1 + a**2))
        | parts.map(lambda a: sympy.log(2 + a**2))
        | parts.map(lambda a: sympy.exp(a / (1 + x)))
    ),
    max_leaves=5,
)


@settings(max_examples=40)
@given(formulas, st.sampled_from([(0, 1), (1, 1), (1, -1), (sympy.oo, -1)]), st.integers(1, 4))
def test_taylor_bounds_hold_the_function(formula, side, length):
    end, way = sympy.sympify(side)
    try:
        with flint_settings(bits=200):
            monomial, ball = Expander(arb(fmpq(1, 32)), length, Prover().constant_sign).bound(formula, x, end, way)
    except Unresolved:
        assume(False)
    with mpmath.workdps(200), flint_settings(bits=200):
        for t in map(mpmath.mpf, (2**-5, 2**-6, 2**-11)):
            size = -mpmath.log(t)
            scales = (c.evalf(200) * (t**-p * size**q if p or q else mpmath.log(size)) for (p, q), c in monomial)
            value = sympy.lambdify(x, formula, "mpmath")(int(end) + int(way) * t if end.is_finite else 1 / t)
            ratio = value / mpmath.exp(mpmath.mpf(sum(scales)))
            assert ball.overlaps(arb(mpmath.nstr(ratio, 50), "1e-40"))
