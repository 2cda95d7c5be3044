import copy
import pickle

import pytest

import riskexact as rx

BOOK = rx.example("gerber")
MAKERS = {
    "exact": lambda: rx.exact(BOOK, engine="series"),
    "exponential": lambda: rx.exact(rx.example("klugman")),
    "hipp": lambda: rx.hipp(BOOK, order=2),
    "poisson": lambda: rx.poisson(BOOK, 1, rates="odds", factors="individual"),
    "normal": lambda: rx.normal(BOOK, 1),
    "capped": lambda: rx.capped(BOOK, amount=3),
    "Scheme": lambda: rx.Scheme("kornya")(BOOK, 2),
}


@pytest.mark.parametrize("name", MAKERS)
def test_a_distribution_that_has_computed(name):
    original = MAKERS[name]()
    value = original.sf(9)
    for twin in (pickle.loads(pickle.dumps(original)), copy.deepcopy(original)):
        assert (twin.sf(9), repr(twin)) == (value, repr(original))


def test_a_later_change_to_an_argument_is_not_pickled():
    rows = [rx.Policy("0.1", 1)]
    original = rx.exact(rows)
    rows.append(rx.Policy("0.5", 1))
    assert pickle.loads(pickle.dumps(original)).mean() == original.mean()


def test_a_distance():
    original = rx.distance(rx.exact(BOOK), rx.hipp(BOOK), 5)
    assert original.l1 == pickle.loads(pickle.dumps(original)).l1
