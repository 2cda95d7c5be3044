"""Arguments of the wrong type get an InputError, and results survive pickling."""

import pickle

import numpy
import pandas
import pytest

import riskexact as rx

BOOK = rx.Portfolio([rx.Policy("0.1", 3, count=2)])
S = rx.exact(BOOK)


@pytest.mark.parametrize("wrong", [None, 7, "", BOOK.rows[0], numpy.array(1), numpy.eye(2), pandas.NA, {1: 2}], ids=str)
@pytest.mark.parametrize(
    "call",
    [
        rx.table,
        rx.summary,
        rx.Portfolio,
        lambda x: rx.exact(BOOK, engine=x),
        lambda x: rx.table(S, [0], x),
        lambda x: rx.table(S, [0]).render(x),
        lambda x: rx.table(S, [0])[x],
        lambda x: rx.discretize(BOOK, 2, x),
    ],
)
def test_wrong_types(call, wrong):
    with pytest.raises(rx.InputError):
        call(wrong)


def test_a_bracket_pickles_after_use():
    ends = rx.bracket(BOOK, 2)
    before = repr(ends.table([2, 4]))
    assert repr(pickle.loads(pickle.dumps(ends)).table([2, 4])) == before
