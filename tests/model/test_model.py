import pickle
from fractions import Fraction

import pytest
import sympy

import riskexact as rx


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: rx.Policy("1.01", 1), "between 0 and 1, not 1.01"),
        (lambda: rx.Policy(-0.1, 1), "between 0 and 1"),
        (lambda: rx.Policy(sympy.pi, 1), "between 0 and 1"),
        (lambda: rx.Policy(0.1, -1), "not be negative"),
        (lambda: rx.Policy(0.1, {1: 0.5, 2: 0.6}), "0.1 too much"),
        (lambda: rx.Policy(0.1, {1: 1.5, 2: -0.5}), "amount 1"),
        (lambda: rx.Policy(0.1, {1: sympy.Symbol("a")}), "not 1"),
        (lambda: rx.Policy(0.1, 1, count=1.5), "whole number"),
        (lambda: rx.Policy(0.1, "weibull 2"), "weibull"),
        (lambda: rx.Compound("poisson -1", 1), "not be negative"),
        (lambda: rx.Compound("poisson", 1), "poisson RATE"),
        (lambda: rx.Compound("nbinom 5 0", 1), "0"),
        (lambda: rx.Compound({0.5: 1}, 1), "whole number"),
        (lambda: rx.Portfolio([rx.Policy(0.1, 1), (0.1, 1)]), "row 2"),
        (lambda: rx.example("hipp"), "gerber"),
        (lambda: rx.exact("book.csv"), "read_portfolio"),
    ],
)
def test_bad_input_names_its_cause(build, words):
    with pytest.raises(rx.InputError, match=words) as caught:
        build()
    assert isinstance(caught.value, ValueError)
    assert isinstance(caught.value, rx.RiskExactError)


def test_spellings_of_one_row_are_equal():
    rows = [rx.Policy("3%", "1:0.5 3:1/2"), rx.Policy(0.03, {3: 0.5, 1: Fraction(1, 2), 7: 0})]
    assert len(set(rows)) == 1
    assert rx.Compound(("poisson", 2), 1) == rx.Compound("Poisson 2", "1.0")


def test_books_add_multiply_and_pickle():
    book = rx.example("gerber") + rx.Portfolio([rx.Compound("nbinom 2 0.5", {0: 0.5, 2: 0.5})])
    assert (book * 3).count == 96
    assert pickle.loads(pickle.dumps(book)) == book


def test_rows_are_immutable():
    with pytest.raises(AttributeError):
        rx.Policy(0.1, 1).count = 2


@pytest.mark.parametrize(("name", "count"), [("gerber", 31), ("gerber100", 3100), ("kornya", 50_000), ("klugman", 900)])
def test_examples(name, count):
    assert rx.example(name).count == count
