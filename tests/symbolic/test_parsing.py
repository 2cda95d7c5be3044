import re

import pytest
import sympy

from riskexact.errors import InputError, LimitError
from riskexact.symbolic.parsing import parse_expression, parse_relations

q, k, n = sympy.symbols("q k n")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-q^2 + 2^-1", -(q**2) + sympy.Rational(1, 2)),
        ("2^3^2", 512),
        ("0.1 + 1e-30", sympy.Rational(1, 10) + sympy.Rational(1, 10**30)),
        ("1 - q - 1/q/2", 1 - q - 1 / (2 * q)),
        ("q\N{MIDDLE DOT}2 \N{MULTIPLICATION SIGN} k", 2 * q * k),
        ("ln(q) * sqrt(q)", sympy.log(q) * sympy.sqrt(q)),
        ("S + N + E + I + pi + gamma + lambda", sum(sympy.symbols("S N E I pi gamma lambda"))),
        ("sum(q^k, (k, n + 1, inf))", sympy.Sum(q**k, (k, n + 1, sympy.oo))),
    ],
)
def test_expressions(text, expected):
    assert parse_expression(text) == expected


def test_chains_and_declarations():
    low, high, equal, whole = parse_relations("0 < q ≤ 1/2 and k = 2, n is an integer")
    assert (low.rel_op, high.rel_op, equal.rel_op) == ("<", "<=", "==")
    assert whole.args == (n, sympy.S.Integers)


@pytest.mark.parametrize(
    "text",
    ["", "|q|", "2q", "q.real", "q[0]", "'q'", "True", "1j", "q % 2", "sin(q)", "exp", "log(q, 2)", "[q]", "oo", "1/0"],
)
def test_all_else_is_refused(text):
    with pytest.raises(InputError):
        parse_expression(text)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("qⁿ", "q^n"),
        ("qᵢ", "q_n"),
        ("q²", "q^n"),
        ("2(1 - q)", "lacks a *"),
        ("f(q).real", "'f(q).real' is not allowed"),
    ],
)
def test_a_refusal_names_its_cause(text, advice):
    with pytest.raises(InputError, match=re.escape(advice)):
        parse_expression(text)


@pytest.mark.parametrize("text", ["r is a positive integer", "r is not an integer", "integer r", "2*r is an integer"])
def test_a_declaration_in_other_words_is_quoted_as_typed(text):
    with pytest.raises(InputError, match=re.escape(f"{text!r}: declare an integer")):
        parse_relations(text)


def test_text_is_not_run(tmp_path):
    with pytest.raises(InputError):
        parse_relations(f"open({str(tmp_path / 'made')!r}, 'w') > 0")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("text", ["9**9**9", "exp(10**12*log(3))", "1e999999999", "exp(" * 60 + "q" + ")" * 60])
def test_huge_things_are_refused(text):
    with pytest.raises(LimitError):
        parse_expression(text)
