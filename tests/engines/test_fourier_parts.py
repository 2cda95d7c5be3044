"""The parts of the Fourier engine, each against a plain evaluation."""

import pytest
from flint import acb, arb, fmpq
from hypothesis import given
from hypothesis import strategies as st

import riskexact as rx
from riskexact.arithmetic.rings import Balls
from riskexact.distribution import envelope
from riskexact.distribution.clusters import Cluster
from riskexact.distribution.distribution import measure_of
from riskexact.distribution.engines.fourier import nodes, transform
from riskexact.distribution.power_sums import PowerSums
from tests import strategies
from tests.engines.engine_cases import APPROXIMATIONS, compound_books, many_chances, scaled_books

RING = Balls(200)
CAP = 12
functions = st.one_of(
    st.builds(rx.exact, scaled_books(strategies.any_q)),
    st.builds(rx.exact, compound_books),
    st.builds(rx.exact, st.builds(many_chances, st.just(1), st.just(1000), strategies.severities(0, 3))),
    st.builds(lambda method, book: method(book), st.sampled_from(APPROXIMATIONS), scaled_books(strategies.below_one)),
).map(lambda distribution: measure_of(distribution).function)


def decay(weights, turns):
    return sum((weight * (1 - arb(2 * x * turns).cos_pi()) for x, weight in weights.items()), arb(0))


def angles_above_the_envelope(function, tilt):
    with RING.active():
        t = arb(tilt)
        height, weights = envelope.height(function, RING, t), envelope.weights(function, RING, t, CAP)

        def modulus(turns):
            u = acb(t, 2 * arb.pi() * turns).exp()
            return abs(function.fold(lambda leaf: leaf.at(RING, sum(m * u**x for x, m in function.atoms(leaf, RING)))))

        angles = [fmpq(1, 1000), *(fmpq(k, 24) for k in range(13))] if height.is_finite() else []
        return [
            turns for turns in angles if modulus(turns) > height.upper() * (-decay(weights, turns).min(arb(CAP))).exp()
        ]


@pytest.mark.parametrize("tilt", [-1.5, 0, 0.125, 1])
@given(function=functions)
def test_the_envelope_is_above_the_modulus(function, tilt):
    assert angles_above_the_envelope(function, tilt) == []


@pytest.mark.parametrize("tilt", [0.5, 0.69])
def test_the_envelope_of_a_negative_power_holds_next_to_its_pole(tilt):
    function = measure_of(rx.exact([rx.Compound("nbinom 8 0.5", 1)])).function
    assert angles_above_the_envelope(function, tilt) == []


def test_a_signed_function_can_be_largest_off_the_axis(monkeypatch):
    function = measure_of(rx.kornya([rx.Policy("0.45", 1, 100)], 2)).function
    assert angles_above_the_envelope(function, 0.5) == []
    monkeypatch.setattr(envelope, "_rate", lambda terms: arb(0))
    assert angles_above_the_envelope(function, 0.5) != []


def nodes_skipped_wrongly(weights, size, threshold):
    with RING.active():
        weights = {x: arb(weight) for x, weight in weights.items()}
        found = nodes.live_nodes(weights, size, threshold)
        skipped = set(range(size // 2 + 1)) - set(found.live)
        return [j for j in skipped if decay(weights, fmpq(j, size)) < found.decay]


@given(st.dictionaries(st.integers(1, 40), st.integers(1, 300), max_size=5), st.integers(1, 200), st.integers(1, 60))
def test_every_skipped_node_has_the_decay_claimed(weights, half, threshold):
    assert nodes_skipped_wrongly(weights, 2 * half, threshold) == []


def test_peaks_between_the_samples_need_the_curvature_term(monkeypatch):
    nearly_all_multiples_of_ten = {10: 500, 20: 300, 7: 2}
    assert nodes_skipped_wrongly(nearly_all_multiples_of_ten, 640, 1) == []
    monkeypatch.setattr(nodes, "sag", lambda curvature, cells: arb(2))
    assert nodes_skipped_wrongly(nearly_all_multiples_of_ten, 640, 1) != []


@given(
    st.dictionaries(st.integers(0, 300), st.integers(-9, 9), min_size=1),
    st.integers(1, 50),
    st.lists(st.integers(0, 10**12) | st.integers(0, 30), min_size=1),
)
def test_every_way_to_transform_gives_the_same_sums(terms, size, indices):
    with RING.active():
        terms, roots = {x: acb(c, x) for x, c in terms.items()}, transform.Roots(size)
        plain = [sum(c * acb(fmpq(2 * x * j, size)).exp_pi_i() for x, c in terms.items()) for j in indices]
        for sums in (
            transform._term_by_term(terms, roots, indices),
            transform.Sums(terms, roots)._by_blocks_of_terms(indices),
            transform._by_blocks_of_indices(terms, roots, indices, 7),
            transform._by_fft(terms, size, indices),
        ):
            assert all(abs(a - b) < 1e-30 for a, b in zip(sums, plain, strict=True))


@given(
    st.lists(st.tuples(st.integers(1, 1000), st.integers(1, 10**6)), min_size=1, max_size=80),
    st.sampled_from([1000, 10**5, 10**30 + 1]),
    st.sampled_from([1, 1 + 0.1j, -1, 0.001j, 50 + 3j]),
    st.integers(2, 100),
)
def test_a_cluster_encloses_the_plain_product(policies, denominator, g, bits):
    qs, counts = [fmpq(top, denominator) for top, _ in policies], [count for _, count in policies]
    with RING.active():
        [value] = Cluster.of(qs, counts).values(RING, [acb(g)], bits)
        plain = RING.product((1 - q + q * acb(g)) ** count for q, count in zip(qs, counts, strict=True))
        assert value.is_finite()
        assert value.overlaps(plain)


@pytest.mark.parametrize("denominators", [(10, 1000), (10**30 + 1, 7)])
def test_power_sums_can_be_extended_and_refined(denominators):
    qs, centre = [fmpq(3, d) for d in denominators], fmpq(1, 7)
    sums = PowerSums(qs, [2, 5], centre)
    for bits, order in [(64, 2), (64, 5), (300, 4), (128, 400)]:
        with (ring := Balls(bits)).active():
            last = sums.up_to(ring, order)[-1]
            assert last.overlaps(arb(2 * (qs[0] - centre) ** order + 5 * (qs[1] - centre) ** order))
            assert last.rel_accuracy_bits() > bits - 20
