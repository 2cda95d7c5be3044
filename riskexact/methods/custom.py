"""Schemes that the user defines. One definition gives both a distribution and, through `derive`, its bounds."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from riskexact import limits
from riskexact.arithmetic.enclose import enclose
from riskexact.arithmetic.generic import Element
from riskexact.arithmetic.precision import Formula, certify
from riskexact.arithmetic.rings import EXPRESSIONS, Balls, Ring
from riskexact.arithmetic.scalars import Number, brief, has_symbols, is_sympy, scalar, to_sympy
from riskexact.distribution.compounding import other_leaves
from riskexact.distribution.count_polynomial import CountPolynomial
from riskexact.distribution.distribution import Distribution, Origin
from riskexact.distribution.factory import distribution_of
from riskexact.distribution.generating import ExpOfPolynomial, Product
from riskexact.errors import InputError, RiskExactError
from riskexact.methods.classical import TRUNCATIONS
from riskexact.methods.recipe import with_recipe
from riskexact.methods.truncation import Truncation, checked_order, positive_part
from riskexact.model.grouping import PolicyGroup, group_rows
from riskexact.model.portfolio import Portfolio, as_portfolio
from riskexact.model.severity import Severity

Expr: TypeAlias = Any
Part: TypeAlias = Callable[[Expr, Expr, Expr], Expr]
OrderRule: TypeAlias = Callable[[float, float], Number]

# sympy expands the scheme's polynomial, which has about degree^2 / 2 terms.
_HIGHEST_DEGREE = 100
_STEERING_DIGITS = 17


class Scheme:
    """One policy's log F(u) = term(q, G, 1) + ... + term(q, G, r) + extra(q, G, r), where G is its claim's pgf.

    Both functions get sympy arguments, and return a polynomial in G. `term` may instead be "de-pril", "kornya"
    or "hipp", to start from that method; either part may be left out. Call the scheme as you would `hipp`.

    >>> rates_q = rx.Scheme(extra=lambda q, G, r: q * (G - 1))
    >>> rates_q(rx.Policy("0.1", 1)).symbolic.pmf(1)
    exp(-1/10)/10
    """

    def __init__(self, term: Part | str | None = None, extra: Part | None = None) -> None:
        self._arguments = term, extra
        self._method = _truncation(term) if isinstance(term, str) else None
        self._term = None if isinstance(term, str) else term
        self._extra = extra
        if term is None and extra is None:
            raise InputError("a scheme needs a term, an extra part, or both")
        for name, part in (("term(q, G, k)", self._term), ("extra(q, G, r)", extra)):
            if part is not None and (not callable(part) or is_sympy(part)):
                raise InputError(f"{name} must be a function, not {type(part).__name__}")
        self._coefficients: dict[int, dict[int, Expr]] = {}

    @with_recipe
    def __call__(self, book: Portfolio, order: Number | OrderRule = 1, *, engine: str = "auto") -> Distribution:
        """The approximation. `order` may be a function of a policy's q and mean claim, which it gets as floats."""
        book = as_portfolio(book)
        cut = order if is_rule(order) else checked_order(order)
        grouping = group_rows(book)
        leaves = [self._leaf(part, r) for group in grouping.policies for r, part in by_order(group, cut).items()]
        origin = Origin(book, "scheme", cut if isinstance(cut, int) else None, self)
        return distribution_of(Product([*leaves, *other_leaves(grouping)]), origin, engine)

    def __reduce__(self) -> tuple[type["Scheme"], tuple[Part | str | None, Part | None]]:
        return Scheme, self._arguments

    def __repr__(self) -> str:
        start = f" from {self._method.name}" if self._method else ""
        return f"<Scheme{start}{', with an extra part' * (self._extra is not None)}>"

    def _leaf(self, group: PolicyGroup[Severity], order: int) -> ExpOfPolynomial:
        import sympy

        by_power, symbol = coefficients_of(self, order), sympy.Symbol("q")

        def totals(ring: Ring) -> list[Element]:
            policies = list(zip(group.positive_claims(ring), group.counts, strict=True))
            return [ring.sum(n * value_in(ring, c, {symbol: q}) for q, n in policies) for c in by_power.values()]

        polynomial = CountPolynomial(by_power, totals)
        _require_defined(group, polynomial, list(by_power.values()))
        return ExpOfPolynomial(positive_part(group.severity), polynomial, nonnegative=False)


def term_of(scheme: Scheme, k: Expr) -> Expr:
    """The k-th term in the symbols q and G, for a sympy k."""
    import sympy

    q, g = sympy.symbols("q G")
    if (method := scheme._method) is not None:
        return method.term(method.ratio(q) ** k, g, k)
    return _called(scheme._term, "term", k)


def extra_of(scheme: Scheme, r: Expr) -> Expr:
    """What is added to the terms at order r, including a named method's starting value."""
    import sympy

    start = scheme._method and scheme._method.start
    return _called(scheme._extra, "extra", r) + (sympy.log(start(sympy.Symbol("q"))) if start else 0)


def coefficients_of(scheme: Scheme, order: int) -> dict[int, Expr]:
    """One policy's log F at this order: the coefficient of each power of G, ascending, in the symbol q."""
    import sympy

    if order not in scheme._coefficients:
        limits.require_at_most(order, _HIGHEST_DEGREE, "the order of a scheme", "use a lower one")
        parts = [term_of(scheme, sympy.Integer(k)) for k in range(1, order + 1)]
        gathered: dict[int, list[Expr]] = {0: []}
        for part in [*parts, extra_of(scheme, sympy.Integer(order))]:
            for power, c in _powers_of_g(part):
                gathered.setdefault(power, []).append(c)
        scheme._coefficients[order] = {power: sympy.Add(*gathered[power]) for power in sorted(gathered)}
    return scheme._coefficients[order]


def is_rule(order: Number | OrderRule) -> bool:
    return callable(order) and not is_sympy(order)


def by_order(group: PolicyGroup[Severity], order: int | OrderRule) -> dict[int, PolicyGroup[Severity]]:
    """A group of policies, split into those of each order."""
    if isinstance(order, int):
        return {order: group}

    def steering(formula: Formula) -> float:
        return float(certify(formula, _STEERING_DIGITS))

    def claim_probability(q: Element) -> float:
        return steering(lambda ring: PolicyGroup(group.severity, (q,), (1,)).positive_claims(ring)[0])

    mu = steering(lambda ring: positive_part(group.severity).moment(ring, 1))
    members: dict[int, list[tuple[Element, int]]] = {}
    for q, count in zip(group.qs, group.counts, strict=True):
        try:
            chosen = order(claim_probability(q), mu)
        except TypeError as error:
            raise InputError(f"the order must be a number, or a function of q and mu: {error}") from error
        members.setdefault(checked_order(chosen), []).append((q, count))
    return {
        r: PolicyGroup(group.severity, tuple(q for q, _ in pairs), tuple(n for _, n in pairs))
        for r, pairs in sorted(members.items())
    }


def value_in(ring: Ring, expression: Expr, values: Mapping[Expr, Element]) -> Element:
    """A sympy expression as an element of the ring, with elements for its symbols."""
    if isinstance(ring, Balls):
        return enclose(expression, values)
    return ring(expression.xreplace({symbol: to_sympy(value) for symbol, value in values.items()}))


def _truncation(name: str) -> Truncation:
    spelled = name.strip().lower().replace("_", "-")
    if spelled not in TRUNCATIONS:
        raise InputError(f"{name!r} is not a truncated series: choose from {', '.join(TRUNCATIONS)}")
    return TRUNCATIONS[spelled]


def _called(part: Part | None, name: str, index: Expr) -> Expr:
    import sympy

    if part is None:
        return sympy.S.Zero
    try:
        value = part(sympy.Symbol("q"), sympy.Symbol("G"), index)
    except RiskExactError:
        raise
    except (TypeError, ValueError, IndexError, KeyError, ArithmeticError) as error:
        raise InputError(f"{name}(q, G, {index}) fails on sympy's symbols q and G: {error}") from error
    return to_sympy(scalar(value, f"{name}(q, G, {index})"))


def _powers_of_g(part: Expr) -> list[tuple[int, Expr]]:
    import sympy

    q, g = sympy.symbols("q G")
    if strangers := part.free_symbols - {g, q}:
        raise InputError(f"a scheme may depend on q, G and the order only, not on {min(map(str, strangers))}")
    if not part.is_polynomial(g):
        raise InputError(f"each part of a scheme must be a polynomial in G, and {brief(part)} is not")
    for symbol, most in ((g, 2 * _HIGHEST_DEGREE), (q, 5 * _HIGHEST_DEGREE)):
        what = f"the degree of a scheme in {symbol}"
        limits.require_at_most(_degree_bound(part, symbol), most, what, "use a lower order")
    constant, varying = part.as_independent(g, as_Add=False)
    return [(power, constant * c) for (power,), c in sympy.poly(varying, g).terms()]


def _degree_bound(value: Expr, symbol: Expr) -> int:
    """Found without multiplying out. A denominator counts as a numerator does."""
    if not value.args:
        return int(value == symbol)
    degrees = [_degree_bound(part, symbol) for part in value.args]
    if value.is_Pow and value.exp.is_Rational:
        return degrees[0] * abs(int(value.exp.p))
    return sum(degrees) if value.is_Mul else max(degrees)


def _require_defined(group: PolicyGroup[Severity], polynomial: CountPolynomial, coefficients: list[Expr]) -> None:
    """A pole would otherwise show only as a ball that no precision makes finite."""
    import sympy

    if any(map(has_symbols, group.qs)) or any(has_symbols(mass) for _, mass in getattr(group.severity, "pairs", ())):
        return
    if all(c.is_finite() for _, c in polynomial.terms(Balls(128))):
        return
    for q in group.positive_claims(EXPRESSIONS):
        if not all(c.xreplace({sympy.Symbol("q"): q}).is_real for c in coefficients):
            raise InputError(f"the scheme has no finite real value for a policy with q = {q}")
