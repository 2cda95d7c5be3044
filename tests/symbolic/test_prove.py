import json
import os
import pickle
import select
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import pytest
import sympy

from riskexact.errors import InputError, LimitError
from riskexact.symbolic.claims.decide import decide
from riskexact.symbolic.claims.prove import prove
from riskexact.symbolic.claims.rigour import rigorous_signs
from riskexact.symbolic.claims.search import stationary_points
from riskexact.symbolic.claims.statement import read_statement

HALF = "0 < q < 1/2"
ORDER = "integer(r), r >= 1"
ENDLESS = "(1 + a + b + c + d)^900 * exp(a) > (1 + a + b + c)^900", "a > 0, b > 0, c > 0, d > 0"

TRUE = [
    ("exp(-q) - 1 + q <= q**2/2", HALF),
    ("1 - (1+q)*exp(-q) < exp(-q) - 1 + q", HALF),
    ("q/(1-q) < 2*q", HALF),
    ("(x^3 - x - 1)^2 >= 0",),
    ("exp(x) >= 1 + x",),
    ("2*x/(2+x) <= log(1+x) <= x/sqrt(1+x)", "0 <= x < oo"),
    ("x*log(x) >= -exp(-1)", "x > 0"),
    ("(1 + 1/x)^x < exp(1)", "x > 0"),
    ("log(log(x)) < x", "x > 1"),
    ("abs(log(1+x) - x) <= x^2", "abs(x) <= 1/2"),
    ("(exp(e) - 1)/(2 - exp(e)) >= e", "e > 0, exp(e) < 2"),
    ("2^n >= n^2", "integer(n), n >= 4"),
    ("(2*n - 1)^2 >= 1", "integer(n)"),
    ("(q/(1-q))**(r+1) <= (2*q)**(r+1)", HALF, ORDER),
    ("(1-q)**r >= 1 - r*q", "0 <= q <= 2", ORDER),
    ("p*(q/p)^(r+1)/(p-q) < (2*q)^(r+1)/(2*(p-q))", "p = 1 - q", HALF, ORDER),
    ("Sum((q/p)^k/k, (k, r+1, oo)) <= p/(p-q) * (q/p)^(r+1)/(r+1)", "p = 1 - q", HALF, ORDER),
    ("abs(log(1+q) - Sum((-1)^(k+1)*q^k/k, (k, 1, r))) <= q^(r+1)/(r+1)", HALF, ORDER),
    ("Sum(q^k, (k, 0, r)) = (1 - q^(r+1))/(1 - q)", "q != 1", ORDER),
    ("Sum(z^k/k, (k, 1, oo)) = -log(1-z)", "-1 <= z < 1"),
    ("Sum(k^3, (k, 1, r)) = Sum(k, (k, 1, r))^2", ORDER),
    ("log(r+1) <= Sum(1/k, (k, 1, r)) <= 1 + log(r)", ORDER),
    ("Sum(1/k^2, (k, r+1, oo)) < 1/r", ORDER),
    ("Sum(q^(k^2), (k, 1, oo)) <= q/(1-q)", HALF),
    ("(a + b)/2 >= sqrt(a*b)", "a >= 0, b >= 0"),
    ("a^3 + b^3 + c^3 >= 3*a*b*c", "a > 0, b > 0, c > 0"),
    ("exp(x) >= exp(y)*(1 + x - y)",),
    ("abs(a + b) <= abs(a) + abs(b)",),
    ("q^a <= q^b", HALF, "a >= b"),
    ("x + y <= 2", "x^2 + y^2 <= 2"),
    ("sqrt(2) + sqrt(3) = sqrt(5 + 2*sqrt(6))",),
]
FALSE = [
    ("q/(1-q) <= q + q**2", HALF),
    ("(q - 1/7)**2 > 0", HALF),
    ("(x^2 - 2)^2 > 1e-100",),
    ("(x^3 - x - 1)^2 > 0",),
    ("exp(x) > 2 + 2*(x - log(2))",),
    ("exp(x/1000) < x^5", "x > 2"),
    ("2^n >= n^2", "integer(n), n >= 0"),
    ("(n - 1000003)^2 > 0", "integer(n)"),
    ("(1-q)^r >= 1 - r*q", HALF, "r > 0"),
    ("(x - 1/7)^2 + (y - 1/3)^2 > 1e-30",),
    ("sqrt(x^2) = x",),
    ("y >= 0", "y = 1/(a - b)"),
]
UNDEFINED = [
    ("q/q = 1",),
    ("0*log(x) = 0",),
    ("exp(log(x)) = x",),
    ("sqrt(x)^2 = x",),
    ("1/(x^3 - x - 1)^2 > 0",),
    ("(-8)^(1/3) = -2",),
    ("q^(r-1)*q = q^r", "q >= 0, r >= 0"),
    ("log(a*b) = log(a) + log(b)", "a*b > 0"),
    ("Sum(q^k, (k, 0, oo)) = 1/(1-q)", "q > 1"),
    ("Sum(1/k, (k, 1, oo)) - Sum(1/k, (k, 1, oo)) = 0",),
    ("Sum(1/sqrt(k), (k, 1, oo)) > 0",),
    ("Sum(k/k, (k, 0, n)) = n + 1", "n >= 0"),
    ("Sum(1/(k - 700)^2, (k, 1, oo)) > 0",),
]


@pytest.mark.parametrize("case", TRUE, ids=lambda case: case[0])
def test_true_claims_are_proved(case):
    assert decide([case[0]], case[1:]).verdict == "proved"


@pytest.mark.parametrize("case", FALSE, ids=lambda case: case[0])
def test_sympy_confirms_each_counterexample(case):
    point = decide([case[0]], case[1:]).counterexample
    left, symbol, right = next(case[0].partition(mark) for mark in ("<=", ">=", "<", ">", "=") if mark in case[0])
    gap = (sympy.sympify(left, rational=True) - sympy.sympify(right, rational=True)).subs(point)
    gap = gap.replace(lambda each: isinstance(each, sympy.CRootOf), lambda root: root.evalf(400)).evalf(300)
    assert not sympy.Rel(0 if abs(gap) < 1e-250 else gap, 0, symbol.replace("=", "==") if symbol == "=" else symbol)


@pytest.mark.parametrize("case", UNDEFINED, ids=lambda case: case[0])
def test_a_claim_fails_where_it_is_undefined(case):
    answer = decide([case[0]], case[1:])
    assert answer.verdict == "refuted"
    assert "undefined" in answer.detail


def test_the_index_of_a_sum_is_no_variable_of_the_search():
    assert not list(stationary_points(read_statement(["Sum(Sum(1/(j + k), (j, 1, 2)), (k, 1, 2)) > 0"], [])))


def test_an_estimate_in_sympys_solver_does_not_end_the_search():
    with rigorous_signs():
        claims = ["x^3 - 2*x^2*y^2 + 3*x*y^3 - 3*x^2*y > 0", "(x - 5)^2 + (y - 7)^2 > 0"]
        points = list(stationary_points(read_statement(claims, [])))
    assert {name.name: value for name, value in points[-1].items()} == {"x": 5, "y": 7}


def test_the_edge_of_convergence_is_found():
    assert decide(["Sum(k^-s, (k, 1, oo)) > 0"], ["s >= 1"]).counterexample == {"s": 1}


def test_a_refutation_says_that_pi_is_a_variable():
    assert "pi is a variable" in decide(["pi > 3"], []).detail


def test_the_gap_has_the_digits_asked_for(cli):
    with mpmath.workdps(120):
        gap = mpmath.nstr(mpmath.e - 2, 100, strip_zeros=False)
    assert cli("prove", "exp(1) < 2", "--digits", 100)[1].endswith(f"about {gap}\n")
    assert prove("exp(1) < 2").detail.endswith("about 0.71828182845904523536")
    assert prove("1.25e-30 < 0", digits=2).detail.endswith("about 1.2e-30")
    assert cli("prove", "1 > 0", "--digits", 0)[0] == 2


def test_an_empty_sum_is_zero_whatever_its_term():
    assert decide(["Sum(1/n, (k, 1, n)) = 1"], ["n >= 0"]).counterexample == {"n": 0}


@pytest.mark.parametrize(
    ("term", "value"),
    [
        ("1/k^2", lambda: mpmath.zeta(2)),
        ("1/k^(3/2)", lambda: mpmath.zeta(1.5)),
        ("(-1)^k/(2*k - 1)", lambda: -mpmath.pi / 4),
        ("1/(k*(2*k - 1))", lambda: 2 * mpmath.log(2)),
        ("1/(3^k*k^2)", lambda: mpmath.polylog(2, 1 / 3)),
        ("1/(k^2 + 1)", lambda: (mpmath.pi / mpmath.tanh(mpmath.pi) - 1) / 2),
    ],
)
def test_infinite_sums_have_their_known_values(term, value):
    middle = float(value())
    assert decide([f"{middle - 1e-5} < Sum({term}, (k, 1, oo)) < {middle + 1e-5}"], [])


@pytest.mark.parametrize(
    "given", ["x > 1, x < 0", "x > y, y > x", "integer(x), 0 < x < 1", "exp(x) < x", "x = x + 1", "x/0 > 1"]
)
def test_contradictory_givens(given):
    with pytest.raises(InputError, match="contradict"):
        prove("x > 0", given)


def test_true_at_every_sample_is_not_proved():
    assert prove("exp(x) != 2 + x").verdict == "undecided"


def test_sympy_relations():
    q, r, k = sympy.Symbol("q", positive=True), sympy.Symbol("r", integer=True, positive=True), sympy.Symbol("k")
    assert prove((1 - q) ** r >= 1 - r * q, [q < 1])
    assert prove(sympy.Eq(sympy.Sum(q**k, (k, 0, sympy.oo)), 1 / (1 - q)), "q < 1")
    assert prove(sympy.Ge(sympy.Mul(k, 1 / k, evaluate=False), 0, evaluate=False)).counterexample == {"k": 0}
    assert prove(q <= 0.1, q <= sympy.Rational(1, 10))
    twin, even = sympy.Symbol("q"), sympy.Symbol("m", even=True)
    for claim in (q == 1, q > 0, q + 1, sympy.sin(q) < 1, q < twin, even > 1):
        with pytest.raises(InputError):
            prove(claim)


def test_the_verdict_object():
    answer = prove("(q - 1/7)**2 > 0", HALF)
    assert not answer
    assert pickle.loads(pickle.dumps(answer)) == answer
    answer.counterexample.clear()
    assert answer.counterexample == {"q": sympy.Rational(1, 7)}
    assert "refuted" in answer._repr_html_()
    with pytest.raises(AttributeError):
        answer.verdict = "proved"


def test_time_limit_off_the_main_thread():
    before = flint.ctx.prec, flint.ctx.cap, mpmath.mp.prec
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(prove, *ENDLESS, time_limit=0.2).result()
    assert (answer.verdict, answer.detail) == ("undecided", "the time limit of 0.2 s was reached")
    assert prove("x^2 >= 0")
    assert (flint.ctx.prec, flint.ctx.cap, mpmath.mp.prec) == before


@pytest.mark.skipif(sys.platform != "linux", reason="watches a process by its pidfd")
@pytest.mark.parametrize("ending", ["sys.exit()", "os.kill(os.getpid(), 9)"])
def test_a_busy_child_ends_with_its_parent(ending):
    code = f"""
import os, sys, threading, time
from riskexact.symbolic.claims import prove, worker
prove.prove("1 > 0")
print(worker._idle[os.getpid()][0].process.pid, flush=True)
input()
threading.Thread(target=prove.prove, args={ENDLESS}, daemon=True).start()
time.sleep(0.3)
{ending}
"""
    with subprocess.Popen([sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        child = os.pidfd_open(int(parent.stdout.readline()))
        parent.communicate(b"\n")
    has_ended = bool(select.select([child], [], [], 5)[0])
    if not has_ended:
        signal.pidfd_send_signal(child, signal.SIGKILL)
    os.close(child)
    assert has_ended


def test_bad_input():
    for limit in (0, -1, "soon", float("nan")):
        with pytest.raises(InputError):
            prove("1 > 0", time_limit=limit)
    with pytest.raises(LimitError):
        prove("9**9**9 > 0")


def test_importing_prove_does_not_load_sympy():
    code = "import sys, riskexact.symbolic.claims.prove; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_command(cli):
    assert cli("prove", "-x^2 <= 0", "--format", "csv") == (0, "verdict,detail\nproved,by root isolation\n", "")
    status, out, _ = cli("prove", "x > y", "--given", "-1 < x", "--given", "y = 0", "--format", "json")
    assert (status, json.loads(out)[0]["verdict"]) == (1, "refuted")
    assert cli("prove", "exp(x) != 2 + x")[0] == 3
    status, out, err = cli("prove", "2x > 0")
    assert (status, out) == (2, "")
    assert "2*q" in err
