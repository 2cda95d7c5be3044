"""Each remainder on its own, in a case made so that the result is wrong without it."""

import mpmath
import pytest
from flint import acb, arb, arb_poly, fmpq

import riskexact as rx
from riskexact.arithmetic.rings import Balls
from riskexact.bounds.continuous import distance
from riskexact.bounds.continuous.gap import Gap
from riskexact.distribution.continuous import exponential, gaussian, phases, poles, quantiles
from riskexact.distribution.continuous.cells import Cells
from riskexact.distribution.continuous.chernoff import Beyond, _bounds, reach
from riskexact.distribution.continuous.erlang_sum import ErlangDensity, ErlangSum
from riskexact.distribution.continuous.quantiles import first_crossing
from riskexact.distribution.continuous.sketch import Piece, Sketch, sketch_density
from riskexact.distribution.distribution import measure_of
from riskexact.distribution.quantity import Quantity
from riskexact.model.special import normal_tail

FINE, COARSE = Balls(200), Balls(12)
ZERO = Sketch({}, [], arb(0), arb(0))


@pytest.fixture(autouse=True)
def _no_rounding():
    """With fine arithmetic under a coarse ring, only the remainders can cover what is left out."""
    with FINE.active():
        yield


def book(*rows):
    return measure_of(rx.exact([rx.Policy(q, f"exponential {mean}", count) for q, mean, count in rows]))


def sketch(*pieces, mass_error=0, moment_error=0):
    parts = [Piece(fmpq(low), fmpq(high), arb_poly(p)) for low, high, p in pieces]
    return Sketch({}, parts, arb(mass_error), arb(moment_error))


@pytest.mark.parametrize("z", [10**6, 10**7, 10**12])
def test_the_normal_tail_keeps_its_digits(z):
    found = normal_tail(arb(fmpq(z, 3)))
    assert found.rel_accuracy_bits() > 100
    with mpmath.workdps(100):
        assert found.contains(arb(str(mpmath.ncdf(-mpmath.mpf(z) / 3))))


def test_chernoff_holds_a_tail_for_which_it_is_tight():
    """Any mass up to M(r) e^(-rp) may sit just beyond p."""
    for side in (-1, 1):
        rest = reach(lambda rate: (rate * rate / 2).exp(), 20, arb(1), side)
        assert side * rest.point > 0
        assert rest.mass > arb(-(rest.point**2) / 2).exp() * 0.999
        assert rest.moment > rest.mass * abs(rest.point)


def test_the_end_of_the_cdfs_sum():
    for x in (150, 250, 1000):
        assert ErlangSum(FINE, [arb(0), arb(1)], fmpq(1)).at(Quantity.CDF, arb(x)).overlaps(1 - arb(-x).exp())


@pytest.mark.parametrize(
    ("quantity", "tilt", "x"),
    [(None, 1, 10), (None, -1, 1), (Quantity.CDF, -1, 1), (Quantity.SF, 1, 10), (Quantity.STOP_LOSS, 1, 10)],
)
def test_a_missing_weight_is_covered(quantity, tilt, x):
    scale, tilt, x = fmpq(1, 1000) if quantity is None else fmpq(1000), arb(tilt), arb(x)
    n = 4 if tilt > 0 else 3
    window = phases.Window(tilt, [], (tilt * n).exp(), n * (tilt * n).exp())
    kept = exponential._Kept(window, ErlangSum(FINE, [arb(0)] * 2, scale))
    missing = ErlangSum(FINE, [arb(0)] * n + [arb(1)], scale).at(quantity, x * scale)
    assert book((1, scale, 1))._from_window(kept, quantity, x * scale).contains(missing)


@pytest.mark.parametrize("side", [-1, 1])
def test_what_a_window_leaves_out_counts_twice(side, monkeypatch):
    """Two equally likely counts, of which the window is made to hold one, and Chernoff's bound to be exact."""
    counts = book(("0.5", 1, 1), (1, 1, 50))._phases
    ends = (
        {-1: (fmpq(51), fmpq(1, 2)), 1: (fmpq(53), 0)} if side < 0 else {-1: (fmpq(49), 0), 1: (fmpq(51), fmpq(1, 2))}
    )

    def exactly(majorant, bits, scale, direction):
        point, mass = ends[direction]
        return Beyond(point, arb(mass), arb(mass * point))

    monkeypatch.setattr(phases, "reach", exactly)
    window = counts.window(Balls(64), arb(0))
    gaps = [abs(c - (fmpq(1, 2) if n in (50, 51) else 0)) for n, c in enumerate([*window.weights, arb(0)])]
    assert 0.99 < sum(gaps) < window.error * 1.001
    assert sum(n * gap for n, gap in enumerate(gaps)) < window.moment_error * 1.001


def test_a_windows_rounding_and_far_moment_are_counted(monkeypatch):
    counts = book((1, 1, 1))._phases
    monkeypatch.setattr(phases, "reach", lambda _m, _b, _s, side: Beyond(fmpq(2 + 2 * side), arb(0), arb(7)))
    monkeypatch.setattr(counts, "_inverse", lambda *_: [arb(0, 2**-20)] * 4)
    window = counts.window(COARSE, arb(0))
    assert window.error >= 2**-18
    assert window.moment_error >= 7


def test_the_rest_of_the_log_series():
    counts = book(*((fmpq(k, 100), 1, 1) for k in range(5, 25)))._phases
    (leaf,) = counts.function.leaves()
    assert counts._leaf(COARSE, leaf, acb(-1)).overlaps(leaf.at(FINE, acb(-1)))


def test_the_closed_form_holds_a_peak_inside_the_ball():
    assert book((1, 1, 2))._closed_form_ball(COARSE, None, arb(1, 0.25)).contains(arb(-1).exp())


def gap_from(found, density):
    """The integrals of 1 and x against |density - sketch| over its pieces, by the midpoint rule."""
    mass = moment = arb(0)
    for piece in found.pieces:
        for t in (fmpq(k, 50) for k in range(-49, 50, 2)):
            gap = abs(density(arb(piece.amount(t))) * (piece.high - piece.low) / 2 - piece.p(arb(t))) / 25
            mass, moment = mass + gap, moment + gap * abs(piece.amount(t))
    return mass, moment


class Wave:
    """sin(x), whose Taylor coefficients may be given a radius and moved to its edge."""

    def __init__(self, blur):
        self.blur = blur

    def modulus(self, centre, radius):
        return arb(radius).cosh()

    def taylor(self, panels, terms):
        shift = arb(self.blur, self.blur)
        series = [[(c + k * arb.pi() / 2).sin() * r**k / arb(k).fac() for k in range(terms)] for c, r in panels]
        return [[first + shift, *others] for first, *others in series]


@pytest.mark.parametrize("blur", [0, 1])
def test_taylors_remainder_and_the_radii(blur):
    found = sketch_density(Wave(blur), fmpq(100), fmpq(140), COARSE)
    mass, moment = gap_from(found, arb.sin)
    assert 0 < mass < found.mass_error * 1.001
    assert moment < found.moment_error * 1.001


def test_bounds_on_complex_discs():
    erlangs = ErlangDensity([arb(0), *(arb(-1) ** k for k in range(80))], fmpq(1, 4), 64)
    # Its density is 4 exp(-8 x), but for the terms past the 80th.
    assert erlangs.modulus(fmpq(0), fmpq(1)) > 3.9 * arb(8).exp()
    twisted = ErlangDensity([arb(0), *(arb([1, 0, -1, 0][k % 4]) for k in range(200))], fmpq(1), 64)
    z = acb(2, 6)
    assert twisted.modulus(fmpq(7), fmpq(8)) > abs((-z).exp() * z.cos())
    flat = ErlangDensity([arb(0), *((arb(k) / 4).cos() for k in range(900))], fmpq(1), 64)
    z, turn = acb(400, 100), acb(0, 0.25).exp()
    assert flat.modulus(fmpq(400), fmpq(100)) > abs((z * (turn - 1)).exp() + (z * (1 / turn - 1)).exp()) / 2
    bell = gaussian._Density(measure_of(rx.normal([rx.Policy("0.5", 1, 4)])), FINE)
    assert bell.modulus(fmpq(2), fmpq(3)) > 0.999 * arb(4.5).exp() / (2 * arb.pi()).sqrt()


def exact_inside(monkeypatch, module):
    """Leaves the tails as a sketch's only error."""
    monkeypatch.setattr(module, "sketch_density", lambda _density, low, high, *_: sketch((low, high, [])))


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(
    ("module", "build"),
    [
        (gaussian, lambda: measure_of(rx.normal([rx.Policy("0.5", 1, 400)]))),
        (exponential, lambda: book((1, 1, 100))),
    ],
)
def test_the_tails_that_a_sketch_drops(module, build, side, monkeypatch):
    exact_inside(monkeypatch, module)
    monkeypatch.setattr(module, "reach", lambda m, _bits, scale, at: reach(m, 4 if at == side else 60, scale, at))
    found, measure = build().sketch(Balls(90)), build()
    end = arb(found.pieces[0].low if side < 0 else found.pieces[-1].high)
    dropped = measure.at(FINE, Quantity.CDF if side < 0 else Quantity.SF, end)
    assert 1e-5 < dropped < found.mass_error
    assert dropped * end < found.moment_error


def test_the_tail_of_a_part(monkeypatch):
    exact_inside(monkeypatch, poles)
    found = poles.sketch_of_parts(book((1, 1, 1))._groups, COARSE)
    end = found.pieces[-1].high
    assert arb(-end).exp() < found.mass_error
    assert arb(-end).exp() * (end + 1) < found.moment_error


@pytest.mark.parametrize(
    ("module", "build"),
    [
        (gaussian, lambda: measure_of(rx.normal([rx.Policy("0.5", 1, 4)]))),
        (exponential, lambda: book((1, 1, 1))),
        (poles, lambda: book((1, 1, 1), (1, 100, 1))),
    ],
)
def test_the_errors_of_the_pieces_are_passed_on(module, build, monkeypatch):
    monkeypatch.setattr(module, "sketch_density", lambda *_: sketch((0, 1, []), mass_error=1, moment_error=10**6))
    found = build().sketch(COARSE)
    assert found.mass_error >= 1
    assert found.moment_error >= 10**6


def test_the_errors_of_the_window_are_passed_on(monkeypatch):
    measure = book((1, 10, 1))
    monkeypatch.setattr(measure._phases, "window", lambda *_: phases.Window(arb(0), [arb(0)] * 2, arb(1), arb(1)))
    found = measure.sketch(COARSE)
    assert found.mass_error >= 1
    assert found.moment_error >= 10


def test_the_atoms_that_a_sketch_drops():
    found = distance._sketch(measure_of(rx.exact([rx.Compound("poisson 3", 1000)])), COARSE)
    assert 0 < 1 - sum(found.atoms.values()) < found.mass_error
    assert 3000 - sum(mass * x for x, mass in found.atoms.items()) < found.moment_error


@pytest.mark.parametrize("swap", [False, True])
def test_a_sketchs_errors_widen_every_distance(swap):
    """The empty sketch may stand for a mass of 1 at 5."""
    pair = [sketch(mass_error=1, moment_error=5), ZERO]
    gap = Gap(*(pair[::-1] if swap else pair), 60)
    assert all(value.contains(1) for value in (gap.l1, gap.kolmogorov))
    assert all(value.contains(5) for value in (gap.weighted_l1, gap.stop_loss, gap.area))


def test_a_sign_that_is_kept_only_nearly():
    """The density t / 2 is within the tolerance 1, so it is not cut at its zero."""
    gap = Gap(sketch((100, 102, [0, 0.5])), ZERO, 0)
    assert gap.l1.contains(0.5)
    assert gap.kolmogorov.contains(0.25)
    assert gap.weighted_l1.contains(50.5)


def test_an_sf_whose_sign_is_kept_only_nearly():
    """The sf is t (1 - t^2) / 4 on a piece of radius 1000, and the errors of the first cut are set aside."""
    gap = Gap(sketch((0, 2000, [-0.25, 0, 0.75])), ZERO, 0)
    assert len(gap.cells) == 2
    gap.moment_error = arb(0)
    assert gap.stop_loss.contains(62.5)
    assert gap.area.contains(125)


def test_the_area_left_of_zero_allows_for_the_sketchs_mass():
    """A mass of 1 at -10 and none elsewhere may stand for that and -1 at 0, at no cost in the first moment."""
    assert Gap(Sketch({fmpq(-10): arb(1)}, [], arb(1), arb(0)), ZERO, 60).area.contains(10)


def test_a_quantile_allows_for_the_sketchs_error():
    """A uniform law, and then a dip after a peak that is within the error of the level."""
    uniform = Cells(sketch((0, 1, [0.5]), mass_error=2**-6), 60)
    assert first_crossing(uniform, arb(0.5)).contains(arb(0.5, 2**-6))
    for peak in (0.245, 0.255):
        dipping = Cells(sketch((0, 1, [peak]), (1, 2, [-0.125]), (2, 3, [0.375]), mass_error=2**-6), 60)
        found = first_crossing(dipping, arb(0.5))
        assert found.contains(0.99)
        assert found.contains(2.34)


def test_a_quantile_may_be_left_of_the_sketch():
    assert not first_crossing(Cells(sketch((-1, 0, [0.5]), mass_error=2**-6), 60), arb(2**-7)).is_finite()


def test_newtons_suggestion_is_checked(monkeypatch):
    monkeypatch.setattr(quantiles, "newton", lambda _function, low, *_: low)
    assert not quantiles.only_crossing(book((1, 1, 1)), Balls(64), fmpq(9, 10), from_above=False).is_finite()


def test_the_moment_beyond_zero():
    """Of a mass of 1 at 1."""
    assert _bounds(arb.exp, fmpq(0), arb(1)).moment > 1


def test_the_closed_form_holds_a_valley_inside_the_ball():
    measure = book(("0.99", "0.01", 1), ("0.5", 1, 5))
    valley = measure._closed_form(FINE, None, arb(0.075))
    assert measure._closed_form_ball(COARSE, None, arb(0.1, 0.07)).contains(valley)


def test_a_corrected_normal_has_an_exponential_tail():
    density = gaussian._Density(measure_of(rx.normal([rx.Policy("0.5", "exponential 1", 4)], 1)), FINE)
    assert not density.majorant(arb(1)).is_finite()


def test_a_refused_sketch_is_tried_once(monkeypatch):
    measure, attempts = book((1, 1, 1)), []

    def refuse(ring):
        attempts.append(ring)
        raise rx.LimitError("too much")

    monkeypatch.setattr(measure, "_sketch", refuse)
    for _ in range(2):
        with pytest.raises(rx.LimitError, match="too much"):
            measure.sketch(COARSE)
    assert attempts == [COARSE]
