"""Every remainder term of the Fourier engine is needed: with any one of them taken out, an enclosure is false."""

import pytest
from flint import arb

import riskexact as rx
from riskexact.distribution import clusters
from riskexact.distribution.engines.fourier import inversion, log_polynomial, plan, sampling
from riskexact.distribution.quantity import Quantity
from tests.engines.engine_cases import many_chances, misses

# The longer tail makes the larger aliases.
SKEWED_UP, SKEWED_DOWN = many_chances(20, 100) * 3, many_chances(900, 980) * 3


def nothing(*arguments):
    return arb(0)


def without_aliases(direction):
    def remove(patch):
        real = inversion.aliasing

        def aliasing(heights, plan, order, s, other):
            return arb(0) if (other - plan.tilt) * direction > 0 else real(heights, plan, order, s, other)

        patch.setattr(inversion, "aliasing", aliasing)

    return remove


def by_clusters(patch):
    patch.setattr(log_polynomial, "_LARGEST_RATIO", 0)


def by_logs(patch):
    patch.setattr(sampling.Sampler, "_leaf_cost", lambda self, leaf: 1e9)


def without_truncation(patch):
    patch.setattr(clusters, "log_remainder", nothing)


def without_skipped(patch):
    patch.setattr(inversion, "skipped", nothing)


# The book; the tolerances for aliasing, skipped nodes and truncation; the way of sampling; how the term is taken out.
TERMS = {
    "aliases from above": (SKEWED_UP, (6, 60, 60), by_clusters, without_aliases(1)),
    "aliases from below": (SKEWED_DOWN, (6, 60, 60), by_clusters, without_aliases(-1)),
    "skipped nodes": (SKEWED_UP, (60, 6, 60), by_clusters, without_skipped),
    "a cluster's series": (SKEWED_UP, (60, 60, 6), by_clusters, without_truncation),
    "the log polynomial's series": (SKEWED_UP, (60, 60, 6), by_logs, without_truncation),
}


@pytest.mark.parametrize("quantity", Quantity)
@pytest.mark.parametrize("term", TERMS)
def test_the_enclosure_holds_with_the_term_and_fails_without_it(term, quantity, monkeypatch):
    book, tolerance, choose_sampling, remove = TERMS[term]
    monkeypatch.setattr(plan, "tolerance_for", lambda bits: plan.Tolerance(*tolerance))
    monkeypatch.setattr(plan, "_SHALLOW", 3)
    choose_sampling(monkeypatch)
    mean = int(float(rx.exact(book).mean()))

    def all_misses():
        requests = [[mean - 6], [mean], [mean + 6], range(mean - 8, mean + 12)]
        return [s for points in requests for s in misses(rx.exact, book, "fourier", 64, quantity, points)]

    assert all_misses() == []
    remove(monkeypatch)
    assert all_misses() != []
