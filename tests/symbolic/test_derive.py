"""Derived formulas, against the coefficients of log P - log F for a policy that pays 1, summed with mpmath."""

import csv
import json

import mpmath
import pytest
import sympy
from sympy import Rational, S

import riskexact as rx
from riskexact.symbolic.derivation.signs import sign

q, mu, r, k, x, G = sympy.symbols("q mu r k x G")
g = sympy.Function("g")
p, z = 1 - q, q / (1 - q)

# Each is (term, extra), written here independently of the library's methods.
DEFINITIONS = {
    "de-pril": (-((-z * G) ** k) / k, sympy.log(p)),
    "kornya": ((-z) ** k * (1 - G**k) / k, S.Zero),
    "hipp": (-((q * (1 - G)) ** k) / k, S.Zero),
    "poisson-log": (S.Zero, sympy.log(p) * (1 - G)),
    "mean matched": ((-z) ** k * (1 - G**k) / k, p * (-z) ** (r + 1) * (1 - G)),
    "half a term more": (-((-z * G) ** k) / k, sympy.log(p) - (-z * G) ** (r + 1) / (2 * r + 2)),
    "about one half": (-((q * (1 - 2 * G) / (2 - q)) ** k) / k, sympy.log(1 - q / 2)),
    "overlapping": (-((q * (1 - G)) ** k) / k, q ** (r + 1) * (G - 1)),
    "shifted": (-((-z * G) ** (k + 1)) / (k + 1), sympy.log(p) + z * G),
    "fixed ratio": (-((-z * G) ** k) / k + G / 2**k, sympy.log(p) - G),
    "two powers": (-((-z * G) ** k) / k, sympy.log(p) + (q**r - (-z) ** r) * G),
    "changing sign": (-((-z * G) ** k) / k, sympy.log(p) + q**r * (1 - 4 * q) * G),
}


def scheme_of(term, extra):
    return rx.Scheme(lambda _q, _g, n: term.subs(k, n), lambda _q, _g, n: extra.subs(r, n))


METHODS = {name: name if i < 4 else scheme_of(*parts) for i, (name, parts) in enumerate(DEFINITIONS.items())}


def number(value, at, order):
    def lerch(w, _, a):
        return sympy.Float(mpmath.nsum(lambda n: mpmath.mpf(w) ** n / (n + int(a)), [0, 120]))

    return float(
        value.subs({r: order, mu: 1})
        .replace(sympy.lerchphi, lambda w, s, a: lerch(w.subs(q, at), s, a))
        .subs(q, at)
        .doit()
    )


def log_f(name, order):
    term, extra = DEFINITIONS[name]
    return sum(term.subs(k, n) for n in range(1, order + 1)) + extra.subs(r, order)


@pytest.mark.parametrize("name", DEFINITIONS)
@pytest.mark.parametrize(("order", "at"), [(1, Rational(2, 5)), (2, Rational(1, 10)), (3, Rational(1, 3))])
def test_against_summed_coefficients(name, order, at):
    h = [float(c) for c in sympy.Poly(log_f(name, order).subs(q, at), G).all_coeffs()[::-1]]
    odds = float(at / (1 - at))
    t = [float(sympy.log(1 - at))] + [-((-odds) ** n) / n for n in range(1, 150)]
    gaps = [abs(a - b) for a, b in zip(t, h + [0] * 150, strict=False)]
    sums = {"epsilon": sum(gaps), "delta": sum(n * gap for n, gap in enumerate(gaps))}

    for derived in (rx.derive(METHODS[name]), rx.derive(METHODS[name], 0 if name == "poisson-log" else order)):
        found = {key: number(value, at, order) for key, value in derived.as_dict().items() if key in KEYS}
        is_sharp = not any("separately" in note for note in derived.notes)
        for key, total in sums.items():
            assert total * (1 - 1e-9) <= found[f"{key}_sum"] <= found[key] * (1 + 1e-9)
            assert not is_sharp or found[f"{key}_sum"] == pytest.approx(total, rel=1e-9)
            assert not getattr(derived, key).has(sympy.lerchphi)
        assert found["log_mass"] == pytest.approx(sum(h), abs=1e-13)
        assert found["mean_ratio"] == pytest.approx(sum(n * c for n, c in enumerate(h)))
        assert (found["t0"], found["h0"]) == pytest.approx((t[0], h[0]))
        for formula, values in ((derived.t, t), (derived.h, [*h, 0])):
            at_two = formula.subs({r: order, x: 2}).doit().replace(g, lambda n, amount: int(n == amount))
            assert float(at_two.subs(q, at)) == pytest.approx(values[2])
    assert is_sharp


KEYS = ("epsilon", "delta", "epsilon_sum", "delta_sum", "log_mass", "mean_ratio", "t0", "h0")


@pytest.mark.parametrize("name", list(DEFINITIONS)[:8])
def test_leading_terms(name):
    order, small = 2, Rational(1, 10**12)
    derived = rx.derive(METHODS[name])
    error = (sympy.log(p + q * G) - log_f(name, order)).subs({q: small, G: 3})
    assert float((error / derived.leading_error.subs({q: small, G: 3, r: order})).evalf(100)) == pytest.approx(1)
    numeric = rx.derive(METHODS[name], 0 if name == "poisson-log" else order)
    assert sympy.expand(numeric.leading_error - derived.leading_error.subs(r, order)) == 0
    assert float((numeric.epsilon_sum / numeric.leading_epsilon).subs(q, small).evalf(100)) == pytest.approx(1)


def test_a_numeric_order_gives_a_log_and_a_polynomial():
    assert sympy.expand(rx.derive("hipp", 2).epsilon_sum) == -sympy.log(1 - 2 * q) - 2 * q - 2 * q**2


def test_table_2_from_the_command_line(cli):
    mean = mu * (q + p * (-z) ** (r + 1))
    delta = mu * p / (p - q) * z ** (r + 1)
    mass = sympy.log(p) + sympy.Sum((-1) ** (k + 1) / k * z**k, (k, 1, r))
    table = {
        "kornya": [(p + p / (p - q)) * z ** (r + 1) / (r + 1), delta, S.Zero, mean],
        "hipp": [(2 * q) ** (r + 1) / (p - q) / (r + 1), mu * (2 * q) ** (r + 1) / (p - q) / 2, S.Zero, mu * q],
        "de-pril": [p / (p - q) * z ** (r + 1) / (r + 1), delta, mass, mean],
    }
    for method, cells in table.items():
        status, out, err = cli("derive", method, "--format", "csv")
        header, *rows = csv.reader(out.splitlines())
        assert (status, err, header) == (0, "", ["quantity", "expression"])
        assert [row[0] for row in rows[:4]] == ["epsilon", "delta", "log_mass", "mean_ratio"]
        for (_, text), cell in zip(rows, cells, strict=False):
            gap = sympy.sympify(text) - cell
            assert sympy.simplify(gap.subs(r, 5).doit() if gap.has(sympy.Sum) else gap) == 0


BOOK = rx.Portfolio(
    [rx.Policy("0.1", {0: "1/4", 1: "1/4", 3: "1/2"}, 2), rx.Policy("0.02", 2, 3), rx.Compound("poisson 2", 1)]
)


@pytest.mark.parametrize("name", ["de-pril", "kornya", "hipp"])
def test_a_scheme_computes_what_the_method_does(name):
    method = getattr(rx, name.replace("-", "_"))(BOOK, 3)
    for scheme in (rx.Scheme(name), scheme_of(*DEFINITIONS[name])):
        assert list(map(str, scheme(BOOK, 3).pmf(range(9), digits=30))) == list(
            map(str, method.pmf(range(9), digits=30))
        )
    assert rx.Scheme(name)(BOOK, 3).symbolic.pmf(4) == method.symbolic.pmf(4)


@pytest.mark.parametrize("name", ["de-pril", "mean matched"])
@pytest.mark.parametrize("order", [2, lambda q, mu: 3 if q > 0.05 and mu > 2 else 1])
def test_totals_describe_the_distribution(name, order):
    scheme = scheme_of(*DEFINITIONS[name])
    values, approximation = rx.derive(scheme, order).evaluate(BOOK, at=[0, 3]), scheme(BOOK, order)
    assert float(values["mass"]) == pytest.approx(float(approximation.mass()), rel=1e-14)
    assert float(values["mean"]) == pytest.approx(float(approximation.mean()), rel=1e-14)
    assert values["h(3)"] == approximation.symbolic.h(3)
    error = float(rx.distance(rx.exact(BOOK), approximation).l1)
    assert 0 < error <= mpmath.expm1(float(values["epsilon_sum"])) <= mpmath.expm1(float(values["epsilon"]))


def test_each_class_gets_its_order():
    risky, safe = rx.Policy("0.1", 2), rx.Policy("0.05", 1, 4)

    def order(q, mu):
        return 3 if q > 0.05 else 1

    parts = rx.hipp(risky, 3).symbolic.h(range(8)), rx.hipp(safe, 1).symbolic.h(range(8))
    assert rx.Scheme("hipp")([risky, safe], order).symbolic.h(range(8)) == [a + b for a, b in zip(*parts, strict=True)]
    expected = Rational(2, 10) ** 4 / (4 * Rational(8, 10)) + 4 * Rational(1, 10) ** 2 / (2 * Rational(9, 10))
    assert rx.derive("hipp", order).evaluate([risky, safe])["epsilon"] == expected
    assert "r_{i}" in rx.derive("hipp", order).latex()


def test_totals_keep_symbols():
    total = rx.derive("hipp").evaluate(rx.Policy(r / 10, 3, count=2))["mean"]
    assert total == 3 * r / 5
    assert rx.derive("hipp").evaluate(rx.Policy("1/4", 1))["delta"].subs(r, 4) == Rational(1, 32)


@pytest.mark.parametrize(
    "term",
    [
        lambda q, G, k: -((q * (1 - G)) ** k) / sympy.factorial(k),
        lambda q, G, k: 0 if k == 3 else -((q * (1 - G)) ** k) / k,
        lambda q, G, k: q * (G - 1) if k < 2 else 0,
        lambda q, G, k: q**k * (G**k - 1),
        lambda q, G, k: (3 * q * G) ** k / k,
    ],
)
def test_no_closed_form_is_said(term):
    scheme = rx.Scheme(term)
    derived = rx.derive(scheme)
    assert derived.epsilon is None
    assert "no closed form found for epsilon" in derived.notes[0]
    assert "epsilon" not in derived.evaluate(BOOK)
    assert rx.derive(scheme, 1).epsilon.free_symbols == {q}


@pytest.mark.parametrize("order", [2, 20])
def test_a_leading_term_that_vanishes_at_one_order_is_not_given(order):
    scheme = rx.Scheme("de-pril", lambda q, G, r: (r - order) * q**r)
    general, numeric = rx.derive(scheme), rx.derive(scheme, order)
    assert general.leading_error is general.leading_epsilon is None
    assert f"cancel at the order {order}" in general.notes[0]
    assert numeric.leading_error == (q * G) ** (order + 1) / (order + 1)
    assert numeric.leading_epsilon == q ** (order + 1) / (order + 1)


def test_formulas_are_simplified():
    assert rx.derive("poisson").delta == 2 * mu * q**2 / (1 - 2 * q)
    assert rx.derive("poisson").epsilon_sum == -2 * q - sympy.log(1 - 2 * q)
    assert str(rx.derive("kornya").leading_error) == "(-1)**(r + 1)*q**(r + 1)*(1 - G**(r + 1))/(r + 1)"
    derived = rx.derive(rx.Scheme("kornya", lambda q, G, r: (q * (G - 1)) ** r))
    assert derived.leading_error == -(q**r) * (G - 1) ** r
    assert (2 * q) ** r in derived.epsilon.args


def test_a_steep_power_is_not_multiplied_out():
    assert "too fast" in rx.derive(rx.Scheme(lambda q, G, k: (q + q * G) ** (10 * k))).notes[0]


@pytest.mark.parametrize("h", [{1, 2}, b"12"])
def test_coefficients_need_an_order(h):
    with pytest.raises(rx.InputError, match="list of coefficients"):
        rx.scheme(BOOK, h)


def test_odd_powers_have_no_constant_term():
    scheme = rx.Scheme(lambda q, G, k: (q * G) ** (2 * k - 1), lambda q, G, r: -q)
    assert rx.derive(scheme).h0 == -q


def test_a_branch_at_a_high_order_is_seen():
    scheme = rx.Scheme(extra=lambda q, G, r: q if r == 13 else 0)
    assert rx.derive(scheme, 13).log_mass == q


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (1 - 2 * q, 1),
        (1 - 3 * q, None),
        (-((1 - 7 * q) ** 2), -1),
        ((1 - 7 * q) ** 2 - Rational(1, 10**30), None),
        (r - 2, None),
        (-sympy.sqrt(2) * p, -1),
        (1 - sympy.pi * q, None),
        (r * k / q - 2, 1),
        (r * k / q - 3, None),
        (q - r, -1),
        (q + sympy.log(p), -1),
        (q + q**2 * Rational(3, 5) + sympy.log(p), None),
        (p - sympy.lerchphi(-z, 1, r + 1), 1),
        (Rational(45, 100) - sympy.lerchphi(-z, 1, r + 1), None),
    ],
    ids=str,
)
def test_signs(value, expected):
    assert sign(value) == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rx.Scheme(), "needs a term"),
        (lambda: rx.Scheme("poisson"), "not a truncated series"),
        (lambda: rx.Scheme(q * G), "must be a function"),
        (lambda: rx.Scheme(lambda q, G: q)(BOOK), "fails on sympy's symbols"),
        (lambda: rx.Scheme(lambda q, G, k: G if q > 0.1 else 0)(BOOK), "fails on sympy's symbols"),
        (lambda: rx.Scheme(lambda q, G, k: None)(BOOK), "must be a number"),
        (lambda: rx.derive(rx.Scheme(lambda q, G, k: 1 / G)), "polynomial in G"),
        (lambda: rx.derive(rx.Scheme(lambda q, G, k: x * G)), "not on x"),
        (lambda: rx.Scheme("kornya")(rx.Policy(1, 1)), "q = 1"),
        (lambda: rx.Scheme(extra=lambda q, G, r: sympy.log(q - 1))(rx.Policy("0.1", 1)), "no finite real value"),
        (lambda: rx.Scheme("hipp")(BOOK, lambda q: 1), "function of q and mu"),
        (lambda: rx.Scheme("hipp")(BOOK, lambda q, mu: 0), "1 or more"),
        (lambda: rx.Scheme("hipp")(BOOK, 101), "past the limit"),
        (lambda: rx.derive(rx.Scheme(lambda q, G, k: ((1 + G) ** 100 + 1) ** 100)), "degree of a scheme in G"),
        (lambda: rx.derive(rx.Scheme(lambda q, G, k: q ** (k * k) * G), 100), "degree of a scheme in q"),
        (lambda: rx.derive(rx.Scheme(lambda q, G, k: sympy.sqrt(-q) * G)), "no real value"),
        (lambda: rx.derive(rx.Scheme(lambda q, G, k: G / (1 - 4 * q)), 1).evaluate(rx.Policy("1/4", 1)), "q = 0.25"),
        (lambda: rx.derive(rx.hipp), "a method's name or a Scheme"),
        (lambda: rx.derive("hipp", 1).evaluate(rx.Policy("1/2", 1)), "every q below 1/2"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(rx.RiskExactError, match=message):
        call()


def test_formats(cli):
    _, out, _ = cli("derive", "hipp", "--format", "latex")
    assert r"\varepsilon &= \sum_{i=1}^{n} \frac{\left(2 q_{i}\right)^{r + 1}}" in out
    _, out, _ = cli("derive", "hipp", "--order", 1, "--model", "gerber", "--at", "1", "--digits", 3, "--format", "json")
    rows = {row["quantity"]: row for row in json.loads(out)}
    assert rows["mean"] == {"quantity": "mean", "expression": "449/100", "value": "4.49"}
    assert rows["h(1)"]["expression"] == "3/50"


def test_a_model_is_read_as_in_other_commands(cli, tmp_path):
    (path := tmp_path / "book.csv").write_text("a;b\n0,25;3\n")
    options = "--q-column", "a", "--amount-column", "b", "--at", 3, "--format", "csv"
    status, out, _ = cli("derive", "poisson", "--model", path, *options)
    rows = {name: exact for name, exact, _ in csv.reader(out.splitlines())}
    assert (status, rows["mean"], rows["h(3)"]) == (0, "3/4", "1/4")


def test_a_scheme_on_the_command_line(cli):
    by_sum = cli("derive", "0", "--extra", "-Sum(q^j*(1-G)^j/j, (j, 1, r))", "--order", 2, "--format", "csv")
    found = dict(csv.reader(by_sum[1].splitlines()))["epsilon_sum"]
    assert sympy.expand(found) == -sympy.log(1 - 2 * q) - 2 * q - 2 * q**2
    assert cli("derive", "(-1)^(k+1)*(q/p)^k*G^k/k", "--extra", "log(p)") == cli("derive", "de-pril")
    status, out, _ = cli("derive", "q^k*(G-1)/k^2")
    assert status == 3
    assert "no closed form found" in out


@pytest.mark.parametrize(
    "arguments",
    [
        ["exact"],
        ["poisson", "--order", "1"],
        ["hipp", "--order", "0"],
        ["hipp", "--order", "1.5"],
        ["hipp", "--order", "100000"],
        ["hipp", "--at", "1"],
        ["hipp", "--model", "gerber", "--at", "1"],
        ["hipp", "--model", "missing.csv"],
        ["hipp", "--extra", "k*G"],
        ["hipp", "--extra", "G^(10^9)"],
        ["hipp", "--extra", "G^(1000*r)"],
        ["hipp", "--extra", "G/(r-1)"],
        ["hipp", "--extra", "Sum(G/j, (j, 1, 10^9))"],
        ["hipp", "--extra", "Sum(q^j*G, (j, 1, oo))"],
        ["hipp", "--sheet", "1"],
        ["open('file')"],
    ],
    ids=" ".join,
)
def test_bad_command_lines(cli, arguments):
    status, out, err = cli("derive", *arguments)
    assert (status, out) == (2, "")
    assert err.startswith("riskexact: ")
