"""Sign arguments on a polynomial in generators."""

import math
from collections import defaultdict
from collections.abc import Iterator

import sympy

from riskexact.symbolic.claims.algebra import HIGH_DEGREE, is_exponential, linear_parts
from riskexact.symbolic.claims.boxes import PRECISIONS, Range, bounds
from riskexact.symbolic.claims.proof import ALGEBRA, SIGNS, Proof, every, some
from riskexact.symbolic.claims.regions import under
from riskexact.symbolic.claims.statement import Goal, within
from riskexact.symbolic.claims.tails import geometric_bound
from riskexact.symbolic.claims.task import Task
from riskexact.symbolic.claims.terms import Lerch, Magnitude, Total, substituted
from riskexact.symbolic.parsing import Expr

_ZERO, _ONE = sympy.S.Zero, sympy.S.One


def by_coefficients(task: Task) -> Iterator[Proof]:
    """Map each generator's range onto u > 0, or u >= 0 if it has an end, and find no negative coefficient."""
    form, spans = task.form, {span.variable: span for span in task.box}
    polynomial, symbols = form.numerator, form.ring.gens()
    may_vanish, may_be_negative = [], []
    for place, generator in enumerate(form.generators):
        if generator not in spans:
            is_power = generator.is_Pow or isinstance(generator, sympy.exp)
            if not (is_power and task.prover.sign(generator.base, task.box) == 1):
                may_vanish.append(place)
                if not (isinstance(generator, Magnitude) or (is_power and generator.exp.is_Rational)):
                    may_be_negative.append(place)
            continue
        x, low, high = spans[generator]
        a, b = (bounds(end, PRECISIONS[0])[side] if end.is_finite else None for side, end in enumerate((low, high)))
        u = symbols[place]

        def moved(old: Expr, new: Expr, place: int = place) -> Expr:
            return old.compose(*symbols[:place], new, *symbols[place + 1 :])

        if a is not None and b is not None and not x.is_integer:
            scaled, top = moved(polynomial, a + (b - a) * u), polynomial.degrees()[place]
            flipped = {(*m[:place], top - m[place], *m[place + 1 :]): number for m, number in scaled.terms()}
            polynomial = moved(form.ring.from_dict(flipped), 1 + u)
        elif a is not None:
            polynomial = moved(polynomial, a + u)
        elif b is not None:
            polynomial = moved(polynomial, b - u)
        else:
            may_be_negative.append(place)
        if x.is_integer or place in may_be_negative:
            may_vanish.append(place)
    terms = list(polynomial.terms())
    if all(number > 0 and not any(m[place] % 2 for place in may_be_negative) for m, number in terms):
        is_positive = any(not any(m[place] for place in may_vanish) for m, _ in terms)
        if is_positive or not task.strict:
            yield SIGNS if len(spans) > 1 else ALGEBRA


def by_alternation(task: Task) -> Iterator[Proof]:
    """(-1)**n is 1 or -1."""
    for generator in task.form.present:
        if generator.is_Pow and generator.base == -1 and generator.exp.is_integer:
            even, odd = (sympy.Add(*task.form.coefficients(generator)[start::2]) for start in (0, 1))
            yield every((task.shows(even + way * odd, cost=0) for way in (1, -1)), SIGNS)
            return


def of_one_generator(task: Task) -> Iterator[Proof]:
    if len(task.form.numerator) == 1 and len(task.box) > 1:
        yield from by_range_of_a_generator(task._replace(depth=1))


def by_range_of_a_generator(task: Task) -> Iterator[Proof]:
    """Treat one generator as a free variable within its bounds, and look at the signs of the coefficients."""
    for generator in sorted(task.form.present, key=lambda each: each.is_Symbol):
        coefficients = task.form.coefficients(generator)
        for start, way, is_fraction, is_open in _ranges(task, generator):
            if is_fraction:
                # start/(1 + u)
                moved = _shifted([each * start**n for n, each in enumerate(coefficients)][::-1], _ONE, 1)
            else:
                moved = _shifted(coefficients, start, way)
            if (weak := every((task.shows(each, strict=False) for each in moved), SIGNS)) and task.strict:
                yield every([some(task.shows(each) for each in (moved if is_open else moved[:1]))], weak)
            else:
                yield weak


def _shifted(coefficients: list[Expr], start: Expr, way: int) -> list[Expr]:
    """Those of P(start + way*u)."""
    return [
        way**n
        * sympy.Add(*(math.comb(m, n) * each * start ** (m - n) for m, each in enumerate(coefficients) if m >= n))
        for n in range(len(coefficients))
    ]


def _ranges(task: Task, generator: Expr) -> Iterator[tuple[Expr, int, bool, bool]]:
    """(start, way, is_fraction, is_open): the generator is start + way*u, or start/(1 + u), for some u >= 0.

    If `is_open`, u > 0.
    """
    if not generator.free_symbols:
        return
    if generator.is_Symbol:
        _, low, high = next(span for span in task.box if span.variable == generator)
        if low == 0 and high.is_finite and not generator.is_integer:
            yield high, 1, True, True
        else:
            yield from (
                (end, way, False, not generator.is_integer) for end, way in ((low, 1), (high, -1)) if end.is_finite
            )
    elif isinstance(generator, sympy.log):
        yield from _by_sign(task, generator.args[0] - 1, _ZERO)
        yield generator.args[0] - 1, -1, False, False
    elif isinstance(generator, Total):
        if generator.args[3] is sympy.oo and (found := geometric_bound(task.prover, generator, task.box)):
            yield found[1], -found[0], False, False
        for way in (1, -1):
            if _has_terms_of_sign(task, way * generator.args[0], generator):
                is_open = _has_terms_of_sign(task, way * generator.args[0], generator, strict=True)
                yield _ZERO, way, False, bool(is_open)
    elif isinstance(generator, Lerch):
        if generator.args[:2] != (1, 1):
            yield _ZERO, 1, False, True
    elif isinstance(generator, Magnitude | sympy.Abs):
        yield _ZERO, 1, False, False
    elif task.sign(generator.base) == 1:
        yield from _ranges_of_power(task, generator.base, generator.exp)
        if isinstance(generator, sympy.exp):
            yield 1 + generator.exp, 1, False, False
    elif generator.exp.is_Rational:
        yield _ZERO, 1, False, False


def _ranges_of_power(task: Task, base: Expr, exponent: Expr) -> Iterator[tuple[Expr, int, bool, bool]]:
    levels = [_ZERO]
    for x, low, high in task.box:
        if (line := linear_parts(exponent, x)) and line[0] != 0:
            levels = [line[0] * end + line[1] for end in (low, high) if end.is_finite] + levels
    for level in dict.fromkeys(levels):
        for _, way, _, is_open in _by_sign(task, (base - 1) * (exponent - level), _ZERO):
            yield base**level, 1, way < 0, is_open
    yield _ZERO, 1, False, True


def _by_sign(task: Task, value: Expr, start: Expr) -> Iterator[tuple[Expr, int, bool, bool]]:
    if way := task.sign(value, strict=False):
        yield start, way, False, bool(task.sign(value))


def _has_terms_of_sign(task: Task, term: Expr, total: Expr, *, strict: bool = False) -> Proof:
    _, index, first, last = total.args
    k = sympy.Dummy("k", integer=True)
    if strict and last is not sympy.oo and not task.prover.shows(last - first, task.box, strict=False):
        return None
    depth = int(task.depth > 2)
    goal = Goal(substituted(term, {index: k}), ">" if strict else ">=")
    return under(task.prover, goal, (*task.box, Range(k, -sympy.oo, sympy.oo)), within(k, first, last), depth)


def term_by_term(task: Task) -> Iterator[Proof]:
    """Sums over one range are taken together, with or without an equal share of all the rest in each term."""
    groups = task.form.collected(lambda generator: isinstance(generator, Total))
    rest = groups.pop((), _ZERO)
    if not groups or any(len(key) > 1 or key[0][1] > 1 for key in groups):
        return
    k = sympy.Dummy("k", integer=True)
    terms: defaultdict[Expr, Expr] = defaultdict(int)
    for ((total, _),), scale in groups.items():
        terms[total.args[2:]] += scale * substituted(total.args[0], {total.args[1]: k})
    if len(terms) == 1:
        (((first, last), term),) = terms.items()
        total, count = Total(term, k, first, last), last - first + 1
        if proof := task.shows(rest):
            yield every([_has_terms_of_sign(task, term, total)], proof | SIGNS)
        if last is not sympy.oo and task.sign(count) == 1:
            yield every([_has_terms_of_sign(task, term + rest / count, total, strict=task.strict)], SIGNS)


def by_squaring(task: Task) -> Iterator[Proof]:
    """For a + b*K, where K is a square root or an absolute value."""
    for generator in task.form.present:
        is_absolute = isinstance(generator, Magnitude | sympy.Abs)
        if not generator.free_symbols or not (is_absolute or (generator.is_Pow and generator.exp == sympy.S.Half)):
            continue
        inner, coefficients = generator.args[0], task.form.coefficients(generator)
        square = inner**2 if is_absolute else inner
        a, b = (sympy.Add(*(each * square**n for n, each in enumerate(coefficients[odd::2]))) for odd in (0, 1))
        if is_absolute:
            yield every((task.shows(a + way * b * inner) for way in (1, -1)), SIGNS)
            if task.sign(b, strict=False) == -1:
                continue
        if proof := task.shows(b, strict=False):
            yield every([task.shows(b**2 * square - a**2)], proof | SIGNS)
        if proof := task.shows(a, strict=False):
            yield every([task.shows(a**2 - b**2 * square)], proof | SIGNS)


def by_discriminant(task: Task) -> Iterator[Proof]:
    for generator in task.form.present:
        if len(coefficients := task.form.coefficients(generator)) == 3:
            c, b, a = coefficients
            if proof := task.shows(a, strict=True):
                yield every([task.shows(4 * a * c - b**2)], proof | SIGNS)


def by_logarithms_first(task: Task) -> Proof:
    """The same for a goal as it is written, before a high power such as (1 - q)**1000 is multiplied out."""
    exponents = (power.exp for power in task.value.atoms(sympy.Pow) if power.base.free_symbols)
    if (
        task.value.is_Add
        and len(task.value.args) == 2
        and any(n.is_Integer and abs(n) > HIGH_DEGREE for n in exponents)
    ):
        logs = [_sign_and_log(task, term) for term in task.value.args]
        if sorted(sign for sign, _ in logs) == [-1, 1]:
            return every([task.shows(sympy.Add(*(sign * log for sign, log in logs)), cost=0)], SIGNS)
    return None


def _sign_and_log(task: Task, term: Expr) -> tuple[int, Expr]:
    sign, log = 1, _ZERO
    for factor in sympy.Mul.make_args(term):
        base, n = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
        if not (way := task.sign(base)):
            return 0, _ZERO
        sign, log = sign * way ** int(n % 2), log + n * sympy.log(way * base)
    return sign, log


def by_logarithms(task: Task) -> Iterator[Proof]:
    """A difference of two positive products has the sign of the difference of their logs."""
    groups = task.form.collected(lambda each: is_exponential(each) and each.base != -1 and bool(each.free_symbols))
    if len(groups) == 2:
        terms = [scale * sympy.Mul(*(each**n for each, n in key)) for key, scale in groups.items()]
        for plus, minus in (terms, terms[::-1]):
            if task.sign(plus) == 1 and task.sign(minus) == -1:
                yield every([task.shows(sympy.log(plus, evaluate=False) - sympy.log(-minus, evaluate=False))], SIGNS)
